package dev.stepworker.internal.view;

import dev.stepworker.Worker;
import dev.stepworker.internal.reason.ExplainedJob;
import dev.stepworker.internal.reason.Explanations;
import dev.stepworker.internal.reason.JobHold;
import dev.stepworker.internal.reason.NeedsTurn;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * A job's descendants as the rows of a tree. However many there are, it reads and shows only a few:
 * those that need attention come first, and a row of counts stands for the rest.
 */
public final class FamilyTree {
  /** One row of the tree. */
  public sealed interface Row {
    /** The lines that lead to it, three columns for each level. */
    String branch();
  }

  /** A descendant. Its holds leave out the wait for a turn, which is how most children stand. */
  public record Child(String branch, ExplainedJob job) implements Row {}

  /** The children of that parent which have no row of their own. */
  public record Rest(String branch, long parent, Map<JobState, Long> counts) implements Row {
    /** Such as {@code 12 more: 2 pending, 10 done}. */
    public String text() {
      return total(counts) + " more: " + FamilyTree.counts(counts);
    }
  }

  private static final List<JobState> BY_URGENCY =
      List.of(
          JobState.FAILED,
          JobState.PAUSED,
          JobState.ABORTED,
          JobState.RUNNING,
          JobState.PENDING,
          JobState.DONE);

  private final Explanations explanations;
  private final List<Row> rows = new ArrayList<>();

  private FamilyTree(Worker worker) {
    explanations = WorkerAccess.explanations(worker);
  }

  /** Gives at most {@code most} rows, and none if the job has no children. */
  public static List<Row> of(Worker worker, JobView job, int most) {
    if (job.children().isEmpty()) {
      return List.of();
    }
    FamilyTree tree = new FamilyTree(worker);
    tree.addChildren(job, "", most);
    return tree.rows;
  }

  /** Such as {@code 1 failed, 2 running, 40 done}. */
  public static String counts(Map<JobState, Long> counts) {
    return BY_URGENCY.stream()
        .filter(state -> counts.getOrDefault(state, 0L) > 0)
        .map(state -> counts.get(state) + " " + state)
        .collect(Collectors.joining(", "));
  }

  public static long total(Map<JobState, Long> counts) {
    return counts.values().stream().mapToLong(Long::longValue).sum();
  }

  public static boolean hasUnfinishedChildren(JobView job) {
    return job.children().entrySet().stream()
        .anyMatch(count -> count.getKey().isUnfinished() && count.getValue() > 0);
  }

  /** Half of the rows are kept for further levels, if there are any. */
  private void addChildren(JobView parent, String indent, int most) {
    if (most < 2 && total(parent.children()) > most) {
      return;
    }
    int end = rows.size() + most;
    List<ExplainedJob> shown = choose(parent, total(parent.children()) <= most ? most : most - 1);
    if (shown.stream().anyMatch(child -> opens(child.view()))) {
      shown = shown.subList(0, Math.min(shown.size(), (most + 1) / 2));
    }
    Map<JobState, Long> rest = new EnumMap<>(parent.children());
    if (shown.size() >= total(rest)) {
      // The counts were read earlier, and a child may have changed its state since.
      rest.clear();
    }
    shown.forEach(
        child ->
            rest.computeIfPresent(child.view().state(), (state, count) -> Math.max(0, count - 1)));
    List<ExplainedJob> byAge =
        shown.stream().sorted(Comparator.comparing(child -> child.view().id())).toList();
    long toOpen = byAge.stream().filter(child -> opens(child.view())).count();
    int following = byAge.size() + (total(rest) > 0 ? 1 : 0);
    for (ExplainedJob child : byAge) {
      following--;
      rows.add(new Child(indent + (following == 0 ? "└─ " : "├─ "), withoutTurnHolds(child)));
      if (opens(child.view())) {
        int spare = end - rows.size() - following;
        int share = (int) Math.min(spare, Math.max(2, spare / toOpen--));
        addChildren(child.view(), indent + (following == 0 ? "   " : "│  "), share);
      }
    }
    if (total(rest) > 0) {
      rows.add(new Rest(indent + "└─ ", parent.id(), rest));
    }
  }

  /** A child that is done has its counts in its own row, and needs no more. */
  private static boolean opens(JobView child) {
    return !child.children().isEmpty() && child.state() != JobState.DONE;
  }

  /** The most urgent first. Done children are listed only if there is a row for every child. */
  private List<ExplainedJob> choose(JobView parent, int most) {
    JobFilter children = JobFilter.all().parent(parent.id());
    if (total(parent.children()) <= most) {
      return explanations.jobs(children, most).stream()
          .sorted(Comparator.comparing(child -> BY_URGENCY.indexOf(child.view().state())))
          .toList();
    }
    // By id, since a child may move on to a later state between two of the reads.
    Map<Long, ExplainedJob> chosen = new LinkedHashMap<>();
    for (JobState state : BY_URGENCY) {
      if (chosen.size() < most
          && parent.children().getOrDefault(state, 0L) > 0
          && state != JobState.DONE) {
        explanations
            .jobs(children.state(state), most - chosen.size())
            .forEach(child -> chosen.put(child.view().id(), child));
      }
    }
    return List.copyOf(chosen.values());
  }

  private static ExplainedJob withoutTurnHolds(ExplainedJob job) {
    return new ExplainedJob(
        job.view(), job.holds().stream().filter(held -> !awaitsTurn(held)).toList());
  }

  private static boolean awaitsTurn(JobHold held) {
    return held.lastTurn().isEmpty()
        && (held.hold() instanceof NeedsTurn.NextTick
            || held.hold() instanceof NeedsTurn.NoTicks
            || held.hold() instanceof NeedsTurn.PlacesFull);
  }
}
