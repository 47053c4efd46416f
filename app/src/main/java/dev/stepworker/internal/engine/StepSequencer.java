package dev.stepworker.internal.engine;

import dev.stepworker.api.Body;
import dev.stepworker.api.Step;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.store.TurnResult;
import dev.stepworker.internal.store.WaitReason;
import dev.stepworker.internal.value.Durations;
import dev.stepworker.model.JobState;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A turn's way through the steps: the stored one, then the instant ones, up to the next long one.
 */
final class StepSequencer {
  private static final String ASLEEP = "asleep";

  private final Turn turn;
  private final CheckpointBuffer buffer;
  private final CallRunner calls;

  /** Whether the turn has run a step, so that a long one must wait for a later tick. */
  private boolean ranStep;

  StepSequencer(Turn turn) {
    this.turn = turn;
    buffer = turn.buffer();
    calls = turn.calls();
  }

  /** Gives null if a checkpoint has ended the turn. Throws what a call threw. */
  @Nullable TurnResult run() throws Exception {
    List<Step> steps = turn.workflow().steps();
    for (int index = steps.indexOf(turn.step()); index < steps.size(); index++) {
      Step step = steps.get(index);
      if (buffer.position().isUnderWay() || calls.holds(step, step.when(), null)) {
        StepResult exit = visit(step);
        if (exit.endsTurn()) {
          return exit.ending();
        }
        ranStep = true;
      }
      buffer.moveTo(
          buffer
              .position()
              .arriveAt(index + 1 < steps.size() ? steps.get(index + 1).name() : null));
    }
    return TurnResult.finished(JobState.DONE, turn.context().now(), null);
  }

  private StepResult visit(Step step) throws Exception {
    if (step.body() instanceof Body.Sleep sleep) {
      return sleep(step, sleep);
    }
    if (step.body() instanceof Body.WaitFor) {
      // Its time runs from the job's arrival.
      buffer.moveTo(buffer.position().begun(turn.context().now()));
    }
    if (step.isLong() && ranStep) {
      return StepResult.with(TurnResult.waiting(WaitReason.TICK, turn.context().now(), null));
    }
    if (step.body() instanceof Body.WaitFor wanted) {
      return new WaitForRunner(turn, step, wanted).run();
    }
    turn.reporter()
        .beginStep(
            step.name(), buffer.position().since() != null || buffer.position().isUnderWay());
    if (step.source().isPresent()) {
      return new ForEachRunner(turn, step).run();
    }
    if (LoopCursor.read(buffer.position().cursor()) != null) {
      return StepResult.with(
          turn.retries()
              .forGood(
                  step,
                  "the job is half way through this step's loop, and the step has no for-each any"
                      + " more: bring it back, or: worker restart "
                      + turn.jobId()
                      + " --step "
                      + step.name()));
    }
    for (boolean again = false; calls.holds(step, step.repeatWhile(), null); again = true) {
      StepResult exit = turn.checkpointPolicy().beforeCall(step, again);
      if (exit == null) {
        exit = turn.checkpointPolicy().withinRate(step);
      }
      if (exit == null) {
        CallContext call = calls.prepare(step, null);
        exit = turn.outcomes().apply(step, call, calls.run(step, call));
      }
      if (exit != null) {
        return exit;
      }
    }
    return StepResult.DONE;
  }

  private StepResult sleep(Step step, Body.Sleep sleep) {
    if (ASLEEP.equals(buffer.position().cursor())) {
      return StepResult.DONE;
    }
    Duration duration =
        Durations.parse(Templates.text(sleep.duration(), calls.prepare(step, null).scope()));
    buffer.moveTo(buffer.position().movedTo(ASLEEP));
    return StepResult.with(
        TurnResult.waiting(WaitReason.TIME, turn.context().now().plus(duration), "sleeps"));
  }
}
