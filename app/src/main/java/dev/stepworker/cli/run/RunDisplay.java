package dev.stepworker.cli.run;

import dev.stepworker.model.JobView;
import java.time.Instant;

/** Shows a job while {@code run} drives it. */
interface RunDisplay {
  /** More of the log; it may end in the middle of a line. */
  void log(String text);

  /** The job as it stands now. */
  void update(JobView job, Instant now);

  /** Leaves the cursor at the start of an empty line. */
  void end();
}
