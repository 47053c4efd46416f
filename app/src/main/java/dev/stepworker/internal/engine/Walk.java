package dev.stepworker.internal.engine;

import dev.stepworker.api.Body;
import dev.stepworker.api.Step;
import dev.stepworker.internal.outcome.Verdict;
import dev.stepworker.internal.store.Ending;
import dev.stepworker.internal.store.Position;
import dev.stepworker.internal.store.Wait;
import dev.stepworker.internal.value.Durations;
import dev.stepworker.internal.value.Times;
import dev.stepworker.model.JobState;
import dev.stepworker.model.Progress;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A turn's way through the steps: the stored one, then the instant ones, up to the next long one.
 */
final class Walk {
  private static final String ASLEEP = "asleep";

  private final Turn turn;
  private final Calls calls;
  private final Failures failures;

  /** Whether the turn has run a step, so that a long one must wait for a later tick. */
  private boolean ranStep;

  private boolean called;
  private boolean yielded;

  Walk(Turn turn, Calls calls, Failures failures) {
    this.turn = turn;
    this.calls = calls;
    this.failures = failures;
  }

  boolean yielded() {
    return yielded;
  }

  /** Gives null if a checkpoint has ended the turn. Throws what a call threw. */
  @Nullable Ending run() throws Exception {
    List<Step> steps = turn.workflow().steps();
    for (int index = steps.indexOf(turn.step()); index < steps.size(); index++) {
      Step step = steps.get(index);
      if (position().isUnderWay() || calls.holds(step, step.when())) {
        Exit exit = visit(step);
        if (exit.endsTurn()) {
          return exit.ending();
        }
        ranStep = true;
      }
      move(position().arriveAt(index + 1 < steps.size() ? steps.get(index + 1).name() : null));
    }
    return Ending.finished(JobState.DONE, now(), null);
  }

  /** How work at a step stopped: the step is done, or the turn ends. */
  private record Exit(boolean endsTurn, @Nullable Ending ending) {
    static final Exit STEP_DONE = new Exit(false, null);
    static final Exit ALREADY_ENDED = new Exit(true, null);

    static Exit with(Ending ending) {
      return new Exit(true, ending);
    }
  }

  private Exit visit(Step step) throws Exception {
    if (step.body() instanceof Body.Sleep sleep) {
      return sleep(step, sleep);
    }
    if (step.isLong() && ranStep) {
      return Exit.with(Ending.waiting(Wait.TICK, now(), null));
    }
    turn.live().beginStep(step.name(), position().since() != null);
    for (boolean first = true; calls.holds(step, step.repeatWhile()); first = false) {
      Exit exit = beforeCall(step, first);
      if (exit == null) {
        exit = call(step);
      }
      if (exit != null) {
        return exit;
      }
    }
    return Exit.STEP_DONE;
  }

  private Exit sleep(Step step, Body.Sleep sleep) {
    if (ASLEEP.equals(position().cursor())) {
      return Exit.STEP_DONE;
    }
    Duration duration = Durations.parse(calls.text(step, sleep.duration()));
    move(position().movedTo(ASLEEP));
    return Exit.with(Ending.waiting(Wait.TIME, now().plus(duration), "sleeps"));
  }

  /** Checkpoints the last call, and gives null if there is to be another. */
  private @Nullable Exit beforeCall(Step step, boolean first) {
    if (failures.hasGivenUp(step)) {
      return Exit.with(failures.giveUp(step, position().error()));
    }
    if (called) {
      if (turn.mustStop()) {
        return Exit.with(Ending.ready(now()));
      }
      if (!first && !now().isBefore(turn.shareEnd())) {
        yielded = true;
        return Exit.with(Ending.ready(now()));
      }
      if (!turn.checkpoint()) {
        return Exit.ALREADY_ENDED;
      }
    }
    called = true;
    move(position().begun(now()));
    return null;
  }

  /** Gives null if the step is to be called again. */
  private @Nullable Exit call(Step step) throws Exception {
    Progress before = turn.live().progress();
    Call call = calls.prepare(step);
    Verdict verdict = calls.run(step, call);
    if (verdict.kind() == Verdict.Kind.FAIL) {
      return Exit.with(failures.forGood(step, turn.context().storable(verdict.reason())));
    }
    boolean changed = turn.ledger().accept(call) || turn.live().advancedSince(before);
    if (changed) {
      move(position().progressed());
    }
    return switch (verdict.kind()) {
      case DONE -> step.repeatWhile().isPresent() ? repeat(step, changed) : Exit.STEP_DONE;
      case REPEAT -> repeat(step, changed);
      case SUSPEND -> Exit.with(suspension(step, verdict));
      case FINISH_JOB -> {
        move(position().arriveAt(null));
        yield Exit.with(Ending.finished(JobState.DONE, now(), null));
      }
      case ABORT, FAIL -> {
        String reason = turn.context().storable(verdict.reason());
        turn.live().log().addNote("step " + step.name() + " aborted the job: " + reason);
        yield Exit.with(Ending.finished(JobState.ABORTED, now(), reason));
      }
    };
  }

  private @Nullable Exit repeat(Step step, boolean changed) {
    move(position().repeated(changed));
    if (step.breaker() > 0 && position().idleRepeats() >= step.breaker()) {
      return Exit.with(
          failures.attempt(
              step,
              "the circuit breaker tripped: "
                  + step.breaker()
                  + " repeats in a row changed neither data nor progress; suspend to wait for"
                  + " something, or set 'breaker' on the step"));
    }
    return null;
  }

  private Ending suspension(Step step, Verdict verdict) {
    Duration delay = verdict.delay();
    Instant until = delay != null ? now().plus(delay) : verdict.until();
    if (until == null || !until.isAfter(now())) {
      return Ending.waiting(Wait.TICK, now(), "step " + step.name() + " said \"not yet\"");
    }
    return Ending.waiting(
        Wait.TIME,
        failures.within(step, until.isAfter(Times.LATEST) ? Times.LATEST : until),
        "is suspended");
  }

  private Position position() {
    return turn.ledger().position();
  }

  private void move(Position position) {
    turn.ledger().moveTo(position);
  }

  private Instant now() {
    return turn.context().now();
  }
}
