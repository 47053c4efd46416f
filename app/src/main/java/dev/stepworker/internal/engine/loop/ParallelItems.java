package dev.stepworker.internal.engine.loop;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.Step;
import dev.stepworker.internal.engine.call.CallServices;
import dev.stepworker.internal.engine.checkpoint.CheckpointBuffer;
import dev.stepworker.internal.engine.decision.Decision;
import dev.stepworker.internal.engine.decision.OutcomeHandler;
import dev.stepworker.internal.engine.decision.StepResult;
import dev.stepworker.internal.engine.decision.TurnEnd;
import dev.stepworker.internal.engine.position.LoopCursor;
import dev.stepworker.internal.engine.position.OpenItem;
import dev.stepworker.internal.store.job.Position;
import dev.stepworker.internal.store.job.WaitReason;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;

/**
 * Runs a loop's items side by side. The turn's own thread takes items, starts their calls, and
 * stores their results; the calls change nothing of the job. A place among the open items is filled
 * again only once its item's result is stored, or is part of the open batch.
 */
final class ParallelItems implements ItemLoop {
  /** How soon the loop notices that an item has become due, or that its rate allows a call. */
  private static final Duration POLL = Duration.ofMillis(50);

  private final Step step;
  private final LoopParts parts;
  private final CheckpointBuffer buffer;
  private final LoopRecorder recorder;
  private final ItemPicker picker;
  private final LoopStop stop = new LoopStop();
  private final ItemResults results;

  /** The open items that must wait for another turn, such as those that said "not yet". */
  private final Set<Long> resting = new HashSet<>();

  private boolean called;

  ParallelItems(Step step, LoopParts parts, LoopRecorder recorder, ItemPicker picker) {
    this.step = step;
    this.parts = parts;
    this.recorder = recorder;
    this.picker = picker;
    buffer = parts.buffer();
    CallServices services = parts.services();
    results =
        new ItemResults(
            step,
            services.context(),
            buffer,
            recorder,
            services.reporter().log(),
            parts.errors(),
            parts.outcomes(),
            parts.retries(),
            stop);
  }

  @Override
  public Decision run() throws Exception {
    // A resume forgets when the step began, and gives it fresh attempts.
    boolean resumed = buffer.position().since() == null;
    if (parts.policy().beforeCall(step, false) instanceof StepResult end) {
      return end;
    }
    OpenItem.Tries inherited = triesOfNextItem();
    if (resumed) {
      changeOpenItems(OpenItem.Tries::afresh);
    }
    LoopCommits commits =
        new LoopCommits(
            step, buffer, recorder, parts.checkpointer(), parts.canceller(), this::failAttempt);
    try (ItemThreads threads =
        new ItemThreads(
            step,
            parts.calls(),
            parts.canceller(),
            parts.services().context().hooks().callsItemsInOrder())) {
      for (boolean more = true; more && !commits.isTurnOver(); ) {
        boolean took = take(commits, inherited);
        inherited = took ? OpenItem.Tries.NONE : inherited;
        commits.commitIfDue();
        start(threads, commits);
        boolean hasRoom = took && !stop.isRequested() && picker.wantsMore(recorder.cursor());
        more = hasRoom || !threads.isIdle() || hasFurtherWork();
        settle(threads.await(hasRoom ? Duration.ZERO : POLL), commits);
      }
    }
    commits.commit();
    if (commits.isTurnOver()) {
      return new TurnEnd.AlreadyEnded();
    }
    return stop.isRequested() ? stop.end() : waitForOpenItems();
  }

  /** A loop that ran one item at a time has kept that item's attempts and repeats as the job's. */
  private OpenItem.Tries triesOfNextItem() {
    Position at = buffer.position();
    return recorder.cursor().open().isEmpty()
        ? new OpenItem.Tries(at.attempts(), at.repeats(), at.idleRepeats(), at.error(), null)
        : OpenItem.Tries.NONE;
  }

  /** Takes items from the source while there is room. Gives whether it took any. */
  private boolean take(LoopCommits commits, OpenItem.Tries ofFirst) {
    if (!picker.wantsMore(recorder.cursor()) || !mayStart(commits)) {
      return false;
    }
    if (picker.needsPage()) {
      // The source may depend on what the finished items have done.
      commits.commitIfDue();
    }
    List<LoopCommits.Change> changes = new ArrayList<>();
    try {
      picker.pick(
          recorder.cursor(),
          pick -> {
            OpenItem.Tries tries = changes.isEmpty() ? ofFirst : OpenItem.Tries.NONE;
            changes.add(new LoopCommits.Change(() -> open(pick, tries), null));
          });
    } catch (Exception | Error e) {
      stop.throwLater(LoopStop.Weight.RETRY, e);
    }
    LoopCursor.Redo redo = recorder.cursor().redo();
    if (changes.isEmpty()
        && picker.isExhausted(recorder.cursor())
        && redo != null
        && redo.stays()) {
      changes.add(new LoopCommits.Change(() -> recorder.moveTo(recorder.cursor().endRedo()), null));
      picker.askAgain();
    }
    commits.apply(changes);
    return !changes.isEmpty();
  }

