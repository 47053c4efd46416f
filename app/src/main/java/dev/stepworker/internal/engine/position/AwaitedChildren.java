package dev.stepworker.internal.engine.position;

import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.job.Children;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.Position;
import dev.stepworker.internal.store.job.WaitReason;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The children that a job's step has started, and whose results it has not taken yet. */
public final class AwaitedChildren {
  private AwaitedChildren() {}

  /** Whether the job waits for them, or at its end for any descendant. */
  public static boolean holdUp(JobRow job) {
    return job.hasChildren()
        && job.waitsFor() == WaitReason.EVENT
        && (job.position().isCleaningUp() || !slots(job.position()).isEmpty());
  }

  public static List<String> slots(Position position) {
    StepCursor cursor = StepCursor.of(position, StepCursor.class).orElse(null);
    if (cursor instanceof LoopCursor loop) {
      return slots(loop);
    }
    return cursor instanceof StepCursor.Child child ? List.of(child.slot()) : List.of();
  }

  public static List<String> slots(LoopCursor loop) {
    return loop.open().stream().map(OpenItem::child).filter(Objects::nonNull).toList();
  }

  /**
   * Those that still exist, oldest first. In a transaction that writes, they then stay as they were
   * read.
   */
  public static List<JobRow> rows(Tx tx, long parentId, Position position) {
    return tx.children().inSlots(parentId, slots(position)).values().stream()
        .map(Children.Child::id)
        .sorted()
        .flatMap(id -> tx.jobs().findForChange(id).stream())
        .toList();
  }

  /** The cursor with which the step starts new children in place of those in these slots. */
  public static @Nullable String cursorWithout(Position position, Set<String> slots) {
    return StepCursor.of(position, LoopCursor.class)
        .map(
            loop ->
                loop.withOpen(
                        loop.open().stream()
                            .map(
                                item ->
                                    item.child() != null && slots.contains(item.child())
                                        ? item.withChild(null)
                                        : item)
                            .toList())
                    .toText())
        .orElse(null);
  }
}
