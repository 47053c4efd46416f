package dev.stepworker.internal.engine.claim;

import static java.util.Objects.requireNonNull;

import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.core.JobLog;
import dev.stepworker.internal.engine.core.Notices;
import dev.stepworker.internal.engine.finish.CleanupNeeds;
import dev.stepworker.internal.engine.finish.JobFinisher;
import dev.stepworker.internal.engine.journal.Journal;
import dev.stepworker.internal.engine.position.GiveUpTime;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.claim.JobScope;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.model.TickOptions;
import java.util.List;
import java.util.Optional;

/**
 * Fails the jobs that are past their workflow's {@code give-up-after} while they wait. It goes by
 * what their last claim stored, so nothing that keeps a job from a turn keeps it from failing.
 */
public final class OverdueJobs {
  /** How many jobs one transaction fails. The tick starts other jobs between two batches. */
  private static final int BATCH = 100;

  private final EngineContext context;
  private final JobFinisher finisher;
  private final TickOptions options;
  private final JobScope scope;

  public OverdueJobs(
      EngineContext context, JobFinisher finisher, TickOptions options, JobScope scope) {
    this.scope = scope;
    this.context = context;
    this.finisher = finisher;
    this.options = options;
  }

  /** Fails a batch of them, and gives whether there were any. */
  public boolean failSome() {
    List<JobRow> seen = context.store().read(this::find);
    if (seen.isEmpty()) {
      return false;
    }
    // Loading a definition is too slow to do under the write lock.
    seen.forEach(new CleanupNeeds(context)::workflowOf);
    List<Optional<String>> notices =
        context
            .store()
            .write(tx -> find(tx).stream().map(job -> failUnlessStopped(tx, job)).toList());
    notices.forEach(notice -> notice.ifPresent(options.listener()::notice));
    return !notices.isEmpty();
  }

  private List<JobRow> find(Tx tx) {
    return tx.readyQueue().overdue(scope, context.now(), BATCH);
  }

  /** An ancestor that is earlier in the same batch has stopped its descendants. */
  private Optional<String> failUnlessStopped(Tx tx, JobRow found) {
    JobRow job = found.parent() == null ? found : tx.jobs().require(found.id());
    return job.state().isUnfinished() && !job.position().isCleaningUp()
        ? fail(tx, job)
        : Optional.empty();
  }

  /** Gives no notice for a job that has a clean-up, since the turn that finishes it does. */
  private Optional<String> fail(Tx tx, JobRow job) {
    String error =
        context.storable(
            GiveUpTime.error(requireNonNull(job.allowedTime()), job.position().error()));
    JobLog.storeNote(context, tx, job.id(), Journal.stepUnderWay(job), error);
    return finisher.fail(tx, job, error)
        ? Optional.of(Notices.failure(job.id(), job.workflow(), job.position().step(), error))
        : Optional.empty();
  }
}
