package dev.stepworker;

import dev.stepworker.api.NewEvent;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Plugin;
import dev.stepworker.api.Records;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.engine.Engine;
import dev.stepworker.internal.engine.core.EngineHooks;
import dev.stepworker.internal.home.Home;
import dev.stepworker.internal.home.StarterFiles;
import dev.stepworker.model.CatalogView;
import dev.stepworker.model.Cause;
import dev.stepworker.model.Control;
import dev.stepworker.model.ControlResult;
import dev.stepworker.model.Delivery;
import dev.stepworker.model.FailedItem;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobView;
import dev.stepworker.model.LogPage;
import dev.stepworker.model.MoveResult;
import dev.stepworker.model.Period;
import dev.stepworker.model.Problem;
import dev.stepworker.model.ScheduleView;
import dev.stepworker.model.Status;
import dev.stepworker.model.SubmitResult;
import dev.stepworker.model.TickOptions;
import dev.stepworker.model.TickResult;
import java.io.InputStream;
import java.nio.file.Path;
import java.sql.Connection;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The one way in: enqueue, query, control and tick. Thread-safe. The database is opened, and made
 * if need be, on first use. Definitions are read when first needed, and again by each tick if their
 * files have changed; settings and secrets are read once.
 *
 * <p>Methods throw {@link dev.stepworker.api.BadInputException} for a wrong name or value, {@link
 * dev.stepworker.api.UnavailableException} while the database is busy or unreachable, and {@link
 * dev.stepworker.api.WorkerException} for other failures. Nothing is then stored half.
 */
public final class Worker implements AutoCloseable {
  private final Home home;
  private final Engine engine;

  private Worker(WorkerOptions options) {
    home = options.openHome();
    engine = options.openEngine(home);
  }

  /** Starts a worker on this home folder, which need not exist yet. */
  public static Builder builder(Path home) {
    return new Builder(home);
  }

  /**
   * Makes a home with a commented sample, and records this {@code PATH} and zone in its settings.
   * Files that exist are left as they are.
   *
   * @return the files it made
   */
  public static List<Path> init(Path home, String path, ZoneId zone) {
    return StarterFiles.write(home, path, zone);
  }

  /**
   * The problems of a home's settings and secrets, which would keep {@link Builder#open} from
   * working, and then those of its definitions.
   */
  public static List<Problem> checkFiles(Path home) {
    return Home.check(home);
  }

  /** Creates a job, and gives its id. */
  public long enqueue(NewJob job) {
    return submit(job).id();
  }

  /**
   * Creates a job in the connection's transaction, so that it exists only if that commits. The
   * connection must be to this worker's PostgreSQL database, with autocommit off. It is never
   * committed, rolled back or closed, and after a refusal its transaction can go on.
   *
   * @return the job's id. If a step or a rule takes the job's key before the commit, the job is
   *     aborted without having run
   */
  public long enqueue(Connection connection, NewJob job) {
    return engine.enqueuer().enqueue(connection, job);
  }

  /**
   * As {@link #enqueue(NewJob)}, and also says whether the job is new or one that already has its
   * key.
   */
  public SubmitResult submit(NewJob job) {
    return engine.enqueuer().submit(job);
  }

  /**
   * Creates one job for each row of JSON Lines (if it starts with a brace) or CSV, all or none. The
   * input is read as the template's {@link NewJob#format()} says. A row's values win over the
   * template's.
   *
   * @param source names the input in messages
   * @param ids hears each id, once all are stored
   */
  public void enqueueRows(NewJob template, InputStream rows, String source, LongConsumer ids) {
    enqueueRows(template, rows, source, ids, warning -> {});
  }

  /**
   * The same, with a listener for what may have been read otherwise than it was meant, such as a
   * last row that looks like a total.
   */
  public void enqueueRows(
      NewJob template,
      InputStream rows,
      String source,
      LongConsumer ids,
      Consumer<String> warnings) {
    engine.enqueuer().enqueueRows(template, rows, source, ids, warnings);
  }

  /** Emits an event, and gives its id; see {@link Events#emit}. */
  public long emit(NewEvent event) {
    return events().emit(event);
  }

  /**
   * Emits an event in the connection's transaction, as {@link #enqueue(Connection, NewJob)}.
   *
   * @return the event's id. If a step or a rule takes the event's key before the commit, the event
   *     is dropped and this id names nothing
   */
  public long emit(Connection connection, NewEvent event) {
    return engine.events().emit(connection, event);
  }

