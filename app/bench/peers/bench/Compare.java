package bench;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * {@code ROUNDS PATTERN}: runs the contenders in turn for each kind of work that matches, and
 * prints the table.
 */
final class Compare {
  private record Work(String name, boolean postgres, int count, List<Contender> contenders) {}

  private static final Contender OURS = new Ours("Stepworker");
  private static final List<Contender> ALL =
      List.of(OURS, Peer.DB_SCHEDULER, Peer.DB_SCHEDULER.withOurFlags(), Peer.JOBRUNR);
  private static final List<Work> WORKS =
      List.of(
          new Work("20,000 jobs, SQLite", false, 20_000, ALL),
          new Work("20,000 jobs, PostgreSQL", true, 20_000, ALL),
          new Work("one job, SQLite", false, 1, ALL),
          new Work("200,000 jobs, SQLite", false, 200_000, List.of(OURS)),
          new Work(
              "2,000 shell items",
              false,
              2000,
              List.of(
                  new ShellLoop("Stepworker", ShellLoop.Runner.WORKER),
                  new ShellLoop(
                      "Stepworker, a new shell for each", ShellLoop.Runner.WORKER_WITH_NEW_SHELLS),
                  new ShellLoop("xargs -P2", ShellLoop.Runner.XARGS),
                  new ShellLoop("parallel -j2 --joblog", ShellLoop.Runner.PARALLEL))));

  private final Path scratch;
  private final EmbeddedPostgres server;
  private int places;

  private Compare(Path scratch, EmbeddedPostgres server) {
    this.scratch = scratch;
    this.server = server;
  }

  public static void main(String[] args) throws Exception {
    // Not in the temp folder, which may be in memory, where a sync costs nothing.
    Path scratch = Files.createTempDirectory(Path.of("app/target").toAbsolutePath(), "bench");
    try (EmbeddedPostgres server =
        EmbeddedPostgres.builder()
            .setServerConfig("fsync", "on")
            .setServerConfig("synchronous_commit", "on")
            .start()) {
      Compare compare = new Compare(scratch, server);
      for (boolean postgres : List.of(false, true)) {
        System.out.printf(
            Locale.ROOT,
            "bare synced commits on %s: %,.0f a second%n",
            postgres ? "PostgreSQL" : "SQLite",
            compare.floor(postgres));
      }
      System.out.println(
          "\n"
              + "| work | runner | median s | least to most | peak MB | time / ours | memory / ours"
              + " |\n"
              + "|---|---|---|---|---|---|---|");
      for (Work work : WORKS) {
        if (Pattern.compile(args[1]).matcher(work.name()).find()) {
          compare.measure(work, Integer.parseInt(args[0]));
        }
      }
    } finally {
      delete(scratch);
    }
  }

  private void measure(Work work, int rounds) throws Exception {
    Map<Contender, List<Run>> runs = new LinkedHashMap<>();
    for (int round = 0; round < rounds; round++) {
      for (Contender contender : work.contenders()) {
        runs.computeIfAbsent(contender, key -> new ArrayList<>()).add(once(work, contender));
      }
    }
    List<Run> ours = runs.get(work.contenders().get(0));
    runs.forEach(
        (contender, own) ->
            System.out.printf(
                Locale.ROOT,
                "| %s | %s | %.2f | %.2f to %.2f | %.0f | %.2f | %.2f |%n",
                work.name(),
                contender.name(),
                median(own, Run::seconds),
                own.stream().mapToDouble(Run::seconds).min().orElseThrow(),
                own.stream().mapToDouble(Run::seconds).max().orElseThrow(),
                median(own, Run::megabytes),
                median(own, Run::seconds) / median(ours, Run::seconds),
                median(own, Run::megabytes) / median(ours, Run::megabytes)));
  }

  private Run once(Work work, Contender contender) throws Exception {
    Path folder = Files.createDirectory(scratch.resolve("place" + ++places));
    String url = database(folder, work.postgres());
    List<String> command = contender.prepare(folder, url, work.count());
    Run run = Run.of(command, folder);
    long done = contender.done(folder, url);
    if (done != work.count()) {
      throw new IllegalStateException(contender.name() + " did " + done + " of " + work.name());
    }
    delete(folder);
    if (work.postgres()) {
      // Or its vacuum would run in the next contender's time.
      onServer("drop database place" + places + " with (force)");
    }
    return run;
  }

  /** One-row commits on one connection. */
  private double floor(boolean postgres) throws IOException, SQLException {
    int commits = 5000;
    String url = database(Files.createDirectory(scratch.resolve("place" + ++places)), postgres);
    try (Connection connection = Pools.of(url).getConnection();
        Statement sql = connection.createStatement()) {
      if (postgres
          && Contender.count(
                  url,
                  "select count(*) from pg_settings where name in ('fsync', 'synchronous_commit')"
                      + " and setting = 'on'")
              != 2) {
        throw new IllegalStateException("the server does not sync its commits");
      }
      sql.execute("create table counter as select 0 as n");
      PreparedStatement update = connection.prepareStatement("update counter set n = n + 1");
      long start = System.nanoTime();
      for (int i = 0; i < commits; i++) {
        update.execute();
      }
      return commits * 1e9 / (System.nanoTime() - start);
    }
  }

  private String database(Path folder, boolean postgres) throws SQLException {
    if (!postgres) {
      return "jdbc:sqlite:" + folder.resolve("jobs.db");
    }
    onServer("create database place" + places);
    return "jdbc:postgresql://127.0.0.1:" + server.getPort() + "/place" + places + "?user=postgres";
  }

  private void onServer(String statement) throws SQLException {
    try (Connection connection = server.getPostgresDatabase().getConnection();
        Statement sql = connection.createStatement()) {
      sql.execute(statement);
    }
  }

  private static double median(List<Run> runs, ToDoubleFunction<Run> figure) {
    double[] sorted = runs.stream().mapToDouble(figure).sorted().toArray();
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }

  private static void delete(Path folder) throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      files.sorted(Comparator.reverseOrder()).forEach(file -> file.toFile().delete());
    }
  }
}
