package dev.stepworker.internal.store.lock;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.stepworker.Worker;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.RecordType;
import dev.stepworker.api.Step;
import dev.stepworker.model.Control;
import dev.stepworker.model.ImportOptions;
import dev.stepworker.model.ImportResult;
import dev.stepworker.support.EngineTestBase;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Other writers beside a file of many rows. */
public class LongWritesTest extends EngineTestBase {
  /** More than anyone waits for a lock whose holder shows no sign of work. */
  private static final Duration PAST_THE_LIMIT = Duration.ofSeconds(11);

  public record Part(long id, long place, long count) {}

  private static InputStream file(String header, int rows, IntFunction<String> row) {
    return new ByteArrayInputStream(
        IntStream.rangeClosed(1, rows)
            .mapToObj(row)
            .collect(joining("\n", header + "\n", "\n"))
            .getBytes(UTF_8));
  }

  private static <T> CompletableFuture<T> inBackground(Supplier<T> work) {
    return CompletableFuture.supplyAsync(work, task -> new Thread(task).start());
  }

  @Test
  void writersOutwaitAnImportThatIsAtWorkAndNoCallRepeats() throws Exception {
    int rows = 200;
    // PostgreSQL's writers do not wait at the lock, so no limit needs to pass there.
    Duration perRow = (usesPostgres() ? Duration.ofSeconds(4) : PAST_THE_LIMIT).dividedBy(rows);
    AtomicInteger hooked = new AtomicInteger();
    CountDownLatch calling = new CountDownLatch(1);
    CountDownLatch locked = new CountDownLatch(1);
    write("records/note.yaml", "fields: {text: string}");
    plugin(
        registry ->
            registry.add(
                RecordType.of("part", Part.class)
                    .unique("place")
                    .beforeSave(
                        part -> {
                          // The second import's rows pass on unique values, so they come twice.
                          if (hooked.incrementAndGet() > 2 * rows) {
                            locked.countDown();
                            LockSupport.parkNanos(perRow.toNanos());
                          }
                          return part;
                        })));
    define(
        "count",
        Step.instant(
            "add",
            job -> {
              trace.add("call");
              calling.countDown();
              locked.await();
              job.records("part").increment(Map.of("id", 1), "count", 1);
            }));
    Worker importer = open();
    Worker other = open();
    other.records("note").save(Map.of("text", "first"));
    importer
        .records()
        .importRows(
            "part", file("place,count", rows, n -> n + ",0"), "f", ImportOptions.defaults());
    long id = enqueue("count");
    CompletableFuture<?> tick = tickInBackground();
    calling.await();
    CompletableFuture<ImportResult> moving =
        inBackground(
            () ->
                importer
                    .records()
                    .importRows(
                        "part",
                        file("id,place", rows, n -> n + "," + (n - 1)),
                        "f",
                        ImportOptions.defaults()));
    // Else a failed import would leave the step waiting for ever.
    moving.whenComplete((result, failure) -> locked.countDown());
    locked.await();
    other.records("note").save(Map.of("text", "beside"));
    if (usesPostgres()) {
      assertThat(moving).as("the writer of another type did not wait").isNotDone();
    }
    other.records("part").increment(Map.of("id", 2), "count", 1);
    assertThat(moving.get().updated()).isEqualTo(rows);
    tick.get();
    assertThat(position(id)).isEqualTo("done");
    assertThat(trace).containsExactly("call");
    assertThat(other.records("part").load(1)).contains(Map.of("id", 1L, "place", 0L, "count", 1L));
    assertThat(other.records("part").load(2)).contains(Map.of("id", 2L, "place", 1L, "count", 1L));
  }

  @Test
  void aChangeToADependencyOutwaitsTheFileOfJobsThatNameIt() throws Exception {
    assumeTrue(usesPostgres());
    define("w", traced("a"));
    long dependency = enqueue("w");
    sql(
        "create function slow() returns trigger language plpgsql as 'begin perform pg_sleep(%d); return null; end'"
            .formatted(PAST_THE_LIMIT.toSeconds()));
    sql("create trigger slow after insert on dependencies execute function slow()");
    Worker other = open();
    CompletableFuture<Boolean> file =
        inBackground(
            () -> {
              other.enqueueRows(
                  NewJob.of("w").after(dependency), file("n", 1, n -> "x"), "f", id -> {});
              return true;
            });
    until(
        () ->
            !column(
                    "select 1 from pg_stat_activity where wait_event = 'PgSleep' and datname ="
                        + " current_database()")
                .isEmpty());
    assertThat(control(dependency, new Control.Pause()).changed()).containsExactly(dependency);
    assertThat(file.get()).isTrue();
  }

  @Test
  void aJobFromAFileIsStoredAsAnyOther() throws SQLException {
    write("events/paid.yaml", "fields: {n: string}");
    write(
        "workflows/w.yaml",
        "{title: 'for ${{ data.n }}', tags: [own], steps: [{name: a, wait-for: {event: paid}}]}");
    long dependency = enqueue(NewJob.of("w").with("n", "first"));
    NewJob template =
        NewJob.of("w")
            .tag("given")
            .priority(3)
            .after(dependency)
            .at(Instant.parse("2030-01-01T00:00:00Z"));
    List<Long> ids = new ArrayList<>();
    worker().enqueueRows(template, file("n", 1200, n -> "row" + n), "f", ids::add);
    assertThat(ids).hasSize(1200).isSorted().doesNotHaveDuplicates();
    assertThat(column("select title from jobs where id > " + dependency + " order by id"))
        .isEqualTo(IntStream.rangeClosed(1, 1200).mapToObj(n -> "for row" + n).toList());
    long single = enqueue(template.with("n", "row1200"));
    assertThat(stored("jobs", "id", ids.get(1199))).isEqualTo(stored("jobs", "id", single));
    for (String table : List.of("job_tags", "dependencies", "waits")) {
      assertThat(stored(table, "job_id", ids.get(1199)))
          .isNotEmpty()
          .containsExactlyInAnyOrderElementsOf(stored(table, "job_id", single));
    }
  }

  @Test
  void largeDataFromAFileStaysOutOfEachJobsRow() throws SQLException {
    define("w", traced("a"));
    IntFunction<String> text = n -> "x".repeat(n == 3 ? 1 : 20_000) + n;
    List<Long> ids = new ArrayList<>();
    worker().enqueueRows(NewJob.of("w"), file("text", 4, text), "f", ids::add);
    for (int n = 1; n <= 4; n++) {
      assertThat(job(ids.get(n - 1)).data()).isEqualTo(Map.of("text", text.apply(n)));
    }
    assertThat(column("select id from jobs where length(data) + length(input) > 100")).isEmpty();
  }

  /** Every column but the one that it is found by. */
  private List<String> stored(String table, String idColumn, long id) throws SQLException {
    try (Connection connection = database();
        Statement sql = connection.createStatement();
        ResultSet rows =
            sql.executeQuery("select * from " + table + " where " + idColumn + " = " + id)) {
      List<String> cells = new ArrayList<>();
      while (rows.next()) {
        for (int i = 1; i <= rows.getMetaData().getColumnCount(); i++) {
          String name = rows.getMetaData().getColumnName(i);
          if (!name.equals(idColumn)) {
            cells.add(name + "=" + rows.getString(i));
          }
        }
      }
      return cells;
    }
  }
}
