package dev.stepworker.internal.engine.query;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.model.JobFilter;

/** Catches the typing errors in a filter. */
public final class JobFilterCheck {
  private JobFilterCheck() {}

  /** Refuses a workflow that neither a definition nor a job has. */
  public static void check(EngineContext context, JobFilter filter) {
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
