package dev.stepworker.internal.engine.loop;

import dev.stepworker.api.Step;
import dev.stepworker.internal.engine.call.CallServices;
import dev.stepworker.internal.engine.checkpoint.CheckpointBuffer;
import dev.stepworker.internal.engine.decision.Decision;
import dev.stepworker.internal.engine.decision.StepResult;
import dev.stepworker.internal.engine.decision.TurnEnd;
import dev.stepworker.internal.engine.position.LoopCursor;
import dev.stepworker.internal.engine.position.OpenItem;
import dev.stepworker.internal.store.job.Position;
import dev.stepworker.internal.value.Json;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;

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

  private final ItemWaits waits;
  private final ItemDeaths deaths;

  /** The job's failed attempts when the turn began. */
  private int attempts;

  /** What the source or the filter threw. The items that are open still get their call. */
  private final LoopStop sourceError = new LoopStop();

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
            stop,
            new LinkedHashMap<>());
    waits = new ItemWaits(step, parts, recorder);
    deaths = new ItemDeaths(recorder, services.context().settings().maxCrashes());
  }

  @Override
  public Decision run() throws Exception {
    // A resume forgets when the step began, and gives it fresh attempts.
    boolean resumed = buffer.position().since() == null;
    if (parts.policy().beforeCall(step, false) instanceof StepResult end) {
      return end;
    }
    OpenItem.Tries inherited = triesOfNextItem();
    attempts = buffer.position().attempts();
    LoopCursor.Counts before = recorder.cursor().counts();
    if (resumed) {
      waits.beginAfresh();
    }
    LoopCommits commits =
        new LoopCommits(
            step,
            buffer,
            recorder,
            parts.checkpointer(),
            parts.canceller(),
            refusal -> failAttempt(refusal, before));
    countDeath(commits);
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
        boolean hasRoom = took && !stop.isRequested() && wantsMore();
        more = hasRoom || !threads.isIdle() || hasFurtherWork();
        settle(threads.await(hasRoom ? Duration.ZERO : POLL), commits);
      }
    }
    commits.commit();
    if (commits.isTurnOver()) {
      return new TurnEnd.AlreadyEnded();
    }
    return stop.isRequested() ? stop.end() : afterLastCall();
  }

  private Decision afterLastCall() throws Exception {
    return sourceError.isRequested() ? sourceError.end() : waits.untilFirstIsDue();
  }

  private void countDeath(LoopCommits commits) {
    if (parts.services().job().row().crashes() > 0 && !waits.due().isEmpty()) {
      Runnable count = () -> results.failLoopIf(deaths.count(waits::isDue).map(deaths::error));
      commits.apply(List.of(new LoopCommits.Change(count, null, 0)));
      commits.commit();
    }
  }

  private boolean wantsMore() {
    return picker.wantsMore(recorder.cursor())
        && !sourceError.isRequested()
        && deaths.toRunAlone().isEmpty();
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
    if (!wantsMore() || !mayStart(commits)) {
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
            changes.add(
                new LoopCommits.Change(
                    () -> open(pick, tries), null, Json.text(pick.item().value()).length()));
          });
    } catch (Exception | Error e) {
      sourceError.throwLater(LoopStop.Weight.RETRY, e);
    }
    LoopCursor.Redo redo = recorder.cursor().redo();
    if (changes.isEmpty()
        && picker.isExhausted(recorder.cursor())
        && redo != null
        && redo.stays()) {
      changes.add(
          new LoopCommits.Change(() -> recorder.moveTo(recorder.cursor().endRedo()), null, 0));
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
    List<OpenItem> due =
        deaths.toRunAlone().map(List::of).orElseGet(waits::due).stream()
            .filter(item -> !threads.isRunning(item))
            .toList();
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
                        () -> waits.restUnless(results.apply(call), call.item()),
                        refusal ->
                            waits.restUnless(
                                results.afterRefusal(call.item(), refusal), call.item()),
                        call.chars()))
            .toList());
    if (recorder.cursor().open().isEmpty()) {
      picker.askAgain();
    }
  }

  /** With no call under way, whether this turn has more to do. */
  private boolean hasFurtherWork() {
    if (stop.isRequested()) {
      return false;
    }
    if (!called && !wantsMore() && !sourceError.isRequested()) {
      // The job has its turn before any item is due, so a person has asked for that.
      waits.makeAllDue();
    }
    return wantsMore() || !waits.due().isEmpty();
  }

  /** Taking items has wiped out the job's attempts, but only a finished item is progress. */
  private void failAttempt(Throwable refusal, LoopCursor.Counts before) {
    stop.request(
        LoopStop.Weight.BROKEN,
        () -> {
          if (recorder.cursor().done() == before.done()
              && recorder.cursor().failed() == before.failed()) {
            buffer.moveTo(buffer.position().withTries(attempts, 0, null));
          }
          return parts.retries().failAttempt(step, parts.errors().describe(refusal), refusal);
        });
  }
}
