package dev.stepworker.internal.engine.checkpoint;

import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.core.JobLog;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.job.JobLogs;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.model.Progress;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** What a running job shows of itself between checkpoints: log, message, progress. Thread-safe. */
public final class ProgressReporter {
  private final EngineContext context;
  private final long jobId;
  private final long owner;
  private final JobLog log;
  private @Nullable String message;
  private @Nullable Progress progress;
  private boolean changed;
  private Duration workingSince;
  private Duration workedBefore = Duration.ZERO;

  public ProgressReporter(EngineContext context, JobRow job, long owner) {
    this.context = context;
    this.owner = owner;
    jobId = job.id();
    message = job.message();
    progress = job.progress();
    log = new JobLog(context);
    workingSince = context.stopwatch().read();
  }

  public JobLog log() {
    return log;
  }

  /** Before a step's first call in this turn. */
  public synchronized void beginStep(String title, boolean resumed) {
    log.beginStep(title);
    workingSince = context.stopwatch().read();
    workedBefore = resumed && progress != null ? progress.worked() : Duration.ZERO;
  }

  public synchronized void message(String text) {
    message = context.storableLine(text);
    changed = true;
  }

  synchronized @Nullable String message() {
    return message;
  }

  public synchronized void progress(long done, @Nullable Long total, long failed, long skipped) {
    progress =
        new Progress(
            done,
            total,
            failed,
            workedBefore.plus(context.stopwatch().read().minus(workingSince).abs()),
            skipped);
    changed = true;
  }

  public synchronized @Nullable Progress progress() {
    return progress;
  }

  /** Whether the counts differ from an earlier progress. */
  public synchronized boolean advancedSince(@Nullable Progress before) {
    return progress != null
        && (before == null
            || progress.done() != before.done()
            || progress.failed() != before.failed()
            || !Objects.equals(progress.total(), before.total()));
  }

  /** Forgets the message, and the log as far as it is not stored yet. */
  public synchronized void dropUnstored() {
    message = null;
    log.drain();
  }

  public synchronized boolean hasNews() {
    return changed || !log.isEmpty();
  }

  public synchronized void store(Tx tx) {
    if (changed) {
      changed = false;
      tx.onRollback(this::markChanged);
      tx.checkpoints().report(jobId, owner, message, progress);
    }
    storeLog(tx);
  }

  private synchronized void markChanged() {
    changed = true;
  }

  /** The log is drained inside the transaction, so that its chunks are stored in order. */
  void storeLog(Tx tx) {
    storeLogIf(tx, () -> tx.claims().held(jobId, owner).isPresent());
  }

  /** For a transaction that has just written the job's row, and may have given up the claim. */
  void storeLogAfterCheckpoint(Tx tx) {
    storeLogIf(tx, () -> true);
  }

  private void storeLogIf(Tx tx, BooleanSupplier ownsJob) {
    if (!log.isEmpty()) {
      List<JobLogs.Chunk> chunks = log.drain();
      tx.onRollback(() -> log.putBack(chunks));
      if (ownsJob.getAsBoolean()) {
        tx.logs().append(jobId, chunks);
      }
    }
  }
}
