package dev.stepworker.internal.engine.step;

import dev.stepworker.api.Step;
import dev.stepworker.internal.engine.checkpoint.CheckpointBuffer;
import dev.stepworker.internal.engine.checkpoint.JournalRecorder;
import dev.stepworker.internal.engine.checkpoint.ProgressReporter;
import dev.stepworker.internal.engine.decision.Decision;
import dev.stepworker.internal.engine.decision.StepPhrases;
import dev.stepworker.internal.engine.decision.StepResult;
import dev.stepworker.internal.engine.decision.TurnEnd;
import dev.stepworker.internal.engine.journal.StepOutcome;
import dev.stepworker.internal.engine.loop.ItemReader;
import dev.stepworker.internal.engine.loop.LoopParts;
import dev.stepworker.internal.engine.loop.LoopRecorder;
import dev.stepworker.internal.engine.position.LoopCursor;
import dev.stepworker.model.JobState;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/**
 * Runs a step that has {@code for-each}: it opens the source, has an {@link ItemLoop} work through
 * the items, and ends the loop.
 */
final class ForEachRunner implements StepRunner {
  private final Step step;
  private final LoopParts parts;
  private final JournalRecorder journal;
  private final CheckpointBuffer buffer;
  private final ProgressReporter reporter;
  private final ItemReader reader;
  private final LoopRecorder recorder;

  ForEachRunner(Step step, LoopParts parts, JournalRecorder journal) {
    this.step = step;
    this.parts = parts;
    this.journal = journal;
    buffer = parts.buffer();
    reporter = parts.services().reporter();
    reader = new ItemReader(step, buffer, parts.calls(), parts.services().database(), reporter);
    recorder = new LoopRecorder(step, parts.services(), buffer);
  }

  @Override
  public StepResult run() throws Exception {
    reporter.beginStep(StepPhrases.title(step, buffer), buffer.position().hasBegun());
    try {
      if (buffer.cursor(LoopCursor.class).isEmpty() && open() instanceof StepResult stop) {
        return stop;
      }
      return parts.loop(step, recorder, reader).run() instanceof StepResult stop ? stop : finish();
    } catch (ItemReader.BadSource e) {
      return parts.retries().failStep(step, parts.errors().describe(e.error()));
    }
  }

  private Decision open() throws Exception {
    if (parts.policy().beforeReadingSource(step) instanceof StepResult stop) {
      return stop;
    }
    Optional<LoopCursor> start = reader.open();
    if (start.isEmpty()) {
      return parts.outcomes().askAgain(step);
    }
    if (Objects.equals(start.get().total(), 0L)) {
      // Such as after a wrong glob, which would otherwise look like success.
      reporter.log().addNote("step " + step.name() + " has no items");
    }
    List<String> names = new ArrayList<>(step.renamedFrom());
    names.add(step.name());
    buffer.add(
        tx ->
            names.forEach(
                name -> {
                  tx.items().dropFailed(buffer.jobId(), name);
                  tx.collectedItems().drop(buffer.jobId(), name);
                }));
    // The time that reading the items took says nothing about how fast the loop goes.
    reporter.beginStep(StepPhrases.title(step, buffer), false);
    recorder.moveTo(start.get());
    recorder.store();
    return Decision.PROCEED;
  }

  private StepResult finish() throws Exception {
    Optional<String> error = recorder.finish();
    if (error.isPresent()) {
      return parts.retries().failStep(step, error.get());
    }
    LoopCursor cursor = recorder.cursor();
    LoopCursor.Redo redo = cursor.redo();
    if (redo != null && !redo.stays()) {
      // The job came back here only for the failed items, and returns to where it was.
      journal.endStep(StepOutcome.DONE, null);
      buffer.moveTo(buffer.position().arriveAt(redo.then()));
      return redo.then() == null
          ? new TurnEnd.JobEnds(JobState.DONE, null)
          : new TurnEnd.NextTick(null);
    }
    if (step.cleanup().isPresent()) {
      if (parts.policy().beforeCall(step, false) instanceof StepResult stop) {
        return stop;
      }
      buffer.accept(parts.calls().hook(step, step.cleanup().get(), step.timeout()));
    }
    buffer.add(tx -> tx.items().dropPages(buffer.jobId()));
    if (!cursor.frozen()) {
      reporter.progress(cursor.done(), cursor.taken(), cursor.failed(), cursor.skipped());
    }
    return StepResult.DONE;
  }
}
