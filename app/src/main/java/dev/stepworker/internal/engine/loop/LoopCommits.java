package dev.stepworker.internal.engine.loop;

import dev.stepworker.api.Step;
import dev.stepworker.internal.engine.cancel.TurnCanceller;
import dev.stepworker.internal.engine.checkpoint.CheckpointBuffer;
import dev.stepworker.internal.engine.checkpoint.SaveResult;
import dev.stepworker.internal.engine.decision.Checkpointer;
import dev.stepworker.internal.engine.position.LoopCursor;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Stores the checkpoints of a loop whose items run side by side. One checkpoint holds the results
 * of several items. If the database refuses it, each is stored alone, so that only the item at
 * fault pays.
 */
final class LoopCommits {
  /** Skipped items need no checkpoint, but what waits for one must fit into memory. */
  private static final int MOST_UNSAVED = 1000;

  private static final int MOST_UNSAVED_CHARS = 16 << 20;

  /**
   * A change to the loop, which can be made again after a refusal.
   *
   * @param onRefusal makes another change in its place; null if there is none
   * @param chars the size of the values that it keeps in memory
   */
  record Change(Runnable apply, @Nullable Consumer<Throwable> onRefusal, int chars) {}

  private final Step step;
  private final CheckpointBuffer buffer;
  private final LoopRecorder recorder;
  private final Checkpointer checkpointer;
  private final TurnCanceller canceller;
  private final Consumer<Throwable> onBroken;
  private final List<Change> unsaved = new ArrayList<>();
  private LoopCursor saved;
  private long unsavedChars;
  private boolean closed;
  private boolean pauseRequested;

  /** {@code onBroken} hears of a refusal that no item is to blame for. */
  LoopCommits(
      Step step,
      CheckpointBuffer buffer,
      LoopRecorder recorder,
      Checkpointer checkpointer,
      TurnCanceller canceller,
      Consumer<Throwable> onBroken) {
    this.step = step;
    this.buffer = buffer;
    this.recorder = recorder;
    this.checkpointer = checkpointer;
    this.canceller = canceller;
    this.onBroken = onBroken;
    saved = recorder.cursor();
  }

  /**
   * Whether the turn can store nothing more: the job was taken away, or the tick has given up on a
   * call.
   */
  boolean isTurnOver() {
    return checkpointer.hasEnded() || canceller.isAbandoned();
  }

  boolean isPauseRequested() {
    return pauseRequested;
  }

  /**
   * The tick's thread ends a turn whose call is stuck, so the buffer is changed only under its
   * lock.
   */
  void apply(List<Change> changes) {
    synchronized (buffer) {
      if (!closed && !isTurnOver()) {
        changes.forEach(change -> change.apply().run());
        unsaved.addAll(changes);
        changes.forEach(change -> unsavedChars += change.chars());
        recorder.store();
      }
    }
  }

  void commitIfDue() {
    if (buffer.needsCheckpoint(step.batch())
        || unsaved.size() >= 2 * step.batch() + MOST_UNSAVED
        || unsavedChars > MOST_UNSAVED_CHARS) {
      commit();
    }
  }

  void commit() {
    synchronized (buffer) {
      if (unsaved.isEmpty() || closed || isTurnOver()) {
        return;
      }
      List<Change> changes = List.copyOf(unsaved);
      unsaved.clear();
      unsavedChars = 0;
      if (save().isPresent()) {
        changes.forEach(this::saveAlone);
      }
    }
  }

  private void saveAlone(Change change) {
    if (closed || isTurnOver()) {
      return;
    }
    change.apply().run();
    Optional<Throwable> refusal = save();
    if (refusal.isPresent() && change.onRefusal() != null) {
      change.onRefusal().accept(refusal.get());
      refusal = save();
    }
    if (refusal.isPresent()) {
      closed = true;
      onBroken.accept(refusal.get());
    }
  }

  /** Gives the cause of a refusal, after which the loop is back at its last checkpoint. */
  private Optional<Throwable> save() {
    recorder.store();
    SaveResult result = checkpointer.checkpointBesideCalls();
    if (result instanceof SaveResult.Refused refused) {
      recorder.goBackTo(saved);
      return Optional.of(refused.cause());
    }
    pauseRequested |= result instanceof SaveResult.PauseRequested;
    saved = recorder.cursor();
    return Optional.empty();
  }
}
