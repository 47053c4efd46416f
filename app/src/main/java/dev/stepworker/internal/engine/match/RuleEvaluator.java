package dev.stepworker.internal.engine.match;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Rule;
import dev.stepworker.api.WorkerException;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.config.PrivateFiles;
import dev.stepworker.internal.config.RuleEntry;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.core.EventPayload;
import dev.stepworker.internal.engine.enqueue.NewJobValidator;
import dev.stepworker.internal.engine.owner.ClaimOwner;
import dev.stepworker.internal.expression.Expressions;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.expression.core.Scope;
import dev.stepworker.internal.rules.Conditions;
import dev.stepworker.internal.rules.ReferenceResolver;
import dev.stepworker.internal.store.event.EventRow;
import dev.stepworker.internal.store.event.Origin;
import dev.stepworker.internal.store.job.JobInsert;
import dev.stepworker.internal.value.Deadline;
import dev.stepworker.internal.value.Durations;
import dev.stepworker.internal.value.FieldTypes;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.value.Times;
import dev.stepworker.model.ConditionValue;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** Decides what one rule makes of one event. It changes nothing. For one thread. */
public final class RuleEvaluator implements AutoCloseable {
  static final int LONGEST_CHAIN = 10;

  /** The verdicts, as users see them. */
  static final String MATCHED = "matched";

  static final String NOT_MATCHED = "not-matched";
  static final String THREW = "threw";
  static final String BROKEN = "broken";
  static final String REFUSED = "refused";

  private static final Duration LONGEST_JUDGEMENT = Duration.ofSeconds(30);

  /** A rule that runs into the time limit so often is left to a later tick. */
  private static final int MOST_OVERRUNS = 2;

  /** What follows when a rule threw. */
  public enum Next {
    /** Another attempt, if any are left. */
    RETRY,
    /** The same attempt later, as the rule was not tested at all. */
    POSTPONE,
    /** Nothing, until someone replays the event. */
    NEVER
  }

  /** A verdict, with the job to create or the error. */
  public record Judgement(
      String rule, String verdict, @Nullable JobInsert insert, @Nullable String error, Next next) {
    Judgement(String rule, String verdict, @Nullable JobInsert insert, @Nullable String error) {
      this(rule, verdict, insert, error, Next.RETRY);
    }
  }

  private final EngineContext context;
  private final DefinitionResolver definitionResolver;
  private final ClaimOwner owner;
  private final Set<String> hung = new HashSet<>();
  private final Map<String, Boolean> mayBlock = new HashMap<>();
  private final Map<String, Integer> overruns = new HashMap<>();
  private ReferenceResolver resolver;
  private @Nullable ExecutorService helper;

  public RuleEvaluator(
      EngineContext context, DefinitionResolver definitionResolver, ClaimOwner owner) {
    this.context = context;
    this.definitionResolver = definitionResolver;
    this.owner = owner;
    resolver = newResolver();
  }

  private ReferenceResolver newResolver() {
    return context.resolver(
        definitionResolver.definitions(),
        () -> PrivateFiles.folder(owner.folder().resolve("types-" + hung.size())));
  }

  static Judgement threw(String rule, String error, Next next) {
    return new Judgement(rule, THREW, null, error, next);
  }

  /** For a backlog, in which a rule that takes seconds for each event would hold up the others. */
  Judgement judgeUnlessSlow(RuleEntry entry, EventRow row, EventPayload event) {
    return overruns.getOrDefault(entry.name(), 0) < MOST_OVERRUNS
        ? judge(entry, row, event, null)
        : threw(
            entry.name(),
            "it is put off, as the rule ran into the time limit with earlier events",
            Next.POSTPONE);
  }

