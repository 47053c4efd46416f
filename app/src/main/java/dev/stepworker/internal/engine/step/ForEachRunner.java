package dev.stepworker.internal.engine.step;

import dev.stepworker.api.Step;
import dev.stepworker.internal.engine.call.CallRunner;
import dev.stepworker.internal.engine.call.LoopItem;
import dev.stepworker.internal.engine.checkpoint.CheckpointBuffer;
import dev.stepworker.internal.engine.checkpoint.JournalRecorder;
import dev.stepworker.internal.engine.checkpoint.ProgressReporter;
import dev.stepworker.internal.engine.decision.CheckpointPolicy;
import dev.stepworker.internal.engine.decision.Decision;
import dev.stepworker.internal.engine.decision.StepResult;
import dev.stepworker.internal.engine.decision.TurnEnd;
import dev.stepworker.internal.engine.journal.StepOutcome;
import dev.stepworker.internal.engine.position.LoopCursor;
import dev.stepworker.model.JobState;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** Runs a step that has {@code for-each}: it opens the source, and goes from item to item. */
record ForEachRunner(
    Step step,
    CheckpointBuffer buffer,
    JournalRecorder recorder,
    ProgressReporter reporter,
    CallRunner calls,
    CheckpointPolicy policy,
    ItemReader reader,
    ItemRunner items)
    implements StepRunner {

  @Override
  public StepResult run() throws Exception {
    reporter.beginStep(StepPhrases.title(step, buffer), buffer.position().hasBegun());
    try {
      if (buffer.cursor(LoopCursor.class).isEmpty() && open() instanceof StepResult stop) {
        return stop;
      }
      return runItems() instanceof StepResult stop ? stop : finish();
    } catch (ItemReader.BadSource e) {
      return items.failLoop(e.error());
    }
  }

  private Decision open() throws Exception {
    if (policy.beforeReadingSource(step) instanceof StepResult stop) {
      return stop;
    }
    Optional<LoopCursor> start = reader.open();
    if (start.isEmpty()) {
      return items.outcomes().askAgain(step);
    }
    if (Objects.equals(start.get().total(), 0L)) {
      // Such as after a wrong glob, which would otherwise look like success.
      reporter.log().addNote("step " + step.name() + " has no items");
    }
    List<String> names = new ArrayList<>(step.renamedFrom());
    names.add(step.name());
    buffer.add(tx -> names.forEach(name -> tx.items().dropFailed(buffer.jobId(), name)));
    // The time that reading the items took says nothing about how fast the loop goes.
    reporter.beginStep(StepPhrases.title(step, buffer), false);
    items.moveTo(start.get());
    return Decision.PROCEED;
  }

  /** Proceeds when no item is left. */
  private Decision runItems() throws Exception {
    boolean again = false;
    while (!items.cursor().isAtKnownEnd()) {
      if (policy.beforeCall(step, again) instanceof StepResult stop) {
        return stop;
      }
      LoopCursor cursor = items.cursor();
      Optional<LoopItem> item = reader.current(cursor);
      LoopCursor.Redo redo = cursor.redo();
      if (item.isEmpty() && redo != null && redo.stays()) {
        // The failed items have been run again, and the loop goes on where it had stopped.
        items.moveTo(cursor.with(null));
      } else if (item.isEmpty() || !calls.holds(step, step.repeatWhile(), item.get())) {
        break;
      } else {
        again = true;
        Decision decision = items.call(item.get());
        if (decision instanceof TurnEnd) {
          return decision;
        }
        if (decision instanceof StepResult.Done) {
          reader.advance();
        }
      }
    }
    return Decision.PROCEED;
  }

  private StepResult finish() throws Exception {
    LoopCursor cursor = items.cursor();
    LoopCursor.Redo redo = cursor.redo();
    if (redo != null && !redo.stays()) {
      // The job came back here only for the failed items, and returns to where it was.
      recorder.endStep(StepOutcome.DONE, null);
      buffer.moveTo(buffer.position().arriveAt(redo.then()));
      return redo.then() == null
          ? new TurnEnd.JobEnds(JobState.DONE, null)
          : new TurnEnd.NextTick(null);
    }
    if (step.cleanup().isPresent()) {
      if (policy.beforeCall(step, false) instanceof StepResult stop) {
        return stop;
      }
      buffer.accept(calls.hook(step, step.cleanup().get(), step.timeout()));
    }
    buffer.add(tx -> tx.items().dropPages(buffer.jobId()));
    if (!cursor.frozen()) {
      reporter.progress(cursor.done(), cursor.passed(), cursor.failed());
    }
    return StepResult.DONE;
  }
}
