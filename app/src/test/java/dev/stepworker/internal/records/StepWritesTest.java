package dev.stepworker.internal.records;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.OnError;
import dev.stepworker.api.RecordFilter;
import dev.stepworker.api.Records;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.internal.value.Json;
import dev.stepworker.model.ImportOptions;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.TickOptions;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class StepWritesTest extends RecordTestBase {
  @BeforeEach
  void declare() {
    type(
        "counter",
        "name: {type: string, unique: true}, hits: {type: int, default: 0}, up: {type: counter,"
            + " required: false}");
  }

  @Test
  void aCallSeesItsOwnWritesAndOthersDoOnlyAfterItsCheckpoint() {
    save("counter", "name=old", "hits=5");
    save("counter", "name=gone");
    define(
        "w",
        Step.instant(
            "a",
            job -> {
              Records<Map<String, Object>> own = job.records("counter");
              Object id = own.save(Map.of("name", "new", "hits", 6)).get("id");
              own.save(Map.of("name", "child", "up", id));
              own.increment(Map.of("name", "old"), "hits", 2);
              own.delete(2);
              refused(() -> own.save(Map.of("name", "new")), "unique");
              refused(() -> own.delete((Long) id), "referred to");
              own.find(RecordFilter.all().orderBy("hits").descending().limit(2))
                  .forEach(record -> trace.add(record.get("name") + "=" + record.get("hits")));
              trace.add(
                  own.count(RecordFilter.all())
                      + " "
                      + own.count(RecordFilter.all().where("hits", 5))
                      + " "
                      + values("counter", "name")
                      + " "
                      + id);
            }));
    long id = enqueue("w");
    tick();
    assertThat(position(id)).isEqualTo("done");
    assertThat(trace).containsExactly("old=7", "new=6", "3 0 [old, gone] 3");
    assertThat(values("counter", "name")).containsExactly("old", "new", "child");
    assertThat(values("counter", "up")).containsExactly("", "", "3");
    assertThat(worker().events().recent("counter.created", 1).get(0).causeJob()).isEqualTo(id);
  }

  @Test
  void aFailedCallWritesNothingAndEmitsNothing() {
    define(
        "w",
        Step.instant(
            "a",
            job -> {
              job.records("counter").increment(Map.of("name", "a"), "hits", 1);
              if (job.attempt() == 1) {
                throw new IOException("no");
              }
            }));
    enqueue("w");
    tick();
    assertThat(values("counter", "hits")).isEmpty();
    assertThat(worker().events().recent(null, 9)).isEmpty();
    clock.advance(Duration.ofHours(1));
    tick();
    assertThat(values("counter", "hits")).containsExactly("1");
  }

  @Test
  void aBadItemInABatchFailsAloneAndLeavesNoTrace() {
    define(
        "w",
        Step.forEach(
                "each",
                Source.list(List.of("a", "a", "bad", "b")),
                (job, item) -> {
                  job.records("counter").increment(Map.of("name", "total"), "hits", 1);
                  job.records("counter").save(Map.of("name", item.text()));
                  if (item.text().equals("bad")) {
                    throw new IOException("no");
                  }
                  trace.add(
                      job.records("counter")
                          .find(RecordFilter.all().where("name", "total"))
                          .get(0)
                          .get("hits")
                          .toString());
                })
            .batch(10)
            .onError(OnError.CONTINUE));
    long id = enqueue("w");
    tick();
    assertThat(job(id).progress().failed()).isEqualTo(2);
    assertThat(trace).containsExactly("1", "2");
    assertThat(values("counter", "name")).containsExactly("total", "a", "b");
    assertThat(values("counter", "hits")).containsExactly("2", "0", "0");
  }

  @Test
  void aBatchAddsToTheRecordThatSomeoneElseCreatedMeanwhile() {
    define(
        "w",
        Step.forEach(
                "each",
                Source.list(List.of(1, 2, 3)),
                (job, item) -> {
                  job.records("counter").increment(Map.of("name", "a"), "hits", 1);
                  if (item.text().equals("1")) {
                    save("counter", "name=a", "hits=10");
                  }
                })
            .batch(10));
    enqueue("w");
    tick();
    assertThat(values("counter", "hits")).containsExactly("13");
  }

  @Test
  void incrementsFromManyWorkersLoseNothing() {
    write(
        "workflows/w.yaml",
        "steps: [{name: a, for-each: {command: seq 40}, batch: 3, uses: record.increment, with:"
            + " {type: counter, match: {name: 1}, field: hits}}]");
    IntStream.range(0, 6).forEach(n -> enqueue("w"));
    Stream.generate(this::open)
        .limit(3)
        .map(
            other ->
                CompletableFuture.runAsync(
                    () -> other.tick(TickOptions.defaults().parallel(6)),
                    task -> new Thread(task).start()))
        .toList()
        .forEach(CompletableFuture::join);
    assertThat(worker().status(JobFilter.all(), 6).jobs())
        .allSatisfy(
            job ->
                assertThat(job.state()).as("%s %s", job, log(job.id())).isEqualTo(JobState.DONE));
    assertThat(values("counter", "hits")).containsExactly("240");
  }

  @Test
  void aResultThatWasOvertakenIsWorkedOutAgainForFree() {
    save("counter", "name=a");
    define(
        "w",
        Step.instant(
            "a",
            job -> {
              Map<String, Object> seen = job.records("counter").load(1).orElseThrow();
              job.records("counter")
                  .replace(seen, Map.of("hits", (Long) seen.get("hits") + 1))
                  .orElseThrow();
              trace.add("attempt " + job.attempt());
              if (trace.size() == 1) {
                save("counter", "id=1", "hits=10");
              }
            }));
    long id = enqueue("w");
    tick();
    assertThat(trace).containsExactly("attempt 1", "attempt 1");
    assertThat(position(id)).isEqualTo("done");
    assertThat(values("counter", "hits")).containsExactly("11");
  }

  @Test
  void savedIncrementsAreAllDifferent() {
    write(
        "workflows/w.yaml",
        "steps: [{name: a, uses: record.increment, with: {type: counter, match: {name: invoice},"
            + " field: hits}, save-as: it}]");
    List<Long> ids = Stream.generate(() -> enqueue("w")).limit(30).toList();
    tick();
    assertThat(ids)
        .map(id -> Json.object(job(id).data().get("it")).get("hits"))
        .containsExactlyInAnyOrderElementsOf(LongStream.rangeClosed(1, 30).boxed().toList());
  }

  @Test
  void aDuplicateThatCameMeanwhileFailsTheAttemptAndKeepsNothingOfIt() {
    define(
        "w",
        Step.instant(
            "a",
            job -> {
              job.records("counter").save(Map.of("name", "first"));
              job.records("counter").save(Map.of("name", "a"));
              save("counter", "name=a");
            }));
    long id = enqueue("w");
    tick();
    assertThat(job(id).error()).contains("'name' is unique");
    assertThat(values("counter", "name")).containsExactly("a");
  }

  @Test
  void anItemWhoseCheckpointIsRefusedDoesNotCountAsDone() {
    define(
        "w",
        Step.forEach(
            "each",
            Source.list(List.of("a", "b")),
            (job, item) -> {
              job.records("counter").save(Map.of("name", item.text()));
              if (item.text().equals("b")) {
                save("counter", "name=b");
              }
            }));
    long id = enqueue("w");
    tick();
    assertThat(job(id).progress().done()).isOne();
  }

  @Test
  void theActionsFindSaveAndDelete() {
    write(
        "workflows/w.yaml",
        """
        steps:
          - {name: none, uses: record.find, with: {type: counter, match: {name: 007}}, save-as: none}
          - {name: make, uses: record.save, with: {type: counter, match: {name: 007}, values: {hits: 2}}, save-as: made}
          - {name: child, uses: record.save, with: {type: counter, values: {name: b, up: "${{ data.made }}"}}}
          - {name: change, uses: record.save, with: {type: counter, id: "${{ data.made.id }}", values: {hits: 3}}}
          - {name: find, uses: record.find, with: {type: counter, match: {up: 1}}, save-as: found}
          - {name: drop, uses: record.delete, with: {type: counter, match: {name: b}}, save-as: dropped}
          - {name: again, uses: record.delete, with: {type: counter, id: 2}, save-as: again}
        """);
    long id = enqueue("w");
    tick();
    assertThat(Json.write(job(id).data()))
        .isEqualTo(
            "{\"none\":null,\"made\":{\"id\":1,\"name\":\"007\",\"hits\":2,\"up\":null},\"found\":{\"id\":2,\"name\":\"b\",\"hits\":0,\"up\":1},\"dropped\":true,\"again\":false}");
    assertThat(values("counter", "hits")).containsExactly("3");
  }

  @Test
  void aMatchOfSeveralChangesNone() {
    save("counter", "name=a");
    save("counter", "name=b");
    write(
        "workflows/w.yaml",
        "steps: [{name: a, uses: record.delete, with: {type: counter, match: {hits: 0}}}]");
    long id = enqueue("w");
    tick();
    assertThat(job(id).error()).contains("several counter records match");
    assertThat(values("counter", "name")).hasSize(2);
  }

  @Test
  void aLoopVisitsEachRecordOnceThoughItsBodyTakesThemOutOfTheFilter() {
    String rows =
        IntStream.range(0, 250)
            .mapToObj(n -> "n" + n + "," + n % 2 + "\n")
            .collect(Collectors.joining("", "name,hits\n", ""));
    worker()
        .records()
        .importRows(
            "counter",
            new ByteArrayInputStream(rows.getBytes(UTF_8)),
            "rows",
            ImportOptions.defaults().events(false));
    write(
        "workflows/w.yaml",
        """
        steps:
          - name: each
            for-each: {records: counter, where: {hits: "${{ 0 }}"}}
            batch: 30
            uses: record.increment
            with: {type: counter, id: "${{ item.id }}", field: hits, by: 2}
        """);
    long id = enqueue("w");
    tick();
    assertThat(job(id).progress().done()).isEqualTo(125);
    assertThat(records("counter").count(RecordFilter.all().where("hits", 2))).isEqualTo(125);
  }

  @Test
  void aRefusedDefinitionIsNoFaultOfALoopsItems() {
    save("counter", "name=a");
    type("counter", "name: int");
    write(
        "workflows/w.yaml",
        "steps: [{name: a, for-each: {list: [1, 2]}, on-error: continue, uses: record.save, with:"
            + " {type: counter, values: {name: 1}}}]");
    long id = enqueue("w");
    tick();
    assertThat(position(id)).isEqualTo("pending a");
    assertThat(job(id).progress().failed()).isZero();
    assertThat(job(id).error()).contains("cannot follow its definition");
    assertThat(notices).singleElement().asString().startsWith("records/counter.yaml");
  }
}
