package dev.stepworker.internal.engine.query;

import dev.stepworker.internal.store.history.RunKind;
import dev.stepworker.internal.store.history.RunSearch;
import dev.stepworker.model.WorkflowHistory.Run;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** The run of each workflow that ended last, and the one that succeeded last, for the metrics. */
final class LastRuns {
  private final Map<String, List<Run>> ended;
  private final Map<String, List<Run>> succeeded;

  LastRuns(RunSearch search, Collection<String> workflows) {
    ended = search.newest(workflows, RunKind.ENDED, 1);
    succeeded = new TreeMap<>(ended);
    succeeded.values().removeIf(runs -> !runs.stream().allMatch(Run::succeeded));
    List<String> failing = workflows.stream().filter(name -> !succeeded.containsKey(name)).toList();
    succeeded.putAll(search.newest(failing, RunKind.SUCCEEDED, 1));
  }

  /** The last that was done or failed. */
  Optional<Run> ended(String workflow) {
    return ended.getOrDefault(workflow, List.of()).stream().findFirst();
  }

  Optional<Instant> successAt(String workflow) {
    return succeeded.getOrDefault(workflow, List.of()).stream().findFirst().map(Run::finishedAt);
  }
}