  private void open(ItemPicker.Pick pick, OpenItem.Tries tries) {
    OpenItem item = recorder.take(pick.item(), tries);
    if (pick.choice() instanceof ItemFilter.Skip) {
      recorder.skip(item);
      called = true;
    } else if (pick.choice() instanceof ItemFilter.Fail fail) {
      results.failLoopIf(recorder.fail(item, fail.error()));
      called = true;
    } else if (!called || step.batch() == 1) {
      // So that status shows the item while it runs.
      buffer.requireCheckpoint();
    }
  }

  /** Starts the open items that are due. */
  private void start(ItemThreads threads, LoopCommits commits) {
    List<OpenItem> due = dueItems().stream().filter(item -> !threads.isRunning(item)).toList();
    if (due.isEmpty() || commits.isTurnOver() || !mayStart(commits)) {
      return;
    }
    for (OpenItem item : due) {
      if (threads.count() >= step.parallel()) {
        return;
      }
      if (parts.rate().takeCall(step) instanceof StepResult end) {
        if (threads.isIdle()) {
          stop.request(LoopStop.Weight.TURN_ENDS, () -> end);
        }
        return;
      }
      called = true;
      threads.start(item, buffer.snapshot(), () -> recorder.name(item.number(), item.value()));
    }
  }

  /** Every turn may start its first items, however late in the tick it is. */
  private boolean mayStart(LoopCommits commits) {
    if (commits.isPauseRequested()) {
      stop.request(LoopStop.Weight.TURN_ENDS, TurnEnd.Stopped::new);
    } else if (called && parts.retries().hasGivenUp(step)) {
      stop.request(LoopStop.Weight.FINAL, () -> parts.retries().giveUp(step, null));
    } else if (called) {
      parts
          .policy()
          .endOfTime()
          .ifPresent(end -> stop.request(LoopStop.Weight.TURN_ENDS, () -> end));
    }
    return !stop.isRequested();
  }

  private void settle(List<ItemThreads.Finished> calls, LoopCommits commits) {
    if (calls.isEmpty()) {
      return;
    }
    commits.apply(
        calls.stream()
            .map(
                call ->
                    new LoopCommits.Change(
                        () -> restUnless(results.apply(call), call.item()),
                        refusal ->
                            restUnless(results.afterRefusal(call.item(), refusal), call.item())))
            .toList());
    if (recorder.cursor().open().isEmpty()) {
      picker.askAgain();
    }
  }

  private void restUnless(boolean mayRunAgain, OpenItem item) {
    if (mayRunAgain) {
      resting.remove(item.number());
    } else {
      resting.add(item.number());
    }
  }

  /** With no call under way, whether this turn has more to do. */
  private boolean hasFurtherWork() {
    if (stop.isRequested()) {
      return false;
    }
    if (!called && !picker.wantsMore(recorder.cursor())) {
      // The job has its turn before any item is due, so a person has asked for that.
      changeOpenItems(tries -> tries.suspended(false, null));
    }
    return picker.wantsMore(recorder.cursor()) || !dueItems().isEmpty();
  }

  private List<OpenItem> dueItems() {
    Instant now = parts.services().context().now();
    return recorder.cursor().open().stream()
        .filter(item -> !resting.contains(item.number()))
        .filter(item -> item.tries().dueAt() == null || !item.tries().dueAt().isAfter(now))
        .toList();
  }

  private void changeOpenItems(UnaryOperator<OpenItem.Tries> change) {
    LoopCursor cursor = recorder.cursor();
    if (!cursor.open().isEmpty()) {
      recorder.moveTo(
          cursor.withOpen(
              cursor.open().stream().map(item -> item.with(change.apply(item.tries()))).toList()));
      recorder.store();
    }
  }

  /** Ends the turn until the first of the open items is due. Proceeds if none is open. */
  private Decision waitForOpenItems() {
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
    buffer.moveTo(
        buffer
            .position()
            .withTries(
                tries.attempts(), 0, recorder.about(first.number(), first.value(), tries.error())));
    return new TurnEnd.Waits(
        WaitReason.RETRY, tries.dueAt(), parts.retries().attemptFailed(step, tries.attempts()));
  }

  private void failAttempt(Throwable refusal) {
    stop.request(
        LoopStop.Weight.BROKEN,
        () -> parts.retries().failAttempt(step, parts.errors().describe(refusal), refusal));
  }
}
