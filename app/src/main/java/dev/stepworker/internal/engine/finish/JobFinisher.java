package dev.stepworker.internal.engine.finish;

import dev.stepworker.internal.engine.alert.Alerts;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.event.Subscriptions;
import dev.stepworker.internal.engine.journal.Cleanup;
import dev.stepworker.internal.engine.journal.CleanupPart;
import dev.stepworker.internal.engine.journal.JobEnding;
import dev.stepworker.internal.engine.journal.Journal;
import dev.stepworker.internal.engine.journal.StepOutcome;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.claim.TurnResult;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.Position;
import dev.stepworker.model.JobState;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The one place where a job ends: by its own turn, by a person's abort, or by a failure outside any
 * turn. Only a turn can run steps, so in the last two cases a job that has a clean-up is left
 * pending for it. Whatever must happen whenever a job ends belongs in {@link #finished}.
 */
public final class JobFinisher {
  private final EngineContext context;
  private final Alerts alerts;
  private final CleanupNeeds needs;

  public JobFinisher(EngineContext context, Subscriptions subscriptions) {
    this.context = context;
    alerts = new Alerts(context, subscriptions);
    needs = new CleanupNeeds(context);
  }

  /**
   * What the last checkpoint of a turn stores when it ends its job. The checkpoint's transaction
   * must then call {@link #finished}.
   */
  public static TurnResult resultOf(JobState state, @Nullable String reason, Instant now) {
    return TurnResult.finished(state, now, reason);
  }

  /** Aborts a job for a person, after its clean-up. If it is running, its worker ends its call. */
  public void abort(Tx tx, JobRow job, String reason) {
    headFor(tx, job, Cleanup.before(new JobEnding(JobState.ABORTED, job.position(), reason)));
  }

  /**
   * The same with the undos. The job may be aborted already, or be waiting for its {@code finally}.
   */
  public void abortAndUndo(Tx tx, JobRow job, String reason) {
    Cleanup earlier = job.position().isCleaningUp() ? Journal.of(job).requireCleanup() : null;
    // A job whose finally step has failed stands with that step's error.
    Cleanup last = job.state() == JobState.FAILED ? Journal.of(job).cleanup() : earlier;
    Position stopped = last == null ? job.position() : last.heading().position();
    if (job.hasChildren()) {
      descendantsOf(tx, job).undoAborted();
    }
    JobState endedAs =
        earlier != null ? earlier.endedAs() : job.state().isUnfinished() ? null : job.state();
    headFor(
        tx,
        job,
        Cleanup.before(new JobEnding(JobState.ABORTED, stopped, reason))
            .withUndos()
            .afterEndingAs(endedAs));
  }

  /** Aborts an unfinished job at once, and leaves out whatever is left of its clean-up. */
  public void abortWithoutCleanup(Tx tx, JobRow job, String reason) {
    if (job.hasChildren()) {
      descendantsOf(tx, job).stopWithoutCleanup();
    }
    if (!job.position().isCleaningUp()) {
      finish(tx, job, new JobEnding(JobState.ABORTED, job.position(), reason), null);
      return;
    }
    Journal journal = Journal.orEmpty(job);
    Cleanup cleanup = journal.cleanup();
    if (cleanup == null) {
      // The journal is damaged, and with it the step at which the job had stopped.
      Position unknown = job.position().arriveAt("finally");
      finish(tx, job, new JobEnding(JobState.ABORTED, unknown, reason), null);
      return;
    }
    Position stopped =
        cleanup.stoppedAt(cleanup.current().map(CleanupPart::name).orElse("finally"));
    finish(
        tx,
        job,
        new JobEnding(JobState.ABORTED, stopped, reason),
        journal.withCleanup(cleanup.asGivenUp()));
  }

  /**
   * Fails a job that no turn is working on, after its clean-up. If it is in its clean-up, this
   * fails the part that is under way, and the rest still runs.
   *
   * @return whether the job is finished by that, and not left for a tick to clean up
   */
  public boolean fail(Tx tx, JobRow job, String error) {
    if (!job.position().isCleaningUp()) {
      return headFor(
          tx,
          job,
          Cleanup.before(new JobEnding(JobState.FAILED, job.position().withError(error), error)));
    }
    Journal journal = Journal.of(job);
    Cleanup cleanup = journal.requireCleanup();
    boolean inPart = cleanup.current().isPresent();
    boolean triesWithoutSetup = !inPart && !cleanup.skipsSetup();
    Journal failed =
        (inPart ? journal : journal.beginPart(CleanupPart.begun(CleanupPart.SETUP, null)))
            .endPart(StepOutcome.FAILED, error, triesWithoutSetup);
    if (inPart || triesWithoutSetup) {
      tx.endings().sendToCleanup(job.id(), failed.toText(), context.now());
      return false;
    }
    // Even without the setup hook the turns do not get as far as a part, so no other one would.
    finish(tx, job, failed.requireCleanup().ending(), failed);
    return true;
  }

  /** For a job whose own turn has sent it into this clean-up. */
  public void stopDescendants(Tx tx, JobRow job, Cleanup cleanup) {
    descendantsOf(tx, job).stopBefore(cleanup);
  }

  /** For a job that goes on without the children which its step at that position waits for. */
  public void stopAwaitedChildren(Tx tx, JobRow job, Position position) {
    descendantsOf(tx, job).stopAwaited(position);
  }

  private DescendantStopper descendantsOf(Tx tx, JobRow job) {
    return new DescendantStopper(this, needs, tx, job);
  }

  /**
   * Gives whether the job is finished at once, since neither it nor a descendant has to clean up.
   */
  private boolean headFor(Tx tx, JobRow job, Cleanup cleanup) {
    if (job.hasChildren()) {
      stopDescendants(tx, job, cleanup);
    }
    Optional<Journal> journal = needs.journalWith(tx, job, cleanup);
    if (journal.isPresent()) {
      tx.lockWaiters().reconsider(job);
      tx.endings().sendToCleanup(job.id(), journal.get().toText(), context.now());
    } else {
      finish(tx, job, cleanup.heading(), null);
    }
    return journal.isEmpty();
  }

  /** A null journal leaves the stored one as it is. */
  private void finish(Tx tx, JobRow job, JobEnding ending, @Nullable Journal journal) {
    tx.endings()
        .finish(job.id(), ending.state(), ending.position(), ending.reason(), context.now());
    if (journal != null) {
      tx.jobs().setJournal(job.id(), journal.toText(), journal.needsRetry());
    }
    finished(tx, job, ending.state(), true);
  }

  /**
   * Runs in the transaction that has finished the job. It passes the job's locks on, wakes its
   * parent, counts it for alerts, and emits {@code job.done} or its kin.
   *
   * @param before the job as it was read before it ended
   * @param mayHaveFailedItems false spares a job that is done the look for them
   */
  public void finished(Tx tx, JobRow before, JobState state, boolean mayHaveFailedItems) {
    tx.lockWaiters().reconsider(before);
    tx.children().wakeAncestor(before.ancestors(), context.now());
    boolean hasFailedItems =
        state == JobState.DONE
            && mayHaveFailedItems
            && !tx.items().failedCounts(before.id()).isEmpty();
    alerts.jobEnded(tx, before, state, hasFailedItems);
    context.pings().ended(tx, before, state == JobState.DONE && !hasFailedItems);
  }
}
