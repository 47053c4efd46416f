package dev.stepworker.internal.engine;

import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.config.Secrets;
import dev.stepworker.internal.config.Settings;
import dev.stepworker.internal.engine.admin.Backup;
import dev.stepworker.internal.engine.admin.DatabaseMover;
import dev.stepworker.internal.engine.admin.EventService;
import dev.stepworker.internal.engine.admin.JobControlService;
import dev.stepworker.internal.engine.admin.RecordService;
import dev.stepworker.internal.engine.admin.RuleService;
import dev.stepworker.internal.engine.claim.Eagerness;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.core.EngineHooks;
import dev.stepworker.internal.engine.enqueue.Enqueuer;
import dev.stepworker.internal.engine.prune.Pruner;
import dev.stepworker.internal.engine.query.Health;
import dev.stepworker.internal.engine.query.JobFilterCheck;
import dev.stepworker.internal.engine.query.JobQueries;
import dev.stepworker.internal.engine.query.Metrics;
import dev.stepworker.internal.engine.query.RunHistory;
import dev.stepworker.internal.engine.query.ScheduleViews;
import dev.stepworker.internal.engine.scheduler.Backfiller;
import dev.stepworker.internal.engine.scheduler.SchedulePauser;
import dev.stepworker.internal.engine.stay.BackgroundRun;
import dev.stepworker.internal.engine.stay.StayingRun;
import dev.stepworker.internal.engine.stay.Supervisor;
import dev.stepworker.internal.engine.tick.NextWork;
import dev.stepworker.internal.engine.tick.TickHost;
import dev.stepworker.internal.engine.tick.TickRunner;
import dev.stepworker.internal.value.IdlePeriod;
import dev.stepworker.model.Backfill;
import dev.stepworker.model.Delivery;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobView;
import dev.stepworker.model.TickOptions;
import dev.stepworker.model.TickResult;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The engine's front: ticks, foreground runs, and the parts that query and control jobs. */
public final class Engine implements AutoCloseable {
  private final EngineContext context;
  private final Enqueuer enqueuer;
  private final String invoker;
  private final CountDownLatch stop = new CountDownLatch(1);
  private volatile @Nullable BackgroundRun background;

  public Engine(
      Path home,
      Settings settings,
      Secrets secrets,
      Supplier<Definitions> definitions,
      @Nullable Clock clock,
      EngineHooks hooks,
      String invoker,
      @Nullable Long cause,
      Path directory) {
    context = new EngineContext(home, directory, settings, secrets, definitions, clock, hooks);
    this.invoker = invoker;
    enqueuer = new Enqueuer(context, invoker, cause);
  }

  public TickResult tick(TickOptions options) {
    return new TickRunner(context, options, TickHost.of(this::isStopped, Eagerness.AS_DEFINED))
        .run();
  }

  /** {@code refresh} lists the home's folders again. */
  public StayingRun staying(TickOptions options, Supervisor supervisor, Runnable refresh) {
    return new StayingRun(context, options, supervisor, this::isStopped, refresh);
  }

  /** Stays on background threads, until {@link #close}. */
  public synchronized void start(TickOptions options, Runnable refresh) {
    if (background != null || isStopped()) {
      throw new IllegalStateException(
          "this worker has been started or stopped before: open a new one");
    }
    BackgroundRun run = new BackgroundRun(options.listener(), context.secrets()::mask);
    run.start(staying(options, run, refresh));
    background = run;
  }

  private boolean isStopped() {
    return stop.getCount() == 0;
  }

  /** Runs one job in the foreground, and gives it as it then stands. */
  public JobView run(long id) {
    new ForegroundRun(context, id, stop).run();
    new ForegroundMessages(context, stop).sendReady();
    return queries().job(id);
  }

  public List<Delivery> testNotify(@Nullable String workflow) {
    return new ForegroundMessages(context, stop).sendSamples(workflow);
  }

  public void stop() {
    stop.countDown();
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

  public SchedulePauser pauser() {
    return new SchedulePauser(context);
  }

  public List<Long> backfill(Backfill backfill) {
    return new Backfiller(context, backfill).create(invoker);
  }

  public List<Instant> planBackfill(Backfill backfill) {
    return new Backfiller(context, backfill).plan();
  }

  public RunHistory history() {
    return new RunHistory(context);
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

  public Optional<IdlePeriod> idlePeriod() {
    return new NextWork(context).idlePeriod();
  }

  public Health health() {
    return new Health(context);
  }

  public Instant now() {
    return context.now();
  }

  @Override
  public void close() {
    BackgroundRun run = background;
    if (run == null) {
      context.close();
    } else {
      stop();
      run.closeAtEnd(context::close);
    }
  }
}
