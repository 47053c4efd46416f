package dev.stepworker.internal.engine;

import dev.stepworker.internal.engine.claim.Recovery;
import dev.stepworker.internal.engine.core.Deferral;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.event.Subscriptions;
import dev.stepworker.internal.engine.match.EventMatcher;
import dev.stepworker.internal.engine.monitor.Monitors;
import dev.stepworker.internal.engine.owner.ClaimOwner;
import dev.stepworker.internal.engine.position.AwaitedChildren;
import dev.stepworker.internal.engine.query.JobQueries;
import dev.stepworker.internal.engine.step.WaitForRunner;
import dev.stepworker.internal.reason.NeedsPerson;
import dev.stepworker.internal.store.claim.JobScope;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.value.Deadline;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.TickOptions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/**
 * {@code worker run}: gives one job and its descendants turn after turn, or looks on while a tick
 * has them.
 */
final class ForegroundRun {
  private static final Duration POLL = Duration.ofMillis(200);

  private final EngineContext context;
  private final long id;
  private final CountDownLatch stop;
  private final Monitors monitors;

  ForegroundRun(EngineContext context, long id, CountDownLatch stop) {
    this.context = context;
    this.id = id;
    this.stop = stop;
    monitors = new Monitors(context);
  }

  /**
   * Returns when the job has finished, or when the worker is stopped. It also returns when the job
   * or a descendant needs a person, once the others have nothing to do right now.
   */
  void run() {
    try (monitors) {
      giveTurns();
      monitors.afterJobs();
    }
  }

  private void giveTurns() {
    try (ForegroundTicks ticks = new ForegroundTicks(context, this::isStopped)) {
      List<JobRow> family = family();
      while (!isStopped() && !Thread.currentThread().isInterrupted()) {
        boolean hadTurns = tick(ticks, family);
        family = family();
        JobRow job = family.get(0);
        // Only a tick without turns shows that no relative can start.
        boolean hasWork = hadTurns && job.hasChildren();
        if (ticks.leftStuckCall() || (ticks.areOver() && !canGoOn(job, hasWork))) {
          break;
        }
        if (!hadTurns) {
          pause(POLL);
        } else if (!hasWork && Deferral.isStalled(job.waitsFor(), job.reason())) {
          pause(ForegroundTicks.NOT_YET_PAUSE);
        }
        monitors.poll(false);
        matchEvents(family);
      }
      while (!ticks.areOver()) {
        ticks.awaitEnd(POLL);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /**
   * Starts a tick, and gives whether jobs had turns. For a family it returns when the budget is
   * over, even if a slow call goes on, so that another tick can start beside it.
   */
  private boolean tick(ForegroundTicks ticks, List<JobRow> family) throws InterruptedException {
    JobRow job = family.get(0);
    JobScope scope =
        job.hasChildren()
            ? JobScope.familyOf(id, ticks.endPause())
            : JobScope.of(JobFilter.id(id).workflow(job.workflow()));
    recover(job);
    Deadline budgetEnd = context.stopwatch().after(context.settings().budget());
    ticks.start(scope);
    while (!ticks.awaitEnd(POLL)) {
      monitors.poll(false);
      if (job.hasChildren() && !isStopped()) {
        if (budgetEnd.isReached()) {
          return true;
        }
        matchEvents(family());
      }
    }
    return ticks.takeGaveTurns();
  }

  private void recover(JobRow job) {
    Set<Long> claimed = new HashSet<>(Set.of(id));
    if (job.hasChildren()) {
      claimed.addAll(context.store().read(tx -> tx.children().claimedDescendants(job)));
    }
    new Recovery(context, TickOptions.defaults().listener()).of(claimed);
  }

  /** There may be no cron to match the events that a job waits for. */
  private void matchEvents(List<JobRow> family) {
    if (isStopped()
        || family.stream()
            .noneMatch(job -> WaitForRunner.needsMatching(job) && !AwaitedChildren.holdUp(job))) {
      return;
    }
    DefinitionResolver resolver = new DefinitionResolver(context, context.definitions());
    try (ClaimOwner owner = context.registry().newOwner();
        EventMatcher matcher =
            new EventMatcher(
                context,
                resolver,
                Subscriptions.current(context),
                owner,
                TickOptions.defaults().listener())) {
      if (matcher.hasWork()) {
        matcher.run(this::isStopped);
      }
    }
  }

  /** The job, followed by one of each sort of its unfinished descendants. */
  private List<JobRow> family() {
    return context
        .store()
        .read(
            tx -> {
              List<JobRow> jobs = new ArrayList<>(List.of(tx.jobs().require(id)));
              if (jobs.get(0).hasChildren()) {
                jobs.addAll(tx.families().typicalDescendants(id));
              }
              return jobs;
            });
  }

  private boolean canGoOn(JobRow job, boolean hasWork) {
    if (job.state() != JobState.PENDING) {
      return job.state() == JobState.RUNNING;
    }
    return hasWork
        || new JobQueries(context)
            .holds(id).stream().noneMatch(held -> held.hold() instanceof NeedsPerson);
  }

  private void pause(Duration duration) throws InterruptedException {
    stop.await(duration.toMillis(), TimeUnit.MILLISECONDS);
  }

  private boolean isStopped() {
    return stop.getCount() == 0;
  }
}
