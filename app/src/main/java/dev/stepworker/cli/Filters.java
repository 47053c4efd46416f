package dev.stepworker.cli;

import dev.stepworker.Worker;
import dev.stepworker.api.BadInputException;
import dev.stepworker.model.JobFilter;
import java.util.List;

/** Turns options into a filter. */
final class Filters {
  private Filters() {}

  /** Adds the workflows. A name that neither a definition nor a job has is a typing error. */
  static JobFilter workflows(Worker worker, JobFilter jobs, List<String> names) {
    JobFilter filter = jobs;
    for (String name : names) {
      try {
        worker.workflow(name);
      } catch (BadInputException e) {
        if (worker.status(JobFilter.all().workflow(name), 1).jobs().isEmpty()) {
          throw e;
        }
      }
      filter = filter.workflow(name);
    }
    return filter;
  }
}
