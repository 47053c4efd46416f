package dev.stepworker.cli.run;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.stepworker.Worker;
import dev.stepworker.api.NewEvent;
import dev.stepworker.api.NewJob;
import dev.stepworker.model.Backfill;
import dev.stepworker.model.Problem;
import dev.stepworker.testing.MovableClock;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Gives two homes the same changes at the same times. One is ticked through the launcher and the
 * other always in full, and after each tick they must hold and have said the same.
 */
class IdleTicksPropertyTest {
  private static final long SEED = Long.getLong("seed", 1);

  private static final String SETTINGS =
      "{zone: %s, parallel: 1, budget: 5s, keep: {done: 9m, failed: 21m, events: 6m}%s}";
  private static final String SAY = "steps: [{name: a, uses: log, with: {message: %s}}]\n";
  private static final String SLEEP = "steps: [{name: a, sleep: %s}]\n";

  @FunctionalInterface
  private interface Change {
    void apply(TickedHome home) throws Exception;
  }

  private final MovableClock clock = new MovableClock();
  private final Random random = new Random(SEED);
  private TickedHome quick;
  private TickedHome full;
  private HttpServer monitor;
  private int idleTicks;

  @BeforeEach
  void makeHomes(@TempDir Path scratch) throws IOException {
    clock.set(Instant.parse("2027-03-01T10:00:00Z"));
    monitor = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    monitor.start();
    quick = new TickedHome(scratch.resolve("quick"), clock);
    full = new TickedHome(scratch.resolve("full"), clock);
    for (TickedHome home : List.of(quick, full)) {
      home.write("worker.yaml", SETTINGS.formatted("UTC", ""));
      home.write("workflows/say.yaml", SAY.formatted("hello"));
      home.write("workflows/two.yaml", "steps: [{name: a, sleep: 3m}, {name: b, sleep: 2m}]");
      home.write("workflows/limited.yaml", "give-up-after: 4m\n" + SLEEP.formatted("1h"));
      home.write("workflows/slow.yaml", "slow-after: 3m\n" + SLEEP.formatted("8m"));
      home.write(
          "workflows/waits.yaml", "steps: [{name: a, wait-for: {event: rung, timeout: 7m}}]");
      home.write("workflows/asks.yaml", "steps: [{name: a, approve: {prompt: Go, timeout: 5m}}]");
      home.write("workflows/timed.yaml", "schedule: '7,31 */2 * * *'\n" + SLEEP.formatted("2m"));
      home.write("workflows/gone.yaml", SAY.formatted("soon"));
      home.write("events/rung.yaml", "fields: {n: int}");
      home.write(
          "rules/r.yaml",
          "{on: rung, if: 6 / event.n > 1, then: [{uses: log, with: {message: x}}]}");
      home.write("shared/1/linked.yaml", SAY.formatted("one"));
      home.write("shared/2/linked.yaml", "stops: []");
      Files.createSymbolicLink(home.dir.resolve("shared/now"), Path.of("1"));
      Files.createSymbolicLink(
          home.dir.resolve("workflows/linked.yaml"), Path.of("../shared/now/linked.yaml"));
      home.use(worker -> assertThat(worker.check()).allMatch(Problem::warning));
    }
  }

  @AfterEach
  void stopMonitor() {
    monitor.stop(0);
  }

  @Test
  void theLauncherChangesNothingButTheTimeThatTicksTake() throws Exception {
    List<Map.Entry<String, Change>> changes = new ArrayList<>(changes().entrySet());
    Collections.shuffle(changes, random);
    int metNote = 0;
    for (Map.Entry<String, Change> change : changes) {
      // A change tests the launcher only if it comes while a note holds.
      boolean idle = false;
      for (int tries = 0; tries < 8 && !idle; tries++) {
        idle = tick("before " + change.getKey(), tries < 2 ? 1 : 40 * tries);
      }
      metNote += idle ? 1 : 0;
      change.getValue().apply(quick);
      change.getValue().apply(full);
      for (int seconds : List.of(0, 1, 60 + random.nextInt(90), 120, 60 + random.nextInt(180))) {
        tick("after " + change.getKey(), seconds);
      }
    }
    assertThat(metNote).isGreaterThan(changes.size() * 3 / 4);
    assertThat(idleTicks).isGreaterThan(2 * changes.size());
  }

