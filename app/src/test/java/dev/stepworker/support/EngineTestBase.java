package dev.stepworker.support;

import static org.awaitility.Awaitility.await;

import dev.stepworker.Worker;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Plugin;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.Control;
import dev.stepworker.model.ControlResult;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobView;
import dev.stepworker.model.LogPage;
import dev.stepworker.model.TickListener;
import dev.stepworker.model.TickOptions;
import dev.stepworker.model.TickResult;
import dev.stepworker.testing.MovableClock;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestInfo;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A scratch home, with the real engine in this process on a clock that the test moves. */
@Tag("any-database")
@Timeout(120)
public abstract class EngineTestBase {
  protected final MovableClock clock = new MovableClock();
  protected final List<String> trace = Collections.synchronizedList(new ArrayList<>());
  protected final List<String> notices = Collections.synchronizedList(new ArrayList<>());
  private final List<Plugin> plugins = new ArrayList<>();
  private final List<Worker> opened = new ArrayList<>();
  private Worker worker;
  private String url;
  private Set<String> tags = Set.of();

  @TempDir protected Path home;

  @BeforeEach
  void noteTags(TestInfo test) {
    tags = test.getTags();
  }

  @AfterEach
  void closeWorkers() throws SQLException {
    opened.forEach(Worker::close);
    if (url != null && url.startsWith("postgres:")) {
      TestPostgres.drop(url);
    }
  }

  protected Worker worker() {
    if (worker == null) {
      worker = open();
    }
    return worker;
  }

  /** Another worker on the same home, as another process would have. */
  protected Worker open() {
    Worker another = builder().open();
    opened.add(another);
    return another;
  }

  protected Worker.Builder builder() {
    Worker.Builder builder = Worker.builder(home).clock(clock);
    plugins.forEach(builder::plugin);
    String database = databaseUrl();
    if (usesPostgres()) {
      builder.database(database);
    }
    return builder;
  }

  /** The suite runs once on each database; a class that is about one of them overrides this. */
  protected boolean usesPostgres() {
    return TestPostgres.IS_CHOSEN;
  }

  /** The test's database, as the setting would name it. */
  protected synchronized String databaseUrl() {
    if (url == null) {
      url = usesPostgres() ? newPostgresDatabase() : newSqliteDatabase();
    }
    return url;
  }

  /**
   * Whether the database has the worker's tables from the start, which saves the test the
   * migrations. A test that is about one database makes its own, and so does a class that overrides
   * this.
   */
  protected boolean startsMigrated() {
    return !tags.contains("one-database");
  }

  private String newPostgresDatabase() {
    if (!startsMigrated()) {
      return TestPostgres.freshDatabase();
    }
    return tags.contains("many-cases")
        ? TestPostgres.directMigratedDatabase()
        : TestPostgres.migratedDatabase();
  }

  private String newSqliteDatabase() {
    Path file = TestSqlite.fileOf(home);
    if (startsMigrated() && Files.notExists(file)) {
      TestSqlite.createMigrated(home);
    }
    return file.toString();
  }

  /** A connection of the test's own to the worker's database. */
  protected Connection database() throws SQLException {
    worker().status(JobFilter.all(), 0);
    return usesPostgres()
        ? TestPostgres.connect(databaseUrl())
        : DriverManager.getConnection("jdbc:sqlite:" + databaseUrl());
  }

  protected void sql(String statement) throws SQLException {
    try (Connection connection = database();
        Statement sql = connection.createStatement()) {
      sql.execute(statement);
    }
  }

  protected List<String> column(String query) throws SQLException {
    try (Connection connection = database();
        Statement sql = connection.createStatement();
        ResultSet rows = sql.executeQuery(query)) {
      List<String> values = new ArrayList<>();
      while (rows.next()) {
        values.add(rows.getString(1));
      }
      return values;
    }
  }

  /** The next {@link #worker} is a new one, which loads the plugins again. */
  protected void reopen() {
    if (worker != null) {
      worker.close();
    }
    worker = null;
  }

  protected void plugin(Plugin plugin) {
    plugins.add(plugin);
    worker = null;
  }

  protected void define(Workflow.Builder builder) {
    Workflow workflow = builder.build();
    plugin(registry -> registry.add(workflow));
  }

  protected void define(String name, Step... steps) {
    Workflow.Builder builder = Workflow.named(name);
    Arrays.stream(steps).forEach(builder::step);
    define(builder);
  }

  /** An instant step that adds its name to the trace. */
  protected Step traced(String name) {
    return Step.instant(name, job -> trace.add(name));
  }

  protected Path write(String path, String content) {
    try {
      Path file = home.resolve(path);
      Files.createDirectories(file.getParent());
      worker = null;
      return Files.writeString(file, content);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  protected List<String> lines(String path) {
    try {
      return Files.exists(home.resolve(path)) ? Files.readAllLines(home.resolve(path)) : List.of();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  protected long enqueue(String workflow) {
    return worker().enqueue(NewJob.of(workflow));
  }

  protected long enqueue(NewJob job) {
    return worker().enqueue(job);
  }

  protected TickResult tick() {
    return tick(TickOptions.defaults());
  }

  protected TickResult tick(TickOptions options) {
    return worker()
        .tick(
            options.listener(
                new TickListener() {
                  @Override
                  public void notice(String line) {
                    notices.add(line);
                  }
                }));
  }

  protected CompletableFuture<TickResult> tickInBackground() {
    worker();
    return CompletableFuture.supplyAsync(this::tick, task -> new Thread(task).start());
  }

  protected JobView job(long id) {
    return worker().job(id);
  }

  /** Such as "pending b", or "done". */
  protected String position(long id) {
    JobView job = job(id);
    return job.step() == null ? job.state().toString() : job.state() + " " + job.step();
  }

  protected ControlResult control(long id, Control control) {
    return worker().control(JobFilter.id(id), control);
  }

  protected String log(long id) {
    StringBuilder text = new StringBuilder();
    for (LogPage page = worker().log(id, 0);
        !page.text().isEmpty();
        page = worker().log(id, page.next())) {
      text.append(page.text());
    }
    return text.toString();
  }

  protected static void until(Callable<Boolean> condition) {
    await().pollInterval(Duration.ofMillis(10)).atMost(Duration.ofSeconds(60)).until(condition);
  }
}
