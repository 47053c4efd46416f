package dev.stepworker.internal.view;

import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.JobView;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;

/** The phrases about a loop's items in flight. */
public final class ItemFormatter {
  private ItemFormatter() {}

  /**
   * The items to show, with those that have failed or wait for a time first. There are none while
   * the items are child jobs, which have their own rows.
   */
  public static List<JobView.Item> shown(JobView job) {
    return FamilyTree.hasUnfinishedChildren(job)
        ? List.of()
        : job.inFlight().stream()
            .sorted(Comparator.comparing(item -> item.attempts() == 0 && item.dueAt() == null))
            .toList();
  }

  /** Such as {@code running}, or {@code 1 failed attempt, retry at 10:00: exit 1}. */
  public static String standing(JobView.Item item, Function<Instant, String> times) {
    Instant dueAt = item.dueAt();
    String now =
        item.running()
            ? "running"
            : dueAt == null
                ? "waits for the job's next turn"
                : (item.error() == null ? "waits until " : "retry at ") + times.apply(dueAt);
    return now
        + (item.attempts() == 0 ? "" : ", after " + Texts.count(item.attempts(), "failed attempt"))
        + (item.error() == null ? "" : ": " + item.error());
  }
}
