package dev.stepworker.internal.engine.loop;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.Step;
import dev.stepworker.internal.engine.decision.Decision;
import dev.stepworker.internal.engine.decision.OutcomeHandler;
import dev.stepworker.internal.engine.decision.TurnEnd;
import dev.stepworker.internal.engine.position.LoopCursor;
import dev.stepworker.internal.engine.position.OpenItem;
import dev.stepworker.internal.store.job.WaitReason;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;

/** Says which of a loop's open items may be called now, and how long the loop waits if none may. */
final class ItemWaits {
  private final Step step;
  private final LoopParts parts;
  private final LoopRecorder recorder;

  /** The open items that must wait for another turn, such as those that said "not yet". */
  private final Set<Long> resting = new HashSet<>();

  ItemWaits(Step step, LoopParts parts, LoopRecorder recorder) {
    this.step = step;
    this.parts = parts;
    this.recorder = recorder;
  }

  void restUnless(boolean mayRunAgain, OpenItem item) {
    if (mayRunAgain) {
      resting.remove(item.number());
    } else {
      resting.add(item.number());
    }
  }

  boolean isDue(OpenItem item) {
    Instant dueAt = item.tries().dueAt();
    return !resting.contains(item.number())
        && (dueAt == null || !dueAt.isAfter(parts.services().context().now()));
  }

  List<OpenItem> due() {
    return recorder.cursor().open().stream().filter(this::isDue).toList();
  }

  /** After a resume, the items have fresh attempts and wait for no retry. */
  void beginAfresh() {
    change(OpenItem.Tries::afresh);
  }

  void makeAllDue() {
    change(tries -> tries.suspended(false, null));
  }

  private void change(UnaryOperator<OpenItem.Tries> change) {
    LoopCursor cursor = recorder.cursor();
    if (!cursor.open().isEmpty()) {
      recorder.moveTo(
          cursor.withOpen(
              cursor.open().stream().map(item -> item.with(change.apply(item.tries()))).toList()));
      recorder.store();
    }
  }

  /** Ends the turn until the first of the open items is due. Proceeds if none is open. */
  Decision untilFirstIsDue() {
    List<OpenItem> open = recorder.cursor().open();
    if (open.isEmpty()) {
      return Decision.PROCEED;
    }
    OpenItem first =
        Collections.min(
            open,
            Comparator.comparing(item -> requireNonNullElse(item.tries().dueAt(), Instant.MIN)));
    OpenItem.Tries tries = first.tries();
    if (tries.dueAt() == null) {
      return OutcomeHandler.notYet(step);
    }
    if (tries.error() == null) {
      return new TurnEnd.Waits(WaitReason.TIME, tries.dueAt(), "is suspended");
    }
    parts
        .buffer()
        .moveTo(
            parts
                .buffer()
                .position()
                .withTries(
                    tries.attempts(),
                    0,
                    recorder.about(first.number(), first.value(), tries.error())));
    return new TurnEnd.Waits(
        WaitReason.RETRY, tries.dueAt(), parts.retries().attemptFailed(step, tries.attempts()));
  }
}