  public Events events() {
    return new Events(engine);
  }

  public Rules rules() {
    return new Rules(engine, home);
  }

  public History history() {
    return new History(engine);
  }

  public RecordTypes records() {
    return new RecordTypes(engine, home);
  }

  /** The records of a type, as maps. Its table first follows its definition, or this throws. */
  public Records<Map<String, @Nullable Object>> records(String type) {
    return engine.records().access().of(type);
  }

  /** The same for the type that a plugin has declared from this class. */
  public <T extends Record> Records<T> records(Class<T> recordClass) {
    return engine.records().access().of(recordClass);
  }

  /** Describes every event, condition, action and type. */
  public CatalogView catalog() {
    return home.definitions().catalog();
  }

  /** Runs one tick with the home's settings. */
  public TickResult tick() {
    return tick(TickOptions.defaults());
  }

  /** Runs one tick, and returns when its calls have ended. Ticks may overlap. */
  public TickResult tick(TickOptions options) {
    home.refresh();
    engine.checked(options.filter());
    return engine.tick(options);
  }

  /** Runs jobs on background threads from now on; see {@link #start(TickOptions)}. */
  public void start() {
    start(TickOptions.defaults());
  }

  /**
   * Runs jobs on background threads until {@link #close}, and returns at once. Every job counts as
   * eager, and new jobs and events are taken within a moment. The options must set no limit.
   */
  public void start(TickOptions options) {
    engine.checked(options.filter());
    engine.start(options, home::refresh);
  }

  /**
   * Drives one job, waiting through its delays and retries, until it is finished or paused, its
   * definition is missing, or {@link #stop} is called. Then it sends the alerts that are ready.
   */
  public JobView run(long id) {
    home.refresh();
    return engine.run(id);
  }

  /**
   * Asks this worker's ticks and runs to stop at the next checkpoint, and returns at once. A call
   * gets 10 seconds to finish; then it is ended, and its job stays pending and is charged nothing.
   * The worker starts no work afterwards.
   */
  public void stop() {
    engine.stop();
  }

  /** Sends a sample alert on each channel of the settings, and waits for one attempt of each. */
  public List<Delivery> testNotify() {
    return engine.testNotify(null);
  }

  /** The same for the channels of one workflow. */
  public List<Delivery> testNotify(String workflow) {
    home.refresh();
    return engine.testNotify(workflow);
  }

  /** One job, with its steps. */
  public JobView job(long id) {
    return engine.queries().job(id);
  }

  /**
   * All that holds a job, the weightiest first, and then what holds the jobs that it waits for,
   * down to the roots. Empty if the job is done, or running.
   */
  public List<Cause> why(long id) {
    return engine.queries().why(id);
  }

  /** Counts of all the jobs that match, and the newest {@code limit} of them. */
  public Status status(JobFilter filter, int limit) {
    return engine.queries().status(engine.checked(filter), limit);
  }

  /**
   * One line for each kind of trouble: jobs that failed within that time, and due jobs and
   * schedules that have waited over 15 minutes, with the cause. Empty if all is well.
   */
  public List<String> troubles(JobFilter filter, Duration within) {
    return engine.health().troubles(engine.checked(filter), within);
  }

  /** Gauges of the queue, the ticks and the places, in Prometheus's text format. */
  public String metrics() {
    return engine.metrics().text();
  }

  /** Writes a consistent, private copy of a SQLite database, whole or not at all. Ticks go on. */
  public void backup(Path file, boolean replace) {
    engine.backup().write(file, replace);
  }

  /** Moves all state from SQLite to an empty PostgreSQL database. The file then refuses use. */
  public MoveResult moveTo(String url) {
    return engine.move().to(url);
  }

  /**
   * Hands over the first {@code limit} items that a job's loops recorded as failed, in flat memory.
   */
  public void failedItems(long id, long limit, Consumer<FailedItem> each) {
    engine.queries().failedItems(id, limit, each);
  }

  /** The newest jobs that match, without the cost of counting them. */
  public List<JobView> jobs(JobFilter filter, int limit) {
    return engine.queries().jobs(engine.checked(filter), limit);
  }

  /** The jobs that finished in so many periods from {@code start} on. */
  public List<Period> history(Instant start, Duration each, int count) {
    return engine.queries().history(start, each, count);
  }

  /** The position from which {@link #log} gives about the last so many bytes. */
  public long logPosition(long id, long lastBytes) {
    return engine.queries().logPosition(id, lastBytes);
  }

