package dev.stepworker.internal.store.history;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.stepworker.internal.store.sql.Sql;
import dev.stepworker.model.JobState;
import dev.stepworker.model.WorkflowHistory.Run;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * Finds workflows' newest runs, among both the jobs and the {@link PastRuns}. Use one for a single
 * transaction.
 *
 * <p>No index holds a workflow's finished jobs alone, since every job would pay for it. So the
 * search first reads a window of the workflow's newest jobs, which is nearly always enough. If a
 * backlog fills that window, the index by state gives the jobs that have finished inside the
 * backlog. The same two steps then search the jobs that came before the backlog.
 *
 * <p>A job that was resumed or booked ahead may have just ended and yet lie far below the window.
 * So the search also reads the jobs of all workflows that ended last.
 */
public final class RunSearch {
  /** About how many jobs the windows of all workflows hold together. */
  private static final int JOBS_IN_WINDOWS = 5000;

  private static final int SMALLEST_WINDOW = 100;
  private static final int LATELY_FINISHED = 2000;
  private static final int MOST_FAILURES_COUNTED = 10_000;

  private static final Comparator<Run> NEWEST_FIRST =
      Comparator.comparing(RunSearch::endOrStart).thenComparingLong(Run::id).reversed();

  /** One workflow's part of a search. */
  private static final class Progress {
    final String workflow;
    final Map<Long, Run> found = new HashMap<>();

    /** The ids that the next step by state covers begin here, and end before {@link #below}. */
    long from;

    /** Every job from this id on has been dealt with. */
    long below = Long.MAX_VALUE;

    Progress(String workflow) {
      this.workflow = workflow;
    }

    void add(Run run) {
      found.put(run.id(), run);
    }
  }

  private final RecentJobs jobs;
  private final PastRuns past;
  private final Set<String> withJobs;
  private final Set<String> withPastRuns;

  public RunSearch(Sql sql) {
    jobs = new RecentJobs(sql);
    past = new PastRuns(sql);
    withJobs = Set.copyOf(jobs.workflows());
    withPastRuns = Set.copyOf(past.workflows());
  }

  /** The workflows that have jobs or past runs. */
  public Set<String> workflows() {
    Set<String> all = new TreeSet<>(withJobs);
    all.addAll(withPastRuns);
    return all;
  }

  /** How many jobs of each workflow have failed since that time. */
  public Map<String, Long> failedSince(Instant time) {
    return jobs.failedSince(time, MOST_FAILURES_COUNTED);
  }

  /**
   * Up to {@code most} runs for each of the workflows, by their end or else their start, the newest
   * first.
   */
  public Map<String, List<Run>> newest(Collection<String> workflows, RunKind kind, int most) {
    List<Progress> all = workflows.stream().map(Progress::new).toList();
    List<Progress> stored = all.stream().filter(each -> withJobs.contains(each.workflow)).toList();
    List<Progress> backlogged = search(stored, kind, most, true);
    search(backlogged, kind, most, false);
    addLatelyFinished(stored, kind, most);
    Map<String, List<Run>> runs = new TreeMap<>();
    for (Progress each : all) {
      if (withPastRuns.contains(each.workflow)) {
        past.newest(each.workflow, kind, most).forEach(each::add);
      }
      runs.put(
          each.workflow, each.found.values().stream().sorted(NEWEST_FIRST).limit(most).toList());
    }
    return runs;
  }

  /** Format 1 recorded no start, so its unfinished jobs count as the newest. */
  private static Instant endOrStart(Run run) {
    return requireNonNullElse(run.finishedAt(), requireNonNullElse(run.startedAt(), Instant.MAX));
  }

  private void addLatelyFinished(List<Progress> workflows, RunKind kind, int most) {
    if (workflows.isEmpty()) {
      return;
    }
    Map<String, Progress> byName = new HashMap<>();
    workflows.forEach(each -> byName.put(each.workflow, each));
    for (JobState state : kind.finishedStates) {
      for (Map.Entry<String, Run> row : jobs.latelyFinished(state, LATELY_FINISHED, kind, most)) {
        Progress wanted = byName.get(row.getKey());
        if (wanted != null) {
          wanted.add(row.getValue());
        }
      }
    }
  }

  /**
   * Searches down to each workflow's first unfinished job, or else to its first job of all. Gives
   * the workflows that may have more runs further down, and need them.
   */
  private List<Progress> search(
      List<Progress> workflows, RunKind kind, int most, boolean toFirstUnfinished) {
    List<Progress> open = new ArrayList<>();
    for (Progress each : workflows) {
      int window =
          Math.max(Math.max(SMALLEST_WINDOW, 2 * most), JOBS_IN_WINDOWS / workflows.size());
      List<Run> runs = jobs.inWindow(each.workflow, each.below, window, kind, most);
      runs.forEach(each::add);
      Optional<Long> end =
          runs.size() == most
              ? Optional.empty()
              : jobs.endOfWindow(each.workflow, each.below, window);
      if (end.isPresent()) {
        each.below = end.get();
        each.from =
            Math.min(each.below, jobs.first(each.workflow, toFirstUnfinished).orElse(each.below));
        if (kind == RunKind.ANY && toFirstUnfinished) {
          jobs.started(each.workflow, most).forEach(each::add);
        }
        open.add(each);
      }
    }
    for (JobState state : kind.finishedStates) {
      searchByState(open, state, kind, most);
    }
    open.forEach(each -> each.below = each.from);
    open.removeIf(
        each -> each.found.keySet().stream().filter(id -> id >= each.below).count() >= most);
    return open;
  }

  /**
   * One query serves all the workflows. If it is cut off, some of them have enough, and it is asked
   * again for the others.
   */
  private void searchByState(List<Progress> workflows, JobState state, RunKind kind, int most) {
    Map<String, Progress> open = new TreeMap<>();
    workflows.stream()
        .filter(each -> each.from < each.below)
        .forEach(each -> open.put(each.workflow, each));
    while (!open.isEmpty()) {
      long from = open.values().stream().mapToLong(each -> each.from).min().orElseThrow();
      long below = open.values().stream().mapToLong(each -> each.below).max().orElseThrow();
      int limit = most * open.size();
      List<Map.Entry<String, Run>> rows =
          jobs.lastFinished(open.keySet(), from, below, state, kind, limit);
      Map<String, Integer> counts = new HashMap<>();
      for (Map.Entry<String, Run> row : rows) {
        requireNonNull(open.get(row.getKey())).add(row.getValue());
        counts.merge(row.getKey(), 1, Integer::sum);
      }
      open.keySet().removeIf(name -> rows.size() < limit || counts.getOrDefault(name, 0) >= most);
    }
  }
}
