package dev.stepworker.internal.engine.checkpoint;

import dev.stepworker.internal.engine.claim.Claimer;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.core.JobData;
import dev.stepworker.internal.engine.core.Scopes;
import dev.stepworker.internal.engine.finish.JobFinisher;
import dev.stepworker.internal.engine.journal.Journal;
import dev.stepworker.internal.engine.journal.JournalTimes;
import dev.stepworker.internal.engine.owner.ClaimOwner;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.claim.BatchCheckpoints;
import dev.stepworker.internal.store.claim.Checkpoint;
import dev.stepworker.internal.store.claim.TurnResult;
import dev.stepworker.internal.store.job.JobRow;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Writes a turn's buffer to the database, each checkpoint in one transaction. */
public final class CheckpointWriter {
  private final EngineContext context;
  private final Committer committer;
  private final JobFinisher finisher;
  private final ClaimOwner owner;
  private final Claimer.Claim claim;
  private final CheckpointBuffer buffer;
  private final ProgressReporter reporter;
  private final WorkClock clock;
  private boolean released;
  private boolean besideCalls;
  private @Nullable Long lostAtMillis;
  private Optional<Claimer.Claim> next = Optional.empty();

  public CheckpointWriter(
      EngineContext context,
      Committer committer,
      JobFinisher finisher,
      ClaimOwner owner,
      Claimer.Claim claim,
      CheckpointBuffer buffer,
      ProgressReporter reporter,
      WorkClock clock) {
    this.clock = clock;
    this.context = context;
    this.committer = committer;
    this.finisher = finisher;
    this.owner = owner;
    this.claim = claim;
    this.buffer = buffer;
    this.reporter = reporter;
  }

  /** As {@link #save()}, but a request to pause does not end the turn. */
  public SaveResult saveBesideCalls() {
    besideCalls = true;
    try {
      return save();
    } finally {
      besideCalls = false;
    }
  }

  /** Stores a checkpoint in the middle of the turn. */
  public SaveResult save() {
    return save(checkpoint(claim.job().title(), null), false);
  }

  /**
   * Stores the turn's last checkpoint.
   *
   * @param release whether the same transaction gives up the claim, and claims the place's next job
   */
  public SaveResult saveLast(TurnResult result, boolean release) {
    return save(checkpoint(title(), result), release);
  }

  /**
   * Gives up the claim, unless the last checkpoint has done so.
   *
   * @param cleansUp whether the place keeps a job that was aborted meanwhile, to run its clean-up
   * @param eager whether this tick may give that clean-up further turns
   */
  public void release(boolean wantsNextJob, boolean cleansUp, boolean eager) {
    if (released) {
      return;
    }
    Committer.Committed<Optional<JobRow>> committed =
        committer.commit(
            tx -> {
              reporter.storeLog(tx);
              storeAbortedWork(tx);
              Optional<JobRow> kept =
                  cleansUp
                      ? tx.claims().keepForCleanup(buffer.jobId(), owner.id(), eager)
                      : Optional.empty();
              if (kept.isEmpty()) {
                tx.claims().release(buffer.jobId(), owner.id(), context.now());
              }
              return kept;
            },
            kept -> wantsNextJob && kept.isEmpty());
    next =
        committed.result().map(job -> new Claimer.Claim(job, claim.workflow())).or(committed::next);
    released = true;
  }

  /** An abort discards the turn's last checkpoint, but the time that it took was still spent. */
  private void storeAbortedWork(Tx tx) {
    Long millis = lostAtMillis;
    if (millis != null && tx.claims().held(buffer.jobId(), owner.id()).isPresent()) {
      JobRow job = tx.jobs().require(buffer.jobId());
      Journal timed = JournalTimes.withAbortedWork(job, claim.workflow(), buffer.journal(), millis);
      String journal = timed.equals(Journal.orEmpty(job)) ? null : timed.toText();
      tx.checkpoints().saveTimes(job.id(), owner.id(), millis, journal);
    }
  }

  /** The job that was claimed for this place when this one was released. */
  public Optional<Claimer.Claim> nextJob() {
    return next;
  }

  private String title() {
    JobRow job = claim.job();
    return buffer.needsNewTitle()
        ? Scopes.title(
            context,
            claim.workflow(),
            () -> Scopes.job(job, buffer.position()),
            new JobData(buffer.snapshot().data()),
            job.title())
        : job.title();
  }

  private Checkpoint checkpoint(String title, @Nullable TurnResult result) {
    return new Checkpoint(
        buffer.jobId(),
        buffer.position(),
        buffer.unsavedData().orElse(null),
        title,
        reporter.message(),
        reporter.progress(),
        clock.millis(),
        buffer.unsavedJournal().orElse(null),
        owesCleanup(result),
        result);
  }

