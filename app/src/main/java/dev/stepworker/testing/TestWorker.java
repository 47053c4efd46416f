package dev.stepworker.testing;

import static java.util.Objects.requireNonNull;

import dev.stepworker.Worker;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.NewEvent;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Plugin;
import dev.stepworker.api.RecordFilter;
import dev.stepworker.api.Rule;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.ApprovalView;
import dev.stepworker.model.Control;
import dev.stepworker.model.EventView;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobView;
import dev.stepworker.model.LogPage;
import dev.stepworker.model.Problem;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The real engine in a scratch home, on a clock that the test moves. Jobs run one at a time, on
 * SQLite, and nothing is pruned. Steps are not sandboxed: scripts run, and requests are sent. Not
 * thread-safe.
 */
public final class TestWorker implements AutoCloseable {
  private static final String PERSON = "test";

  private final Path home;
  private final CrashInjector injector;
  private final TurnDriver driver;

  private TestWorker(Path home, List<Plugin> plugins, CrashInjector injector) {
    this.home = home;
    this.injector = injector;
    Worker.Builder builder =
        Worker.builder(home)
            .database(home.resolve(ScratchHome.DATABASE).toString())
            .directory(home)
            .invoker(PERSON);
    plugins.forEach(builder::plugin);
    driver = new TurnDriver(builder, injector);
  }

  public static Builder builder() {
    return new Builder();
  }

  /** The scratch home. Steps run in it, and relative paths in new jobs and events start at it. */
  public Path home() {
    return home;
  }

  public MovableClock clock() {
    return injector.clock();
  }

  /**
   * Returns the underlying worker, for anything else, such as saving records or resuming a job. A
   * {@link CrashTest} never crashes a tick that you run on it directly.
   */
  public Worker worker() {
    return driver.worker();
  }

  /** Creates a job, and gives its id. */
  public long enqueue(NewJob job) {
    return worker().enqueue(job);
  }

  /** Emits an event, and gives its id. The next tick matches it against the rules. */
  public long emit(NewEvent event) {
    return worker().emit(event);
  }

  /**
   * Matches events, follows schedules, and gives every due job one turn. The clock stands still.
   *
   * @throws AssertionError past {@link Builder#maxCheckpoints}
   */
  public void tick() {
    driver.tick(Set.of());
  }

  /**
   * Ticks until every job is done, failed or aborted. When none is due, the clock jumps to the next
   * time at which one is. A step that says "not yet" is asked again after a minute, and more rarely
   * while it changes nothing. Schedules create no jobs meanwhile: only {@link #tick} follows them.
   *
   * @throws AssertionError with the reason, if a job can never end, or changes nothing in 300 turns
   */
  public void runToEnd() {
    runUntil(() -> false);
  }

  /**
   * As {@link #runToEnd}, but only until this job waits for an approval, which it gives. Decide
   * with {@link #approve} or {@link #reject}. If you call {@code runToEnd} instead, the approval
   * times out.
   *
   * @throws AssertionError if the job ends without asking
   */
  public ApprovalView runToApproval(long id) {
    runUntil(() -> job(id).approval() != null || !job(id).state().isUnfinished());
    JobView job = job(id);
    if (job.approval() == null) {
      throw new AssertionError(
          "job "
              + id
              + " ended as "
              + job.state()
              + " without asking for an approval"
              + (job.error() == null ? "" : ": " + job.error()));
    }
    return job.approval();
  }

  /**
   * Approves what the job asks, by the name {@code test}.
   *
   * @throws AssertionError with the reason, if the job waits for no approval
   */
  public void approve(long id, Map<String, ? extends @Nullable Object> fields) {
    decide(id, new Control.Approve(PERSON, fields));
  }

  /** As {@link #approve}, but rejects. */
  public void reject(long id, String reason) {
    decide(id, new Control.Reject(PERSON, reason));
  }

  private void decide(long id, Control decision) {
    String refusal = worker().control(JobFilter.id(id), decision).refused().get(id);
    if (refusal != null) {
      throw new AssertionError("cannot decide on job " + id + ": " + refusal);
    }
  }

  private void runUntil(BooleanSupplier reached) {
    injector.skipping(true);
    try {
      new FastForward(driver, clock()).run(reached);
    } finally {
      injector.skipping(false);
    }
  }

  /** Creates a job, calls {@link #runToEnd}, and gives the job as it ended, which may be failed. */
  public JobView run(NewJob job) {
    long id = enqueue(job);
    runToEnd();
    return job(id);
  }

  public JobView job(long id) {
    return worker().job(id);
  }

