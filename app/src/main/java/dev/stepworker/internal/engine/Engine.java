package dev.stepworker.internal.engine;

import dev.stepworker.api.UnavailableException;
import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.config.Secrets;
import dev.stepworker.internal.config.Settings;
import dev.stepworker.internal.store.JobRow;
import dev.stepworker.internal.store.WaitReason;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.model.Problem;
import dev.stepworker.model.TickOptions;
import dev.stepworker.model.TickResult;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The engine's front: ticks, foreground runs, and the parts that query and control jobs. */
public final class Engine implements AutoCloseable {
  private static final Duration RUN_POLL = Duration.ofMillis(200);
  private static final Duration NOT_YET_PAUSE = Duration.ofSeconds(1);

  private static final Set<String> NEEDS_A_PERSON =
      Set.of("definition", "unreadable", "paused", "failed", "aborted");

  private final EngineContext context;
  private final Enqueuer enqueuer;
  private final CountDownLatch stop = new CountDownLatch(1);

  public Engine(
      Path home,
      Settings settings,
      Secrets secrets,
      Supplier<Definitions> definitions,
      @Nullable Clock clock,
      String invoker,
      @Nullable Long cause,
      Path directory) {
    context = new EngineContext(home, directory, settings, secrets, definitions, clock);
    enqueuer = new Enqueuer(context, invoker, cause);
  }

  public TickResult tick(TickOptions options) {
    Notices notices = new Notices(context, options.listener());
    try (ClaimOwner owner = context.registry().newOwner()) {

      String machine = owner.registry().id();
      int places = options.parallel().orElse(context.settings().parallel());
      boolean again = LastHost.ticksAgain(context.stateFolder(), context.settings().host());
      String checked =
          context
              .store()
              .write(
                  tx -> {
                    if (context.store().isShared()) {
                      context.store().refresh(tx);
                      tx.leases().forgetOld();
                    }
                    return tx.machines().recordTick(machine, context.now(), places, again);
                  });
      notices.noOutage();
      // A plugin that is set aside is told of with the other problems of the definitions.
      PluginLoading.run(
          context.definitions(), checked, new DeathGuard(context, owner, "plugins", notice -> {}));
      notices.unrecoverable(new Recovery(context, options.listener()).all());
      String fingerprint = context.definitions().fingerprint();
      if (!fingerprint.equals(checked)) {
        List<Problem> problems = new ArrayList<>(context.definitions().problems());
        problems.addAll(context.tables().refusals(context.definitions().records(), true));
        notices.definitions(problems);
        context.store().change(tx -> tx.machines().recordDefinitions(machine, fingerprint));
      }
      Scheduler scheduler =
          new Scheduler(context, options.listener(), guard(owner, "schedules", options));
      scheduler.start();
      return work(owner, options, scheduler);
    } catch (UnavailableException e) {
      notices.outage(e);
      throw e;
    }
  }

  private TickResult work(ClaimOwner owner, TickOptions options, Scheduler scheduler) {
    DefinitionResolver definitionResolver = new DefinitionResolver(context, context.definitions());
    Subscriptions subscriptions = Subscriptions.current(context);
    try (EventMatcher matcher =
        new EventMatcher(context, definitionResolver, subscriptions, owner, options.listener())) {
      TickResult result;
      try (BackgroundMatching matching = new BackgroundMatching(matcher, context.stopwatch())) {
        Tick tick =
            new Tick(
                context,
                definitionResolver,
                subscriptions,
                owner,
                options,
                this::isStopped,
                (idle, budget) -> scheduler.release() || matching.advance(idle, budget));
        result = tick.run(matching.advance(true, tick.budget()));
      }
      pruner()
          .afterTick(
              result.turns() + matcher.matched(),
              this::isStopped,
              guard(owner, "pruning", options));
      return result;
    }
  }

  private DeathGuard guard(ClaimOwner owner, String area, TickOptions options) {
    return new DeathGuard(context, owner, area, options.listener()::notice);
  }

  /** Gives one job turn after turn, or looks on while a tick has it. */
  public JobView run(long id) {
    String workflow = context.store().read(tx -> JobQueries.find(tx, id)).workflow();

    TickOptions options = TickOptions.defaults().filter(JobFilter.id(id).workflow(workflow));
    boolean awaitsEvent = false;
    while (!isStopped() && !Thread.currentThread().isInterrupted()) {
      TickResult result;
      try (ClaimOwner owner = context.registry().newOwner()) {
        new Recovery(context, options.listener()).of(Set.of(id));
        DefinitionResolver definitionResolver =
            new DefinitionResolver(context, context.definitions());
        Subscriptions subscriptions = Subscriptions.current(context);
        if (awaitsEvent) {
          // There may be no cron to do it.
          try (EventMatcher matcher =
              new EventMatcher(
                  context, definitionResolver, subscriptions, owner, options.listener())) {
            if (matcher.hasWork()) {
              matcher.run(this::isStopped);
            }
          }
        }
        result =
            new Tick(
                    context,
                    definitionResolver,
                    subscriptions,
                    owner,
                    options,
                    this::isStopped,
                    (idle, budget) -> false)
                .run(false);
      }
      JobRow job = context.store().read(tx -> JobQueries.find(tx, id));
      awaitsEvent = WaitForRunner.needsMatching(job);
      if (!result.stuck().isEmpty() || !canGoOn(job)) {
        break;
      }
      if (result.turns() == 0) {
        pause(RUN_POLL);
      } else if (job.waitsFor() == WaitReason.TICK && job.reason() != null) {
        pause(NOT_YET_PAUSE);
      }
    }
    return queries().job(id);
  }

  private boolean canGoOn(JobRow job) {
    if (job.state() != JobState.PENDING) {
      return job.state() == JobState.RUNNING;
    }
    return queries().why(job.id()).stream()
        .noneMatch(cause -> NEEDS_A_PERSON.contains(cause.kind()));
  }

  private void pause(Duration duration) {
    try {
      stop.await(duration.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  public void stop() {
    stop.countDown();
  }

  private boolean isStopped() {
    return stop.getCount() == 0;
  }

  /** Gives the filter back, unless it names an unknown workflow. */
  public JobFilter checked(JobFilter filter) {
    JobFilterCheck.check(context, filter);
    return filter;
  }

  public Enqueuer enqueuer() {
    return enqueuer;
  }

  public EventService events() {
    return new EventService(context, enqueuer);
  }

  public RecordService records() {
    return new RecordService(context, enqueuer);
  }

  public RuleService rules() {
    return new RuleService(context);
  }

  public JobQueries queries() {
    return new JobQueries(context);
  }

  public JobControlService controls() {
    return new JobControlService(context);
  }

  public Pruner pruner() {
    return new Pruner(context);
  }

  public ScheduleViews schedules() {
    return new ScheduleViews(context);
  }

  public Metrics metrics() {
    return new Metrics(context);
  }

  public Backup backup() {
    return new Backup(context);
  }

  public DatabaseMover move() {
    return new DatabaseMover(context);
  }

  public Health health() {
    return new Health(context);
  }

  public Instant now() {
    return context.now();
  }

  @Override
  public void close() {
    context.close();
  }
}
