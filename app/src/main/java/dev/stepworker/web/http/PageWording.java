package dev.stepworker.web.http;

import dev.stepworker.internal.reason.Remedy;
import dev.stepworker.internal.reason.Wording;
import java.time.Instant;
import java.util.function.Function;

/**
 * The wording of reasons on the page.
 *
 * @param times gives a time in the viewer's zone
 */
record PageWording(Function<Instant, String> times) implements Wording {
  @Override
  public String time(Instant time) {
    return times.apply(time);
  }

  /** The page names the same command as the terminal. */
  @Override
  public String howTo(Remedy remedy) {
    return remedy.command();
  }

  @Override
  public String pausedUntilResumed(long jobId) {
    return "paused until someone resumes it";
  }
}
