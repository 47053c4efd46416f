package dev.stepworker.internal.engine;

import dev.stepworker.api.BadInputException;
import dev.stepworker.model.JobFilter;

/** Catches the typing errors in a filter. */
final class JobFilterCheck {
  private JobFilterCheck() {}

  /** Refuses a workflow that neither a definition nor a job has. */
  static void check(EngineContext context, JobFilter filter) {
    for (String name : filter.workflows()) {
      try {
        new DefinitionResolver(context, context.definitions()).workflow(name);
      } catch (BadInputException e) {
        JobFilter its = JobFilter.all().workflow(name);
        if (context.store().read(tx -> tx.jobSearch().newest(its, 1)).isEmpty()) {
          throw e;
        }
      }
    }
  }
}
