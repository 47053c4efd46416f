package dev.stepworker.cli.run;

import dev.stepworker.internal.view.FamilyTree;
import dev.stepworker.internal.view.JobFormatter;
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

  /** What to say beside the job's step. A parent's reason changes with each child that ends. */
  static String note(JobView job) {
    return FamilyTree.hasUnfinishedChildren(job)
        ? "children: " + FamilyTree.counts(job.children())
        : JobFormatter.note(job);
  }
}
