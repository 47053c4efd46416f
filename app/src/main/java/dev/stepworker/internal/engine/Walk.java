package dev.stepworker.internal.engine;

import dev.stepworker.api.Body;
import dev.stepworker.api.Step;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.store.Ending;
import dev.stepworker.internal.store.Wait;
import dev.stepworker.internal.value.Durations;
import dev.stepworker.model.JobState;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A turn's way through the steps: the stored one, then the instant ones, up to the next long one.
 */
final class Walk {
  private static final String ASLEEP = "asleep";

  private final Turn turn;
  private final Ledger ledger;
  private final Calls calls;

  /** Whether the turn has run a step, so that a long one must wait for a later tick. */
  private boolean ranStep;

  Walk(Turn turn) {
    this.turn = turn;
    ledger = turn.ledger();
    calls = turn.calls();
  }

  /** Gives null if a checkpoint has ended the turn. Throws what a call threw. */
  @Nullable Ending run() throws Exception {
    List<Step> steps = turn.workflow().steps();
    for (int index = steps.indexOf(turn.step()); index < steps.size(); index++) {
      Step step = steps.get(index);
      if (ledger.position().isUnderWay() || calls.holds(step, step.when(), null)) {
        Exit exit = visit(step);
        if (exit.endsTurn()) {
          return exit.ending();
        }
        ranStep = true;
      }
      ledger.moveTo(
          ledger
              .position()
              .arriveAt(index + 1 < steps.size() ? steps.get(index + 1).name() : null));
    }
    return Ending.finished(JobState.DONE, turn.context().now(), null);
  }

  private Exit visit(Step step) throws Exception {
    if (step.body() instanceof Body.Sleep sleep) {
      return sleep(step, sleep);
    }
    if (step.body() instanceof Body.WaitFor) {
      // Its time runs from the job's arrival.
      ledger.moveTo(ledger.position().begun(turn.context().now()));
    }
    if (step.isLong() && ranStep) {
      return Exit.with(Ending.waiting(Wait.TICK, turn.context().now(), null));
    }
    if (step.body() instanceof Body.WaitFor wanted) {
      return new Waiting(turn, step, wanted).run();
    }
    turn.live()
        .beginStep(
            step.name(), ledger.position().since() != null || ledger.position().isUnderWay());
    if (step.source().isPresent()) {
      return new Loop(turn, step).run();
    }
    if (LoopState.read(ledger.position().cursor()) != null) {
      return Exit.with(
          turn.failures()
              .forGood(
                  step,
                  "the job is half way through this step's loop, and the step has no for-each any"
                      + " more: bring it back, or: worker restart "
                      + turn.jobId()
                      + " --step "
                      + step.name()));
    }
    for (boolean again = false; calls.holds(step, step.repeatWhile(), null); again = true) {
      Exit exit = turn.pace().beforeCall(step, again);
      if (exit == null) {
        exit = turn.pace().withinRate(step);
      }
      if (exit == null) {
        Call call = calls.prepare(step, null);
        exit = turn.verdicts().apply(step, call, calls.run(step, call));
      }
      if (exit != null) {
        return exit;
      }
    }
    return Exit.DONE;
  }

  private Exit sleep(Step step, Body.Sleep sleep) {
    if (ASLEEP.equals(ledger.position().cursor())) {
      return Exit.DONE;
    }
    Duration duration =
        Durations.parse(Templates.text(sleep.duration(), calls.prepare(step, null).scope()));
    ledger.moveTo(ledger.position().movedTo(ASLEEP));
    return Exit.with(Ending.waiting(Wait.TIME, turn.context().now().plus(duration), "sleeps"));
  }
}
