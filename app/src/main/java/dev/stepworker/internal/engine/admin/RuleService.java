package dev.stepworker.internal.engine.admin;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.NewEvent;
import dev.stepworker.api.Rule;
import dev.stepworker.api.Step;
import dev.stepworker.internal.config.RuleEntry;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.core.EventPayload;
import dev.stepworker.internal.engine.event.AwaitedEvents;
import dev.stepworker.internal.engine.event.EventEmitter;
import dev.stepworker.internal.engine.match.RuleEvaluator;
import dev.stepworker.internal.engine.owner.ClaimOwner;
import dev.stepworker.internal.store.event.EventLog;
import dev.stepworker.internal.store.event.EventRow;
import dev.stepworker.internal.store.event.Origin;
import dev.stepworker.internal.store.job.JobInsert;
import dev.stepworker.model.ConditionValue;
import dev.stepworker.model.Problem;
import dev.stepworker.model.RuleTrial;
import dev.stepworker.model.RuleView;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Listing, switching, trying and storing rules. */
public final class RuleService {
  private final EngineContext context;
  private final DefinitionResolver definitionResolver;

  public RuleService(EngineContext context) {
    this.context = context;
    definitionResolver = new DefinitionResolver(context, context.definitions());
  }

  public List<RuleView> list() {
    return definitionResolver.all().stream()
        .map(
            entry ->
                new RuleView(
                    entry.name(),
                    entry.rule() == null ? entry.name() : entry.rule().title(),
                    entry.events(),
                    definitionResolver.isEnabled(entry),
                    entry.origin(),
                    entry.problems()))
        .toList();
  }

  public Rule rule(String name) {
    RuleEntry entry = definitionResolver.entry(name);
    if (entry.rule() == null) {
      throw new BadInputException("rule '" + name + "' is broken: " + entry.problems().get(0));
    }
    return entry.rule().enabled(definitionResolver.isEnabled(entry));
  }

  /** Switches the rule on or off, and returns how many unfinished jobs it has. */
  public long setEnabled(String name, boolean enabled) {
    definitionResolver.entry(name);
    context.store().change(tx -> tx.rules().setSwitch(name, enabled));
    return context
        .store()
        .read(
            tx ->
                tx.rules().unfinishedJobs(DefinitionResolver.workflowName(name, true))
                    + tx.rules().unfinishedJobs(DefinitionResolver.workflowName(name, false)));
  }

  public String version(String name) {
    return definitionResolver.version(name);
  }

  public Rule parse(String name, String yaml) {
    Rule.named(name);
    RuleEntry entry = definitionResolver.definitions().rules().parse(name, yaml);
    if (entry.rule() == null) {
      throw new BadInputException(
          entry.problems().stream().map(Problem::toString).collect(Collectors.joining("\n")));
    }
    return entry.rule();
  }

  public void save(String name, String yaml) {
    List<String> events = eventsToStore(name, yaml);
    context
        .store()
        .change(
            tx -> {
              tx.rules().save(name, events, yaml);
              tx.rules().removeSwitch(name);
            });
  }

  public boolean save(String name, String yaml, String version) {
    if (version.isEmpty() && definitionResolver.definitions().rules().rule(name).isPresent()) {
      return false;
    }
    List<String> events = eventsToStore(name, yaml);
    return context
        .store()
        .write(
            tx -> {
              Optional<String> before = tx.rules().source(name);
              boolean saved =
                  DefinitionResolver.version(before).equals(version)
                      && tx.rules().replace(name, before.orElse(null), events, yaml);
              if (saved && before.isEmpty()) {
                tx.rules().removeSwitch(name);
              }
              return saved;
            });
  }

  /** Checks that the rule can be stored, and gives the events that it needs. */
  private List<String> eventsToStore(String name, String yaml) {
    Rule.named(name);
    Optional<RuleEntry> defined =
        definitionResolver
            .definitions()
            .rules()
            .rule(name)
            .filter(entry -> !entry.origin().equals(RuleEntry.PRESET));
    if (defined.isPresent()) {
      throw new BadInputException(
          "rule '"
              + name
              + "' is defined by "
              + defined.get().origin()
              + ", which would hide it: remove that file, or use another name");
    }
    Rule rule = parse(name, yaml);
    return Stream.of(
            rule.events(), AwaitedEvents.of(rule.then()), AwaitedEvents.of(rule.otherwise()))
        .flatMap(List::stream)
        .toList();
  }

  public void delete(String name) {
    RuleEntry entry = definitionResolver.entry(name);
    context
        .store()
        .change(
            tx -> {
              if (!tx.rules().delete(name)) {
                throw new BadInputException(
                    "rule '"
                        + name
                        + "' comes from "
                        + (entry.origin().equals(RuleEntry.PRESET) ? "a plugin" : entry.origin())
                        + ", not the database: remove it there, or disable it");
              }
              tx.rules().removeSwitch(name);
            });
  }

  public List<RuleTrial> test(NewEvent sample) {
    return test(sample, definitionResolver::listeningTo);
  }

  public RuleTrial test(Rule rule, NewEvent sample) {
    return test(
            sample,
            event -> {
              if (!rule.events().contains(event)) {
                throw new BadInputException(
                    "rule '" + rule.name() + "' does not listen to " + event);
              }
              return List.of(definitionResolver.suppose(rule));
            })
        .get(0);
  }

  private List<RuleTrial> test(NewEvent sample, Function<String, List<RuleEntry>> rulesFor) {
    EventLog.Emission emission =
        EventEmitter.check(context, sample, context.directory(), Origin.NONE);
    EventRow row =
        new EventRow(
            0,
            emission.name(),
            context.now(),
            0,
            null,
            Origin.NONE,
            "{}",
            emission.globals(),
            emission.fields());
    try (ClaimOwner owner = context.registry().newOwner();
        RuleEvaluator evaluator = new RuleEvaluator(context, definitionResolver, owner)) {
      return rulesFor.apply(row.name()).stream()
          .map(
              entry -> {
                List<ConditionValue> trace = new CopyOnWriteArrayList<>();
                RuleEvaluator.Judgement judgement =
                    evaluator.judge(entry, row, EventPayload.of(row), trace);
                JobInsert insert = judgement.insert();
                List<String> steps =
                    insert == null
                        ? List.of()
                        : definitionResolver.workflow(insert.workflow()).steps().stream()
                            .map(Step::name)
                            .toList();
                return new RuleTrial(
                    entry.name(),
                    definitionResolver.isEnabled(entry),
                    judgement.verdict(),
                    List.copyOf(trace),
                    steps,
                    insert == null ? null : insert.options().notBefore(),
                    judgement.error());
              })
          .toList();
    }
  }
}