  private boolean tick(String when, int secondsLater) throws Exception {
    clock.advance(Duration.ofSeconds(secondsLater));
    boolean idle = quick.tick();
    full.tickInFull(null, full::open);
    String label = "seed " + SEED + ", " + when + ", at " + clock.instant();
    assertThat(quick.told).as(label).isEqualTo(full.told);
    if (idle) {
      idleTicks++;
      assertThat(quick.rows()).as(label).containsExactlyInAnyOrderElementsOf(full.rows());
      assertThat(metrics(quick)).as(label).isEqualTo(metrics(full));
    }
    return idle;
  }

  private static String metrics(TickedHome home) {
    try (Worker worker = home.open()) {
      return worker.metrics();
    }
  }

  private Map<String, Change> changes() {
    Map<String, Change> all = new LinkedHashMap<>();
    for (String workflow : List.of("say", "two", "limited", "slow", "waits", "asks")) {
      all.put("a job of " + workflow, command(worker -> worker.enqueue(NewJob.of(workflow))));
    }
    all.put(
        "a later job",
        command(worker -> worker.enqueue(NewJob.of("say").delay(Duration.ofSeconds(170)))));
    all.put("an event", command(worker -> worker.emit(NewEvent.of("rung").with("n", 2))));
    all.put("a rule that throws", command(worker -> worker.emit(NewEvent.of("rung").with("n", 0))));
    all.put(
        "a pause",
        command(worker -> worker.schedules().pause("timed", clock.instant().plusSeconds(2000))));
    all.put(
        "a backfill",
        command(
            worker ->
                worker
                    .schedules()
                    .backfill(
                        Backfill.of("timed", clock.instant().minusSeconds(7200), clock.instant())
                            .all())));
    all.put(
        "an added schedule",
        home ->
            home.write("workflows/new.yaml", "schedule: '19 * * * *'\n" + SAY.formatted("new")));
    all.put("an edit with the old date and size", IdleTicksPropertyTest::editUnseen);
    all.put("a removed file", home -> Files.delete(home.dir.resolve("workflows/gone.yaml")));
    all.put("a changed link", IdleTicksPropertyTest::switchLink);
    all.put("a new folder", home -> home.write("types/broken.yaml", "nonsense: 1"));
    all.put("secrets", home -> home.write("secrets.env", "TOKEN=12345678"));
    String heartbeat = ", heartbeat: 'http://127.0.0.1:" + monitor.getAddress().getPort() + "/'";
    all.put(
        "a zone and a heartbeat",
        home -> home.write("worker.yaml", SETTINGS.formatted("Asia/Kathmandu", heartbeat)));
    all.put("a dead worker", IdleTicksPropertyTest::leaveClaim);
    all.put("a restored database", IdleTicksPropertyTest::restore);
    all.put("an upgrade", home -> home.launcher.install("2.0"));
    all.put("an outage", home -> clock.advance(Duration.ofHours(2)));
    all.put("a clock that steps back", home -> clock.advance(Duration.ofMinutes(-10)));
    all.put("a clock that was far ahead", home -> clock.advance(Duration.ofHours(-3)));
    return all;
  }

  private static Change command(Consumer<Worker> work) {
    return home -> home.use(work);
  }

  private static void editUnseen(TickedHome home) throws IOException {
    String before = Files.readString(home.dir.resolve("rules/r.yaml"));
    FileTime date = Files.getLastModifiedTime(home.dir.resolve("rules/r.yaml"));
    Files.setLastModifiedTime(
        home.write("rules/r.yaml", before.replace("on: rung", "on: rang")), date);
  }

  private static void switchLink(TickedHome home) throws IOException {
    Files.delete(home.dir.resolve("shared/now"));
    Files.createSymbolicLink(home.dir.resolve("shared/now"), Path.of("2"));
  }

  private static void leaveClaim(TickedHome home) throws SQLException {
    home.use(worker -> worker.enqueue(NewJob.of("say").delay(Duration.ofDays(9))));
    home.sql(
        "update jobs set state = 'running', owner = 7, machine = 'other:/', waits_for = null,"
            + " turns = 1 where id = (select max(id) from jobs)");
  }

  /** The backup has a job that is due. */
  private static void restore(TickedHome home) throws IOException {
    Path backup = home.dir.resolveSibling("backup.db");
    home.use(worker -> worker.backup(backup, true));
    try (Worker worker =
        Worker.builder(home.dir).database(backup.toString()).clock(home.clock).open()) {
      worker.enqueue(NewJob.of("say"));
    }
    Files.write(home.database(), Files.readAllBytes(backup));
  }
}
