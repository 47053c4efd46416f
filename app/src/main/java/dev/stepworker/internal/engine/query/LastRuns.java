package dev.stepworker.internal.engine.query;

import dev.stepworker.internal.store.history.RunKind;
import dev.stepworker.internal.store.history.RunSearch;
import dev.stepworker.model.WorkflowHistory.Run;
import java.time.Instant;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;

/** The run of each workflow that ended last, and the one that succeeded last, for the metrics. */
final class LastRuns {
  /** Jobs that run side by side need not finish in the order of their ids. */
  private static final int CANDIDATES = 10;

  private final Map<String, List<Run>> ended;
  private final Map<String, List<Run>> withSuccess = new TreeMap<>();

  LastRuns(RunSearch search, Collection<String> workflows) {
    ended = search.newest(workflows, RunKind.ENDED, CANDIDATES);
    withSuccess.putAll(ended);
    List<String> longFailing =
        ended.entrySet().stream()
            .filter(runs -> runs.getValue().size() == CANDIDATES)
            .filter(runs -> runs.getValue().stream().noneMatch(Run::succeeded))
            .map(Map.Entry::getKey)
            .toList();
    withSuccess.putAll(search.newest(longFailing, RunKind.SUCCEEDED, 1));
  }

  /** The last that was done or failed. */
  Optional<Run> ended(String workflow) {
    return ended.getOrDefault(workflow, List.of()).stream()
        .max(Comparator.comparing(LastRuns::end));
  }

  Optional<Instant> successAt(String workflow) {
    return withSuccess.getOrDefault(workflow, List.of()).stream()
        .filter(Run::succeeded)
        .map(LastRuns::end)
        .max(Comparator.naturalOrder());
  }

  private static Instant end(Run run) {
    return Objects.requireNonNull(run.finishedAt());
  }
}
