package dev.stepworker.internal.engine;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.config.AlertSettings;
import dev.stepworker.internal.config.AlertSettings.Channel;
import dev.stepworker.internal.config.MessageWorkflows;
import dev.stepworker.internal.engine.admin.JobControlService;
import dev.stepworker.internal.engine.alert.MessageJobs;
import dev.stepworker.internal.engine.claim.Eagerness;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.event.Subscriptions;
import dev.stepworker.internal.engine.monitor.Heartbeat;
import dev.stepworker.internal.engine.owner.ClaimOwner;
import dev.stepworker.internal.engine.tick.Tick;
import dev.stepworker.internal.engine.tick.TickHost;
import dev.stepworker.internal.store.claim.JobScope;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.ReadyGroup;
import dev.stepworker.internal.value.Deadline;
import dev.stepworker.model.Control;
import dev.stepworker.model.Delivery;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.TickOptions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Sends messages now, for commands that cannot count on cron to run a tick. */
final class ForegroundMessages {
  private static final Duration POLL = Duration.ofMillis(200);

  /** Long enough for another message to time out on the same channel, and then the sample. */
  private static final Duration PATIENCE = Duration.ofMinutes(3);

  private final EngineContext context;
  private final CountDownLatch stop;

  ForegroundMessages(EngineContext context, CountDownLatch stop) {
    this.context = context;
    this.stop = stop;
  }

  /** Gives each message that is ready one attempt. Later ticks retry those that fail. */
  void sendReady() {
    JobFilter filter = JobFilter.all();
    for (ReadyGroup group : context.store().read(tx -> tx.readyQueue().all())) {
      if (MessageWorkflows.is(group.workflow())) {
        filter = filter.workflow(group.workflow());
      }
    }
    if (!filter.isEmpty() && !isStopped()) {
      tick(filter);
    }
  }

  /**
   * Gives a sample one attempt on each channel of that workflow, or else of the home, and then also
   * tries its heartbeat.
   */
  List<Delivery> sendSamples(@Nullable String name) {
    Workflow workflow = name == null ? null : context.definitions().workflow(name);
    List<Delivery> deliveries = new ArrayList<>();
    if (!AlertSettings.of(workflow, context.settings()).channels().isEmpty()) {
      deliveries.addAll(sendOnChannels(name));
    }
    if (name == null) {
      Heartbeat.test(context).ifPresent(deliveries::add);
    }
    if (deliveries.isEmpty()) {
      throw new BadInputException(
          name == null
              ? "worker.yaml has no channel for alerts: add one, as in 'notify: {mail:"
                  + " you@example.com}', or name a workflow that has its own"
              : "workflow '"
                  + name
                  + "' sends no alerts: give 'notify' a channel, there or in worker.yaml");
    }
    return deliveries;
  }

  private List<Delivery> sendOnChannels(@Nullable String name) {
    Map<Channel, Long> ids =
        context.store().write(tx -> new MessageJobs(context).addSamples(tx, name));
    JobFilter samples = JobFilter.ids(ids.values());
    Deadline end = context.stopwatch().after(PATIENCE);
    do {
      tick(samples);
    } while (!ids.values().stream().map(this::job).allMatch(ForegroundMessages::wasTried)
        && !end.isReached()
        && pause());
    List<Delivery> deliveries = new ArrayList<>();
    ids.forEach((channel, id) -> deliveries.add(new Delivery(channel.toString(), error(job(id)))));
    // A sample must not be retried, nor count as a failed job in 'status --check'.
    new JobControlService(context).apply(samples, new Control.Delete(false), false);
    return deliveries;
  }

  private static boolean wasTried(JobRow job) {
    return job.owner() == null
        && (job.state() != JobState.PENDING
            || job.position().error() != null
            || job.reason() != null);
  }

  private static @Nullable String error(JobRow job) {
    return job.state() == JobState.DONE
        ? null
        : requireNonNullElse(
            job.position().error(),
            requireNonNullElse(job.reason(), "the message has not had its turn"));
  }

  private JobRow job(long id) {
    return context.store().read(tx -> tx.jobs().require(id));
  }

  private void tick(JobFilter filter) {
    try (ClaimOwner owner = context.registry().newOwner()) {
      new Tick(
              context,
              new DefinitionResolver(context, context.definitions()),
              Subscriptions.current(context),
              owner,
              TickOptions.defaults(),
              JobScope.of(filter),
              TickHost.of(this::isStopped, Eagerness.NONE),
              (idle, budget) -> false)
          .run(false, () -> {});
    }
  }

  /** Gives whether to go on. */
  private boolean pause() {
    try {
      return !stop.await(POLL.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  private boolean isStopped() {
    return stop.getCount() == 0 || Thread.currentThread().isInterrupted();
  }
}
