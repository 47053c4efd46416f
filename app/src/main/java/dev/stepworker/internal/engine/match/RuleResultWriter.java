package dev.stepworker.internal.engine.match;

import dev.stepworker.api.Data;
import dev.stepworker.api.Retry;
import dev.stepworker.internal.config.WorkerEvents;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.core.JobData;
import dev.stepworker.internal.engine.position.Backoff;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.event.EventRow;
import dev.stepworker.internal.store.event.RuleFailures;
import dev.stepworker.internal.store.job.JobInsert;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.RuleVerdict;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Stores what rules made of events, in one transaction: the new jobs, the failures, and each
 * event's verdicts.
 */
public final class RuleResultWriter {
  private final EngineContext context;
  private final Tx tx;
  private final List<String> notices = new ArrayList<>();
  private final Map<Long, String> setAside = new LinkedHashMap<>();
  private final Set<String> told = new HashSet<>();

  public RuleResultWriter(EngineContext context, Tx tx) {
    this.context = context;
    this.tx = tx;
  }

  public static List<RuleVerdict> read(String json) {
    List<RuleVerdict> verdicts = new ArrayList<>();
    Json.parseObject(json)
        .forEach(
            (rule, value) -> {
              Data parts = new JobData(Json.object(value));
              verdicts.add(
                  new RuleVerdict(
                      rule,
                      parts.getString("verdict"),
                      (Long) parts.get("job"),
                      (String) parts.get("error")));
            });
    return verdicts;
  }

  /** For each rule, its first failure that will not be tried again. */
  List<String> notices() {
    return notices;
  }

  /** For each event that is set aside, by its id, the notice of the first rule that it misses. */
  Map<Long, String> setAside() {
    return setAside;
  }

  /**
   * Gives the event's verdicts with these added.
   *
   * @param attempts how often each of these rules has thrown for this event before
   */
  public String store(EventRow event, List<RuleEvaluator.Judgement> judgements, int attempts) {
    Map<String, @Nullable Object> verdicts =
        new LinkedHashMap<>(Json.parseObject(event.verdicts()));
    for (RuleEvaluator.Judgement judgement : judgements) {
      Map<String, Object> verdict = new LinkedHashMap<>();
      verdict.put("verdict", judgement.verdict());
      if (judgement.insert() != null) {
        verdict.put("job", create(judgement.rule(), judgement.insert()));
      }
      if (judgement.error() != null) {
        verdict.put("error", Texts.line(judgement.error(), 500));
        recordFailure(
            event,
            judgement,
            judgement.error(),
            attempts + (judgement.next() == RuleEvaluator.Next.POSTPONE ? 0 : 1));
      }
      verdicts.put(judgement.rule(), verdict);
    }
    return Json.write(verdicts);
  }

  private long create(String rule, JobInsert insert) {
    String key = insert.provenance().debounce();
    if (key != null) {
      tx.jobs().dropUnstarted(DefinitionResolver.workflowName(rule, true), key);
      tx.jobs().dropUnstarted(DefinitionResolver.workflowName(rule, false), key);
    }
    return tx.jobs().create(insert, context.now());
  }

  private void recordFailure(
      EventRow event, RuleEvaluator.Judgement judgement, String error, int attempts) {
    boolean again =
        judgement.verdict().equals(RuleEvaluator.THREW)
            && judgement.next() != RuleEvaluator.Next.NEVER
            && attempts < Retry.defaults().maxAttempts();
    Instant now = context.now();
    tx.ruleFailures()
        .put(
            new RuleFailures.Pending(event.id(), judgement.rule(), attempts),
            Texts.line(error, 500),
            now,
            again ? now.plus(Backoff.after(Retry.defaults(), Math.max(1, attempts))) : null);
    // A broken rule was told of when it broke.
    if (!again && !judgement.verdict().equals(RuleEvaluator.BROKEN) && told.add(judgement.rule())) {
      notices.add(notice(event, judgement, error));
    }
    // Reporting a report could go on for ever.
    if (judgement.next() == RuleEvaluator.Next.NEVER
        && !event.name().equals(WorkerEvents.WORKER_BROKEN.name())) {
      setAside.putIfAbsent(event.id(), notice(event, judgement, error));
    }
  }

  private static String notice(EventRow event, RuleEvaluator.Judgement judgement, String error) {
    return "rule "
        + judgement.rule()
        + " did not fire for event "
        + event.id()
        + " ("
        + event.name()
        + "): "
        + Texts.line(error, 300)
        + (judgement.next() == RuleEvaluator.Next.NEVER
            ? "; after the fix: worker events replay " + event.id() + " --rule " + judgement.rule()
            : " (see: worker events " + event.id() + ")");
  }
}
