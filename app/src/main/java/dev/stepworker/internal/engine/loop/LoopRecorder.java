package dev.stepworker.internal.engine.loop;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.OnError;
import dev.stepworker.api.Step;
import dev.stepworker.internal.engine.call.CallServices;
import dev.stepworker.internal.engine.call.LoopItem;
import dev.stepworker.internal.engine.checkpoint.CheckpointBuffer;
import dev.stepworker.internal.engine.checkpoint.ProgressReporter;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.position.LoopCursor;
import dev.stepworker.internal.engine.position.OpenItem;
import dev.stepworker.internal.store.job.LoopItems;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a loop's cursor, and notes what became of each item: in the counts, among the failed items,
 * and in what is collected. The cursor reaches the job only with {@link #store}, since it is costly
 * to write while many items are open.
 */
public final class LoopRecorder {
  private final Step step;
  private final EngineContext context;
  private final CheckpointBuffer buffer;
  private final ProgressReporter reporter;
  private final CollectedItems collected;
  private @Nullable LoopCursor cursor;
  private boolean changed;

  public LoopRecorder(Step step, CallServices services, CheckpointBuffer buffer) {
    this.step = step;
    this.buffer = buffer;
    context = services.context();
    reporter = services.reporter();
    collected = new CollectedItems(step, buffer, services.database());
    cursor = buffer.cursor(LoopCursor.class).orElse(null);
  }

  public LoopCursor cursor() {
    return requireNonNull(cursor);
  }

  public void moveTo(LoopCursor next) {
    cursor = next;
    changed = true;
  }

  /**
   * Puts the cursor into the job's position, for the next checkpoint. That wipes out the job's
   * failed attempts.
   */
  public void store() {
    if (changed) {
      changed = false;
      buffer.moveTo(cursor());
      reporter.progress(cursor().done(), cursor().total(), cursor().failed(), cursor().skipped());
    }
  }

  /** After a refused checkpoint, goes back to the cursor of the last one that was stored. */
  void goBackTo(LoopCursor saved) {
    collected.forgetUnsaved();
    moveTo(saved);
    store();
  }

  /** Takes the item that the source has just given. */
  OpenItem take(LoopItem item, OpenItem.Tries tries) {
    OpenItem open =
        new OpenItem(
            item.number(),
            item.position(),
            item.value(),
            cursor().redo() != null,
            tries,
            Map.of(),
            null);
    moveTo(cursor().take(open));
    return open;
  }

  void update(OpenItem item) {
    moveTo(cursor().update(item));
  }

  /** Gives the error that now fails the loop, if there is one. */
  Optional<String> succeed(OpenItem item) {
    forgetFailure(item);
    return close(item, LoopCursor.End.DONE, null);
  }

  void skip(OpenItem item) {
    forgetFailure(item);
    close(item, LoopCursor.End.SKIPPED, null);
  }

  /** Records the item as failed. Gives the error that now fails the loop, if there is one. */
  Optional<String> fail(OpenItem item, String error) {
    LoopItems.Failed failed =
        new LoopItems.Failed(cursor().list(), item.number(), Json.write(item.value()), error);
    buffer.add(tx -> tx.items().addFailed(buffer.jobId(), failed));
    String about = about(item.number(), item.value(), error);
    reporter.log().addNote(about);
    Optional<String> tooLarge = close(item, LoopCursor.End.FAILED, error);
    if (step.onError() == OnError.STOP) {
      return Optional.of(about);
    }
    // A pass over failed items adds none, and must be able to bring their number down.
    if (!item.again() && FailureLimit.isPassed(step, cursor())) {
      return Optional.of(
          context.storable(FailureLimit.describe(cursor()) + "; the last was " + about));
    }
    return tooLarge;
  }

  /**
   * After the last item, puts what was collected into the data. Gives the error that fails the
   * loop, if there is one.
   */
  public Optional<String> finish() {
    if (cursor().redo() == null && FailureLimit.isPassedAtEnd(step, cursor())) {
      return Optional.of(
          FailureLimit.describe(cursor())
              + "; to run them again: worker restart "
              + buffer.jobId()
              + " --failed-items");
    }
    return collect();
  }

  /** Puts what is collected so far into the data. Gives the error if it does not fit. */
  Optional<String> collect() {
    return collected.putIntoData(cursor().list());
  }

  /** An error as one of that item. */
  String about(long number, @Nullable Object value, String error) {
    return context.storable(name(number, value) + ": " + error);
  }

  String name(long number, @Nullable Object value) {
    return "item " + number + " " + Texts.quote(context.secrets().mask(Json.text(value)));
  }

  private void forgetFailure(OpenItem item) {
    if (item.again()) {
      String list = cursor().list();
      buffer.addToLastCall(tx -> tx.items().removeFailed(buffer.jobId(), list, item.number()));
    }
  }

  private Optional<String> close(OpenItem item, LoopCursor.End end, @Nullable String error) {
    long bytes = collected.add(cursor().list(), item, end, error);
    moveTo(cursor().close(item, end, item.again() ? 0 : bytes));
    return collected.tooLarge(cursor().counts().collectedBytes());
  }
}