  public Judgement judge(
      RuleEntry entry, EventRow row, EventPayload event, @Nullable List<ConditionValue> trace) {
    Rule rule = entry.rule();
    if (rule == null) {
      return new Judgement(entry.name(), BROKEN, null, entry.problems().get(0).toString());
    }
    try {
      ReferenceResolver current = resolver;
      boolean reachesOut =
          mayBlock.computeIfAbsent(
              rule.name() + " " + event.name(),
              key ->
                  Conditions.mayBlock(rule.when())
                      || event.declared(definitionResolver.definitions()).stream()
                          .anyMatch(field -> FieldTypes.holdsReference(field.type())));
      return reachesOut
          ? withinTime(rule, () -> decide(rule, row, event, current, trace))
          : decide(rule, row, event, current, trace);
    } catch (Exception | Error e) {
      if (Expressions.ranOutOfTime(e)) {
        overruns.merge(rule.name(), 1, Integer::sum);
      }
      return new Judgement(
          rule.name(),
          THREW,
          null,
          context.storable(
              Texts.cause(e instanceof ExecutionException ? requireNonNull(e.getCause()) : e)));
    }
  }

  /** Gives up on a condition or a loader that hangs, which would otherwise hold up every tick. */
  private Judgement withinTime(Rule rule, Callable<Judgement> decision)
      throws InterruptedException, ExecutionException {
    if (!hung.contains(rule.name())) {
      if (helper == null) {
        helper =
            Executors.newSingleThreadExecutor(
                task -> {
                  Thread thread = new Thread(task, "stepworker-conditions");
                  thread.setDaemon(true);
                  return thread;
                });
      }
      Deadline end = context.stopwatch().after(LONGEST_JUDGEMENT);
      Future<Judgement> pending = helper.submit(decision);
      while (!end.isReached()) {
        try {
          return pending.get(100, TimeUnit.MILLISECONDS);
        } catch (TimeoutException e) {
          // The stopwatch, which a test may move, says when to give up.
        }
      }
      hung.add(rule.name());
      pending.cancel(true);
      helper.execute(resolver::close);
      helper.shutdown();
      helper = null;
      resolver = newResolver();
    }
    throw new WorkerException(
        "its conditions took longer than " + Durations.format(LONGEST_JUDGEMENT));
  }

  private Judgement decide(
      Rule rule,
      EventRow row,
      EventPayload event,
      ReferenceResolver objects,
      @Nullable List<ConditionValue> trace)
      throws Exception {
    Scope scope =
        event.over(
            name -> name.equals("now") ? context.now() : null,
            definitionResolver.definitions(),
            () -> objects);
    boolean holds =
        Conditions.test(rule.when(), scope, definitionResolver.definitions(), objects, trace);
    String verdict = holds ? MATCHED : NOT_MATCHED;
    if ((holds ? rule.then() : rule.otherwise()).isEmpty()) {
      return new Judgement(rule.name(), verdict, null, null);
    }
    if (row.origin().depth() >= LONGEST_CHAIN) {
      return new Judgement(
          rule.name(),
          REFUSED,
          null,
          "a chain holds at most "
              + LONGEST_CHAIN
              + " rule firings, and this would be one more; do rules set each other off?");
    }
    Workflow workflow =
        definitionResolver.workflow(DefinitionResolver.workflowName(rule.name(), holds));
    NewJob job = NewJob.of(workflow.name());
    if (rule.delay().isPresent()) {
      job =
          job.at(row.createdAt().plus(Durations.parse(Templates.text(rule.delay().get(), scope))));
    } else if (rule.at().isPresent()) {
      job = job.at(Times.parse(Templates.text(rule.at().get(), scope), context.settings().zone()));
    }
    // A digest, since a key may be too long for an index, or hold what a database refuses.
    String debounce =
        rule.debounce()
            .map(
                key ->
                    UUID.nameUUIDFromBytes(Templates.text(key, scope).getBytes(UTF_8)).toString())
            .orElse(null);
    JobInsert insert =
        NewJobValidator.of(context, workflow, job, Map.of(), "rule")
            .born(
                new JobInsert.Provenance(
                    "rule",
                    null,
                    new Origin(row.origin().job(), row.id(), row.origin().depth() + 1),
                    event.write(),
                    debounce));
    return new Judgement(
        rule.name(),
        verdict,
        Templates.hasExpression(rule.title())
            ? insert.with(title(rule, scope), insert.data())
            : insert,
        null);
  }

  private String title(Rule rule, Scope scope) {
    try {
      return context.storableLine(Templates.text(rule.title(), scope));
    } catch (BadInputException e) {
      return rule.name();
    }
  }

  @Override
  public void close() {
    if (helper != null) {
      helper.shutdownNow();
    }
    resolver.close();
  }
}
