package dev.stepworker.api;

import static java.util.Objects.requireNonNull;

import dev.stepworker.internal.outcome.Opaque;
import dev.stepworker.internal.outcome.Verdict;
import dev.stepworker.internal.outcome.Verdict.Kind;
import java.time.Duration;
import java.time.Instant;

/** How a call ends. Immutable. To have a call retried, throw an exception instead. */
public final class Outcome extends Opaque {
  private static final Outcome DONE = new Outcome(Verdict.of(Kind.DONE, ""));
  private static final Outcome REPEAT = new Outcome(Verdict.of(Kind.REPEAT, ""));

  private Outcome(Verdict verdict) {
    super(verdict);
  }

  /** Goes on to the next step. */
  public static Outcome done() {
    return DONE;
  }

  /** Checkpoints, and calls the step again now if time is left. */
  public static Outcome repeat() {
    return REPEAT;
  }

  /** Checkpoints, and calls the step again in a later tick. */
  public static Outcome suspend() {
    return new Outcome(Verdict.of(Kind.SUSPEND, ""));
  }

  /** Checkpoints, and calls the step again in the first tick after {@code delay}. */
  public static Outcome suspendFor(Duration delay) {
    return new Outcome(
        new Verdict(Kind.SUSPEND, "", Require.notNegative("the delay", delay), null));
  }

  /** Checkpoints, and calls the step again in the first tick after {@code time}. */
  public static Outcome suspendUntil(Instant time) {
    return new Outcome(new Verdict(Kind.SUSPEND, "", null, requireNonNull(time)));
  }

  /** Ends the whole job as done, leaving out the remaining steps. */
  public static Outcome finishJob() {
    return new Outcome(Verdict.of(Kind.FINISH_JOB, ""));
  }

  /** Fails the job now, without retries. The call's changes are dropped. */
  public static Outcome fail(String reason) {
    return new Outcome(Verdict.of(Kind.FAIL, requireNonNull(reason)));
  }

  /** Checkpoints, and stops the job at this step until a person resumes it. */
  public static Outcome abort(String reason) {
    return new Outcome(Verdict.of(Kind.ABORT, requireNonNull(reason)));
  }

  @Override
  public String toString() {
    return Verdict.inside(this).kind().toString();
  }
}