  /** The next stretch of a job's log. Start at position 0. */
  public LogPage log(long id, long position) {
    return engine.queries().log(id, position);
  }

  /**
   * Applies a control to each job that matches; the filter must not be empty. An abort waits up to
   * 15 seconds for running calls to stop.
   */
  public ControlResult control(JobFilter filter, Control control) {
    return engine.controls().apply(engine.checked(filter), control, false);
  }

  /** What {@link #control} would do, without doing it. */
  public ControlResult dryRun(JobFilter filter, Control control) {
    return engine.controls().apply(engine.checked(filter), control, true);
  }

  /**
   * Removes the finished jobs that are past {@code keep}, but none that another job or a key still
   * needs, and gives their number. Each tick does a part of this.
   */
  public long prune() {
    return engine.pruner().prune();
  }

  /** How many jobs {@link #prune} would remove. */
  public long countPrunable() {
    return engine.pruner().count();
  }

  /** Every problem in the home, and the unfinished jobs that they would strand. */
  public List<Problem> check() {
    home.refresh();
    return Stream.concat(home.warnings().stream(), engine.health().check().stream()).toList();
  }

  /** The problems of the definitions alone, without a look at the database. */
  public List<Problem> problems() {
    return home.definitions().allProblems();
  }

  /** Reads the definitions anew if their files have changed, as each tick does. */
  public void refresh() {
    home.refresh();
  }

  /** The home folder, absolute. */
  public Path home() {
    return home.dir();
  }

  /** The workflows that load, by name. */
  public List<Workflow> workflows() {
    return home.definitions().workflows();
  }

  /** The schedules by workflow, each with its first {@code count} times after {@code since}. */
  public List<ScheduleView> schedules(Instant since, int count) {
    return engine.schedules().all(since, count);
  }

  /** As {@link #schedules}, for one workflow, which must have a schedule. */
  public ScheduleView schedule(String workflow, Instant since, int count) {
    return engine.schedules().one(workflow, since, count);
  }

  public Schedules schedules() {
    return new Schedules(engine);
  }

  public Workflow workflow(String name) {
    return home.definitions().workflow(name);
  }

  /** The names under {@code databases} in the settings. */
  public List<String> databases() {
    return List.copyOf(home.settings().databases().keySet());
  }

  /** The zone in which times without an offset are read. */
  public ZoneId zone() {
    return home.settings().zone();
  }

  /** The time on the worker's clock. */
  public Instant now() {
    return engine.now();
  }

  /** The text with every secret masked. */
  public String mask(String text) {
    return home.secrets().mask(text);
  }

  /** For the page and the command, which call this by reflection so that it need not be public. */
  Engine engine() {
    return engine;
  }

  /**
   * Closes the database. A started worker first {@link #stop}s, and this waits for its last calls,
   * unless one of them is the caller. Let other ticks end first.
   */
  @Override
  public void close() {
    engine.close();
  }

  /** Not thread-safe. */
  public static final class Builder {
    private final WorkerOptions options;

    private Builder(Path home) {
      options = new WorkerOptions(home);
    }

    /** Replaces the {@code database} setting. A relative path starts at the current directory. */
    public Builder database(String pathOrUrl) {
      options.database = pathOrUrl;
      return this;
    }

    /** Adds definitions to those in the home. */
    public Builder plugin(Plugin plugin) {
      options.plugins.add(plugin);
      return this;
    }

    /**
     * The clock for due times, budgets and timeouts. The default is the system's, or with
     * PostgreSQL the server's.
     */
    public Builder clock(Clock value) {
      options.clock = value;
      return this;
    }

    /** For the test kit, which calls this by reflection so that it need not be public. */
    Builder hooks(EngineHooks value) {
      options.hooks = value;
      return this;
    }

    /** Who the jobs that this worker enqueues come from. The default is the user's login name. */
    public Builder invoker(String name) {
      options.invoker = name;
      return this;
    }

    /**
     * Where relative paths in the values of new jobs and events start. The default is the current
     * directory.
     */
    public Builder directory(Path folder) {
      options.directory = folder;
      return this;
    }

    /** Marks the jobs and events that this worker makes as caused by that job, if it exists. */
    public Builder causedBy(long jobId) {
      options.cause = jobId;
      return this;
    }

    /**
     * Reads the settings and secrets.
     *
     * @throws dev.stepworker.api.BadInputException if they are broken
     */
    public Worker open() {
      return new Worker(options);
    }
  }
}
