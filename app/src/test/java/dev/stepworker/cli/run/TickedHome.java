package dev.stepworker.cli.run;

import static org.awaitility.Awaitility.await;

import dev.stepworker.Worker;
import dev.stepworker.api.WorkerException;
import dev.stepworker.model.TickListener;
import dev.stepworker.model.TickOptions;
import dev.stepworker.model.TickResult;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A home whose ticks go through the launcher, while the full ones run in this process. */
final class TickedHome {
  final Path dir;
  final InstalledLauncher launcher;

  /** What the ticks have printed. */
  final List<String> told = new CopyOnWriteArrayList<>();

  final Clock clock;

  TickedHome(Path scratch, Clock clock) throws IOException {
    this.clock = clock;
    dir = Files.createDirectories(scratch.resolve("ann's home")).toRealPath();
    launcher = new InstalledLauncher(scratch.resolve("installed"), clock);
    launcher.env.put("WORKER_HOME", dir.toString());
  }

  Worker open() {
    return Worker.builder(dir).clock(clock).open();
  }

  void use(Consumer<Worker> work) {
    try (Worker worker = open()) {
      work.accept(worker);
    }
  }

  Path database() {
    return dir.resolve("state/worker.db");
  }

  Path write(String name, String text) throws IOException {
    Path file = dir.resolve(name);
    Files.createDirectories(file.getParent());
    return Files.writeString(file, text);
  }

  /** Gives whether the launcher ended the tick by itself. */
  boolean tick() throws IOException {
    Optional<String> key = launcher.run("run-next");
    key.ifPresent(given -> tickInFull(given, this::open));
    return key.isEmpty();
  }

  /** Ticks until the launcher does so by itself. */
  void becomeIdle() {
    await()
        .pollInSameThread()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(10))
        .until(this::tick);
  }

  void tickInFull(@Nullable String key, Supplier<Worker> again) {
    Optional<IdleNote> note = IdleNote.begin(dir, key);
    TickListener listener =
        new TickListener() {
          @Override
          public void notice(String line) {
            told.add(line.replace(dir.toString(), "HOME"));
          }
        };
    try (Worker worker = open()) {
      TickResult result = worker.tick(TickOptions.defaults().listener(listener));
      note.ifPresent(each -> each.leave(result, worker, again));
    } catch (WorkerException e) {
      listener.notice(e.getMessage());
    }
  }

  /** The first column of each row. */
  List<String> sql(String statement) throws SQLException {
    try (Connection connection = DriverManager.getConnection("jdbc:sqlite:" + database())) {
      return column(connection, statement);
    }
  }

  /** Every row of every table, without the columns that differ from home to home. */
  List<String> rows() throws SQLException {
    List<String> rows = new ArrayList<>();
    try (Connection connection = DriverManager.getConnection("jdbc:sqlite:" + database())) {
      for (String query :
          column(
              connection,
              """
              select 'select json_array(' || quote(t.name) || ', '
                || group_concat('"' || c.name || '"') || ') from ' || t.name
              from sqlite_schema t, pragma_table_info(t.name) c
              where t.type = 'table' and t.name <> 'stepworker' and c.name not in
                ('owner', 'last_owner', 'fingerprint', 'definitions', 'last_tick', 'ticked_once')
              group by t.name
              """)) {
        column(connection, query).forEach(row -> rows.add(row.replace(dir.toString(), "HOME")));
      }
    }
    return rows;
  }

  private static List<String> column(Connection connection, String query) throws SQLException {
    List<String> values = new ArrayList<>();
    try (Statement statement = connection.createStatement()) {
      if (statement.execute(query)) {
        for (ResultSet rows = statement.getResultSet(); rows.next(); ) {
          values.add(rows.getString(1));
        }
      }
    }
    return values;
  }
}