  private boolean owesCleanup(@Nullable TurnResult result) {
    if (result != null && !result.state().isUnfinished()) {
      return buffer.journal().needsRetry();
    }
    return buffer.position().isCleaningUp() || !claim.workflow().onEnd().isEmpty();
  }

  private SaveResult save(Checkpoint checkpoint, boolean release) {
    context
        .hooks()
        .saving(claim.job(), checkpoint.position(), checkpoint.turnResult(), owner.folder());
    Committer.Committed<SaveResult> committed = commit(checkpoint, release);
    SaveResult saved = committed.result();
    released = release && saved instanceof SaveResult.Ended;
    next = committed.next();
    if (saved instanceof SaveResult.Lost) {
      lostAtMillis = checkpoint.workedMillis();
    }
    if (saved instanceof SaveResult.Refused) {
      buffer.rollBack();
    } else {
      buffer.clear();
    }
    return saved;
  }

  private Committer.Committed<SaveResult> commit(Checkpoint checkpoint, boolean release) {
    // A last checkpoint that changes only the job's row can share one statement with others.
    boolean rowOnly = release && buffer.unsavedEffects().isEmpty();
    try {
      return committer.commit(
          sharedRow(),
          // Each try of the transaction checks anew for log lines to store, since a try that
          // fails puts its lines back into the log.
          () ->
              rowOnly && reporter.log().isEmpty()
                  ? Optional.of(new BatchCheckpoints.Last(checkpoint, owner.id()))
                  : Optional.empty(),
          (tx, inBatch) ->
              inBatch ? finishIfEnded(tx, stored(checkpoint)) : write(tx, checkpoint, release),
          saved -> release && saved instanceof SaveResult.Ended);
    } catch (RuntimeException e) {
      if (!context.store().isRefusal(e)) {
        throw e;
      }
      return new Committer.Committed<>(new SaveResult.Refused(e), Optional.empty());
    }
  }

  /**
   * The job whose row other checkpoints may lock too, or 0 for none. A child's ending locks its
   * parent's row.
   */
  private long sharedRow() {
    JobRow job = claim.job();
    if (job.hasChildren()) {
      return job.id();
    }
    return job.parent() == null ? 0 : job.parent().id();
  }

  private SaveResult write(Tx tx, Checkpoint checkpoint, boolean release) {
    reporter.storeLog(tx);
    List<Effect> effects = buffer.unsavedEffects();
    if (effects.isEmpty()) {
      return finishIfEnded(tx, writeRow(tx, checkpoint, release));
    }
    // An effect that fails must undo this checkpoint, and no other in the same transaction.
    List<SaveResult> saved = new ArrayList<>();
    Optional<Throwable> failure =
        tx.attempt(
            () -> {
              saved.add(writeRow(tx, checkpoint, release));
              if (!(saved.get(0) instanceof SaveResult.Lost)) {
                for (Effect effect : effects) {
                  effect.apply(tx);
                }
                if (release) {
                  // No later write of this turn could store what a callback has logged.
                  reporter.storeLogAfterCheckpoint(tx);
                }
              }
              // After the effects, since they may hold the last of the job's failed items.
              finishIfEnded(tx, saved.get(0));
            });
    return failure.isPresent() ? new SaveResult.Refused(failure.get()) : saved.get(0);
  }

  private SaveResult writeRow(Tx tx, Checkpoint checkpoint, boolean release) {
    if (besideCalls) {
      return tx.checkpoints()
          .saveBeforePause(checkpoint, owner.id())
          .<SaveResult>map(
              pausing -> pausing ? new SaveResult.PauseRequested() : new SaveResult.Stored())
          .orElseGet(SaveResult.Lost::new);
    }
    Optional<Checkpoint> written =
        tx.checkpoints().save(checkpoint, owner.id(), release, context.now());
    if (checkpoint.turnResult() == null && written.map(Checkpoint::turnResult).isPresent()) {
      // A pause has ended the turn, before the call that this checkpoint announces.
      buffer
          .journalWithoutCall()
          .ifPresent(
              journal ->
                  tx.jobs().setJournal(buffer.jobId(), journal.toText(), checkpoint.owesCleanup()));
    }
    return written.isEmpty() ? new SaveResult.Lost() : stored(written.get());
  }

  private static SaveResult stored(Checkpoint checkpoint) {
    TurnResult result = checkpoint.turnResult();
    return result == null ? new SaveResult.Stored() : new SaveResult.Ended(result);
  }

  private SaveResult finishIfEnded(Tx tx, SaveResult saved) {
    if (saved instanceof SaveResult.Ended ended && !ended.result().state().isUnfinished()) {
      finisher.finished(tx, claim.job(), ended.result().state(), buffer.mayHaveFailedItems());
    }
    return saved;
  }
}
