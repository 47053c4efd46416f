package dev.stepworker.internal.engine.prune;

import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.history.RunKind;
import dev.stepworker.model.JobFilter;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * Forgets the history of workflows and rules that no longer exist. It waits a long time, because
 * another home on the same database may still have them.
 */
final class RemovedHistories {
  private static final Duration KEPT_FOR = Duration.ofDays(400);
  private static final int MOST_WORKFLOWS = 200;

  private final EngineContext context;

  RemovedHistories(EngineContext context) {
    this.context = context;
  }

  void prune() {
    Set<String> names =
        context
            .store()
            .read(
                tx -> {
                  Set<String> all = new TreeSet<>(tx.pastRuns().workflows());
                  all.addAll(tx.scheduleGaps().workflows());
                  return all;
                });
    DefinitionResolver resolver = new DefinitionResolver(context, context.definitions());
    List<String> lacking = names.stream().filter(resolver::lacks).toList();
    if (lacking.isEmpty()) {
      return;
    }
    Map<String, Instant> lastSeen = context.store().read(tx -> lastSeen(tx, lacking));
    List<Map.Entry<String, Instant>> latestFirst =
        lastSeen.entrySet().stream()
            .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
            .toList();
    Instant longAgo = context.now().minus(KEPT_FOR);
    for (int i = 0; i < latestFirst.size(); i++) {
      String workflow = latestFirst.get(i).getKey();
      if (i >= MOST_WORKFLOWS || latestFirst.get(i).getValue().isBefore(longAgo)) {
        context
            .store()
            .change(
                tx -> {
                  tx.pastRuns().forget(workflow);
                  tx.scheduleGaps().removeAfter(workflow, Instant.EPOCH);
                });
      }
    }
  }

  /** The time of the last run or gap, for those that have neither a job nor a schedule. */
  private static Map<String, Instant> lastSeen(Tx tx, List<String> workflows) {
    Map<String, Instant> times = new TreeMap<>();
    for (String name : workflows) {
      if (tx.schedules().find(name).isEmpty()
          && tx.jobSearch().newest(JobFilter.all().workflow(name), 1).isEmpty()) {
        Stream.concat(
                tx.pastRuns().newest(name, RunKind.ANY, 1).stream()
                    .map(run -> Objects.requireNonNull(run.finishedAt())),
                tx.scheduleGaps().newest(name, 1).stream().map(gap -> gap.span().last()))
            .max(Comparator.naturalOrder())
            .ifPresent(time -> times.put(name, time));
      }
    }
    return times;
  }
}
