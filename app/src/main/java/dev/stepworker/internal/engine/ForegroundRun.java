package dev.stepworker.internal.engine;

import dev.stepworker.internal.engine.claim.Recovery;
import dev.stepworker.internal.engine.core.Deferral;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.event.Subscriptions;
import dev.stepworker.internal.engine.match.EventMatcher;
import dev.stepworker.internal.engine.owner.ClaimOwner;
import dev.stepworker.internal.engine.query.JobQueries;
import dev.stepworker.internal.engine.step.WaitForRunner;
import dev.stepworker.internal.engine.tick.Tick;
import dev.stepworker.internal.reason.NeedsPerson;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.TickOptions;
import dev.stepworker.model.TickResult;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** {@code worker run}: gives one job turn after turn, or looks on while a tick has it. */
final class ForegroundRun {
  private static final Duration POLL = Duration.ofMillis(200);
  private static final Duration NOT_YET_PAUSE = Duration.ofSeconds(1);

  private final EngineContext context;
  private final long id;
  private final CountDownLatch stop;

  ForegroundRun(EngineContext context, long id, CountDownLatch stop) {
    this.context = context;
    this.id = id;
    this.stop = stop;
  }

  /** Returns when the job has finished or needs a person, or when the worker is stopped. */
  void run() {
    TickOptions options =
        TickOptions.defaults().filter(JobFilter.id(id).workflow(job().workflow()));
    boolean awaitsEvent = false;
    while (!isStopped() && !Thread.currentThread().isInterrupted()) {
      TickResult result = tick(options, awaitsEvent);
      JobRow job = job();
      awaitsEvent = WaitForRunner.needsMatching(job);
      if (!result.stuck().isEmpty() || !canGoOn(job)) {
        break;
      }
      if (result.turns() == 0) {
        pause(POLL);
      } else if (Deferral.isStalled(job.waitsFor(), job.reason())) {
        pause(NOT_YET_PAUSE);
      }
    }
  }

  private TickResult tick(TickOptions options, boolean awaitsEvent) {
    try (ClaimOwner owner = context.registry().newOwner()) {
      new Recovery(context, options.listener()).of(Set.of(id));
      DefinitionResolver resolver = new DefinitionResolver(context, context.definitions());
      Subscriptions subscriptions = Subscriptions.current(context);
      if (awaitsEvent) {
        // There may be no cron to match the events.
        try (EventMatcher matcher =
            new EventMatcher(context, resolver, subscriptions, owner, options.listener())) {
          if (matcher.hasWork()) {
            matcher.run(this::isStopped);
          }
        }
      }
      Tick.JobSource noNewJobs = (idle, budget) -> false;
      return new Tick(context, resolver, subscriptions, owner, options, this::isStopped, noNewJobs)
          .run(false);
    }
  }

  private JobRow job() {
    return context.store().read(tx -> tx.jobs().require(id));
  }

  private boolean canGoOn(JobRow job) {
    if (job.state() != JobState.PENDING) {
      return job.state() == JobState.RUNNING;
    }
    return new JobQueries(context)
        .holds(id).stream().noneMatch(held -> held.hold() instanceof NeedsPerson);
  }

  private void pause(Duration duration) {
    try {
      stop.await(duration.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private boolean isStopped() {
    return stop.getCount() == 0;
  }
}
