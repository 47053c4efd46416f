package dev.stepworker.internal.engine.finish;

import dev.stepworker.internal.engine.journal.Cleanup;
import dev.stepworker.internal.engine.journal.JobEnding;
import dev.stepworker.internal.engine.position.AwaitedChildren;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.Position;
import dev.stepworker.model.JobState;
import java.util.function.Consumer;

/** Passes a job's abort or failure on to its descendants. */
record DescendantStopper(JobFinisher finisher, CleanupNeeds needs, Tx tx, JobRow ancestor) {
  /** Aborts those that are unfinished, with their undos if the ancestor's clean-up has undos. */
  void stopBefore(Cleanup cleanup) {
    String reason = reason(cleanup.heading());
    forEachUnfinished(job -> abort(job, reason, cleanup.undoes()));
  }

  void stopWithoutCleanup() {
    forEachUnfinished(job -> finisher.abortWithoutCleanup(tx, job, name() + " was aborted"));
  }

  /** Aborts the children that the step at this position waits for, with their undos. */
  void stopAwaited(Position position) {
    for (JobRow child : AwaitedChildren.rows(tx, ancestor.id(), position)) {
      if (child.state().isUnfinished()) {
        abort(child, name() + " gave up waiting for it", true);
      }
    }
  }

  /** Adds their undos to the children that an earlier abort has reached. */
  void undoAborted() {
    for (JobRow child : needs.childrenToUndo(tx, ancestor)) {
      finisher.abortAndUndo(tx, child, name() + " was aborted");
    }
  }

  private void abort(JobRow job, String reason, boolean undoes) {
    if (job.position().isCleaningUp()) {
      return;
    }
    if (undoes) {
      finisher.abortAndUndo(tx, job, reason);
    } else {
      finisher.abort(tx, job, reason);
    }
  }

  /** Each is read anew, since stopping one also stops those below it. */
  private void forEachUnfinished(Consumer<JobRow> stop) {
    for (long id : tx.children().unfinishedDescendants(ancestor)) {
      tx.jobs().findForChange(id).filter(job -> job.state().isUnfinished()).ifPresent(stop);
    }
  }

  private String reason(JobEnding ending) {
    return name() + (ending.state() == JobState.FAILED ? " failed" : " was aborted");
  }

  private String name() {
    return "job " + ancestor.id() + ", which it is a part of,";
  }
}
