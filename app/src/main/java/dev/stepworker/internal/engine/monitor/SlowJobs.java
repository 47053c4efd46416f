package dev.stepworker.internal.engine.monitor;

import dev.stepworker.internal.config.WorkerEvents;
import dev.stepworker.internal.engine.alert.Alerts;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.event.Subscriptions;
import dev.stepworker.internal.engine.journal.Cleanup;
import dev.stepworker.internal.engine.journal.Journal;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.monitor.SlowDeadlines;
import dev.stepworker.internal.value.Durations;
import dev.stepworker.internal.value.Times;
import dev.stepworker.model.TickListener;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Emits {@code job.slow}. It goes by the time that a job's last claim stored, so it finds a job
 * that waits just as one that is in a call. The event commits with the job's mark, and so comes
 * once.
 */
final class SlowJobs implements PeriodicCheck {
  private static final int BATCH = 100;

  /** More would hold up the tick's thread. The rest stays due. */
  private static final int MOST_BATCHES = 10;

  /** How long a job is left to the workers that have its workflow, and so know its notify. */
  private static final Duration LEFT_TO_OTHERS = Duration.ofMinutes(5);

  private final EngineContext context;
  private final TickListener listener;

  SlowJobs(EngineContext context, TickListener listener) {
    this.context = context;
    this.listener = listener;
  }

  @Override
  public Optional<Instant> nextDue(Tx tx) {
    return tx.slowDeadlines().earliest();
  }

  @Override
  public void run() {
    Alerts alerts = new Alerts(context, Subscriptions.current(context));
    for (int batch = 0; batch < MOST_BATCHES; batch++) {
      List<Optional<String>> notices =
          context
              .store()
              .write(
                  tx ->
                      tx.slowDeadlines().lockPassed(context.now(), BATCH).stream()
                          .filter(this::isForThisWorker)
                          .map(passed -> report(tx, alerts, passed))
                          .toList());
      notices.forEach(notice -> notice.ifPresent(listener::notice));
      if (notices.size() < BATCH) {
        return;
      }
    }
  }

  private boolean isForThisWorker(SlowDeadlines.Passed passed) {
    return !context.definitions().lacks(passed.workflow())
        || !context.now().isBefore(passed.slowAt().plus(LEFT_TO_OTHERS));
  }

  private static Optional<String> report(Tx tx, Alerts alerts, SlowDeadlines.Passed passed) {
    tx.slowDeadlines().markSlow(passed.jobId());
    JobRow job = tx.jobs().require(passed.jobId());
    Cleanup cleanup = Journal.orEmpty(job).cleanup();
    if (cleanup != null && cleanup.endedAs() != null) {
      // The job has ended before, and was opened again only for its clean-up.
      return Optional.empty();
    }
    String limit = Durations.format(passed.limit());
    alerts.raise(
        tx,
        WorkerEvents.JOB_SLOW,
        job,
        Map.of("started_at", Times.utc(passed.from()), "slow_after", limit));
    return Optional.of(
        "job %s (%s) is slow: it is unfinished after %s (see: worker status %s)"
            .formatted(job.id(), job.workflow(), limit, job.id()));
  }
}