  /** All jobs, oldest first. */
  public List<JobView> jobs() {
    return driver.jobs(JobFilter.all());
  }

  /** All events, oldest first, with what the rules made of them. */
  public List<EventView> events() {
    return driver.events();
  }

  /** All records of a type, in the type's order. */
  public List<Map<String, @Nullable Object>> records(String type) {
    return worker().records(type).find(RecordFilter.all());
  }

  /** A job's whole log. */
  public String log(long id) {
    StringBuilder text = new StringBuilder();
    for (LogPage page = worker().log(id, 0);
        !page.text().isEmpty();
        page = worker().log(id, page.next())) {
      text.append(page.text());
    }
    return text.toString();
  }

  /** The lines of a UTF-8 file in the home; none if it does not exist. */
  public List<String> lines(String path) {
    try {
      return Files.readAllLines(home.resolve(path));
    } catch (NoSuchFileException e) {
      return List.of();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  List<CrashPoint> checkpoints() {
    return injector.passed();
  }

  /** Deletes the scratch home. */
  @Override
  public void close() {
    driver.close();
    ScratchHome.delete(home);
  }

  /**
   * Describes what a scratch home holds, and can open any number of such homes. It is not
   * thread-safe.
   */
  public static final class Builder {
    private final List<Plugin> plugins = new ArrayList<>();
    private final List<Consumer<Path>> files = new ArrayList<>();
    private final List<String> rules = new ArrayList<>();
    private int maxCheckpoints = 10_000;

    private Builder() {}

    /** Adds a plugin's definitions. It registers them anew after each crash. */
    public Builder plugin(Plugin plugin) {
      plugins.add(requireNonNull(plugin));
      return this;
    }

    public Builder workflow(Workflow workflow) {
      requireNonNull(workflow);
      return plugin(registry -> registry.add(workflow));
    }

    /** Adds a rule, and turns it on. */
    public Builder rule(Rule rule) {
      rules.add(rule.name());
      return plugin(registry -> registry.preset(rule));
    }

    /**
     * Adds a file, or replaces an earlier one: a definition such as {@code workflows/NAME.yaml},
     * {@code worker.yaml} (whose {@code database} is never used), or input for a step.
     */
    public Builder file(String path, String text) {
      Path relative = ScratchHome.inside(path);
      requireNonNull(text);
      files.add(home -> ScratchHome.write(home.resolve(relative), text));
      return this;
    }

    /**
     * Copies these files and folders of a real home, which is only read. Without any, it copies the
     * definitions: {@code workflows}, {@code rules}, {@code events}, {@code types}, {@code records}
     * and {@code plugins}. So {@code worker.yaml} and {@code secrets.env}, which lead to real
     * systems, come along only if they are named; {@code state} never does.
     */
    public Builder copy(Path realHome, String... paths) {
      for (Path path : ScratchHome.choose(realHome, List.of(paths))) {
        files.add(home -> ScratchHome.copy(realHome.resolve(path), home.resolve(path)));
      }
      return this;
    }

    /**
     * After how many checkpoints, over all jobs, the test fails as endless. The default is 10,000.
     */
    public Builder maxCheckpoints(int count) {
      if (count < 1) {
        throw new BadInputException("maxCheckpoints must be at least 1, not " + count);
      }
      maxCheckpoints = count;
      return this;
    }

    /**
     * Makes a new scratch home.
     *
     * @throws BadInputException with every problem, if a definition or the settings are broken
     */
    public TestWorker open() {
      Path home = ScratchHome.create();
      try {
        prepare(home);
        return openIn(home, null);
      } catch (RuntimeException e) {
        ScratchHome.delete(home);
        throw e;
      }
    }

    /** Fills a folder with the files and a database, after which it can be copied. */
    void prepare(Path home) {
      files.forEach(file -> file.accept(home));
      try (TurnDriver driver = openIn(home, null).driver) {
        // A broken rule would otherwise just not fire.
        List<String> problems =
            driver.worker().problems().stream()
                .filter(problem -> !problem.warning())
                .map(Problem::toString)
                .toList();
        if (!problems.isEmpty()) {
          throw new BadInputException(String.join("\n", problems));
        }
        driver.worker().status(JobFilter.all(), 0);
        rules.forEach(name -> driver.worker().rules().setEnabled(name, true));
      }
    }

    TestWorker openIn(Path home, @Nullable CrashPoint crashAt) {
      return new TestWorker(home, plugins, new CrashInjector(maxCheckpoints, crashAt));
    }
  }
}
