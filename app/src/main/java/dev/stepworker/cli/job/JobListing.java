package dev.stepworker.cli.job;

import dev.stepworker.Worker;
import dev.stepworker.internal.config.MessageWorkflows;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.model.Status;
import java.util.ArrayList;
import java.util.List;

/**
 * The jobs that {@code status} lists as text. Those that have delivered an alert are left out
 * unless the filter asks for them, since there may be several for each job of the user's.
 *
 * @param sentMessages how many were left out on the way to the oldest of {@code jobs}
 */
record JobListing(Status status, List<JobView> jobs, int sentMessages) {
  /** Bounds the search where nearly all jobs are messages. */
  private static final int MOST_PAGES = 20;

  static JobListing of(Worker worker, JobFilter filter, int limit) {
    Status status = worker.status(filter, limit);
    if (limit == 0 || !filter.tags().isEmpty() || !filter.workflows().isEmpty()) {
      return new JobListing(status, status.jobs(), 0);
    }
    List<JobView> jobs = new ArrayList<>();
    int sent = 0;
    List<JobView> page = status.jobs();
    for (int pages = 1; ; pages++) {
      for (int i = 0; i < page.size() && jobs.size() < limit; i++) {
        JobView job = page.get(i);
        if (job.state() == JobState.DONE && MessageWorkflows.is(job.workflow())) {
          sent++;
        } else {
          jobs.add(job);
        }
      }
      if (jobs.size() == limit || page.size() < limit || pages == MOST_PAGES) {
        return new JobListing(status, jobs, sent);
      }
      page = worker.jobs(filter.idBelow(page.get(limit - 1).id()), limit);
    }
  }

  /** Says what the list lacks of the {@code total} that the counts have. */
  List<String> omissions(long total) {
    List<String> lines = new ArrayList<>();
    int seen = jobs.size() + sentMessages;
    if (seen > 0 && total > seen) {
      lines.add("The newest " + seen + " of " + total + "; --limit shows more.");
    }
    if (sentMessages > 0) {
      lines.add(
          "Not listed, but counted as done: "
              + Texts.count(sentMessages, "sent alert")
              + ". To see them: --tag notify");
    }
    return lines;
  }
}
