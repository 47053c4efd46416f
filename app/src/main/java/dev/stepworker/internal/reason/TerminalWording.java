package dev.stepworker.internal.reason;

import dev.stepworker.model.Cause;
import dev.stepworker.model.ControlResult;
import java.time.Instant;
import java.util.function.Function;

/**
 * The wording of the command line, which gives commands to paste. The public API and JSON carry the
 * same texts.
 *
 * @param times gives a time in the home's zone, such as {@code 2027-03-01 10:00:00 (in 5m)}
 */
public record TerminalWording(Function<Instant, String> times) implements Wording {
  @Override
  public String time(Instant time) {
    return times.apply(time);
  }

  @Override
  public String howTo(Remedy remedy) {
    return remedy.command();
  }

  @Override
  public String pausedUntilResumed(long jobId) {
    return "paused until: " + howTo(new Remedy.Resume(jobId));
  }

  /** The hold as the public API gives it. */
  public Cause cause(JobHold held) {
    Hold hold = held.hold();
    return new Cause(
        held.jobId(),
        hold.kind(),
        held.text(this),
        hold.clearsAt().orElse(null),
        hold.remedy().map(Remedy::command).orElse(null));
  }

  /** The outcome as the public API gives it. */
  public ControlResult result(ControlOutcome outcome) {
    return new ControlResult(outcome.changed(), outcome.refusedIn(this), outcome.stillStopping());
  }
}
