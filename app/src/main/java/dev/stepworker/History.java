package dev.stepworker;

import dev.stepworker.internal.engine.Engine;
import dev.stepworker.model.LogPage;
import dev.stepworker.model.WorkflowHistory;
import java.util.List;

/** What has run, and how long it took. Get it from {@link Worker#history()}. Thread-safe. */
public final class History {
  private final Engine engine;

  History(Engine engine) {
    this.engine = engine;
  }

  /**
   * The latest runs of each workflow, by name: up to {@code runs} of each, from 1 to 1,000. It
   * leaves out a workflow that is gone and has not run for a week, and the jobs that deliver alerts
   * unless they have failed.
   */
  public List<WorkflowHistory> all(int runs) {
    return engine.history().all(runs);
  }

  /**
   * The latest runs of one workflow, which may be gone by now: up to {@code runs}, from 1 to 1,000.
   */
  public WorkflowHistory of(String workflow, int runs) {
    return engine.history().one(workflow, runs);
  }

  /**
   * As {@link Worker#log}, with only what one step has written, in all its attempts and runs. That
   * may be a {@code finally} step or an undo. A step that the job does not have is refused.
   */
  public LogPage stepLog(long id, String step, long position) {
    return engine.queries().log(id, step, position);
  }
}
