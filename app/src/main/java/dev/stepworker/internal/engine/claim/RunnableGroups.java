package dev.stepworker.internal.engine.claim;

import dev.stepworker.internal.store.job.ReadyGroup;
import dev.stepworker.model.JobFilter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** Tells which ready groups one tick may run, going by its filter and by their definitions. */
final class RunnableGroups {
  private final Admission admission;
  private final JobFilter filter;

  RunnableGroups(Admission admission, JobFilter filter) {
    this.admission = admission;
    this.filter = filter;
  }

  /** The groups that the filter allows, with their definitions loaded. */
  List<ReadyGroup> load(List<ReadyGroup> all) {
    List<ReadyGroup> groups = all.stream().filter(this::matches).toList();
    groups.forEach(admission::resolve);
    return groups;
  }

  /** In the store's order, so that all machines lock their workflows in the same one. */
  Map<ReadyGroup, Admission.RunsHere> among(List<ReadyGroup> all, Predicate<ReadyGroup> wanted) {
    Map<ReadyGroup, Admission.RunsHere> runnable = new LinkedHashMap<>();
    for (ReadyGroup group : all) {
      if (matches(group)
          && wanted.test(group)
          && admission.resolve(group) instanceof Admission.RunsHere runsHere) {
        runnable.put(group, runsHere);
      }
    }
    return runnable;
  }

  private boolean matches(ReadyGroup group) {
    return filter.workflows().isEmpty() || filter.workflows().contains(group.workflow());
  }
}
