package dev.stepworker.internal.engine.call;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewJob;
import dev.stepworker.api.OnError;
import dev.stepworker.api.Retry;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.support.EngineTestBase;
import dev.stepworker.support.OddValues;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import org.junit.jupiter.api.Test;

/** Every value that can be stored goes through each part of the worker, and comes back the same. */
class OddValuesTest extends EngineTestBase {
  private static final String ONE_ATTEMPT = "retry: {max-attempts: 1}\n";

  /** Runs the workflow w once for each value, as v, and expects no complaint about any. */
  private void forEach(List<Object> values, BiFunction<Object, JobView, String> complaint) {
    List<Long> ids = new ArrayList<>();
    values.forEach(value -> ids.add(enqueue(NewJob.of("w").with("v", value))));
    for (int i = 0; i < 5; i++) {
      tick();
    }
    List<String> complaints = new ArrayList<>();
    for (int i = 0; i < ids.size(); i++) {
      JobView job = job(ids.get(i));
      String found =
          job.state() == JobState.DONE
              ? complaint.apply(values.get(i), job)
              : position(job.id()) + ": " + job.error();
      if (!found.isEmpty()) {
        complaints.add(brief(values.get(i)) + " -> " + Texts.line(found, 200));
      }
    }
    assertThat(complaints).isEmpty();
  }

  private static String brief(Object value) {
    return Texts.line(Json.write(value), 50);
  }

  /** Names those of the values that are not the expected one. */
  private static String differences(Object expected, Map<String, Object> data, String... names) {
    StringBuilder found = new StringBuilder();
    for (String name : names) {
      if (!data.containsKey(name) || !Objects.equals(expected, data.get(name))) {
        found.append(name).append(" is ").append(brief(data.get(name))).append("; ");
      }
    }
    return found.toString();
  }

  @Test
  void throughExpressionsAndTemplates() {
    write(
        "workflows/w.yaml",
        ONE_ATTEMPT
            + """
            title: ${{ data.v }}
            inputs: {v: json}
            steps:
              - name: copy
                uses: set
                with:
                  selected: ${{ data.v }}
                  computed: "${{ {'k': [data['v']].map(x, x)}.k[0] }}"
                  text: <${{ data.v }}>
              - {name: say, uses: log, with: {message: "<${{ data.v }}>"}}
              - name: compare
                long: true
                uses: set
                with: {same: "${{ data.v == data.computed && data.v in [data.selected] }}"}
            """);
    forEach(
        OddValues.all(),
        (value, job) ->
            differences(value, job.data(), "v", "selected", "computed")
                + differences("<" + Json.text(value) + ">", job.data(), "text")
                + differences(true, job.data(), "same"));
  }

  @Test
  void throughScripts() {
    write(
        "workflows/w.yaml",
        ONE_ATTEMPT
            + """
            steps:
              - name: each
                for-each: {list: "${{ [data.v] }}"}
                run: |
                  printf %s "${DATA_V-unset}" > "data-$WORKER_JOB_ID"
                  printf %s "${ITEM-unset}" > "item-$WORKER_JOB_ID"
                  cp "$WORKER_ITEM" "file-$WORKER_JOB_ID"
                  { printf 'back:='; cat "$WORKER_DATA"; } >> "$WORKER_OUTPUT"
            """);
    forEach(
        OddValues.all(),
        (value, job) -> {
          String text = Texts.wellFormed(Json.text(value));
          boolean fits = !text.contains("\0") && !Json.exceeds(text, 100_000);
          Map<String, Object> files = new HashMap<>();
          for (String name : List.of("data", "item", "file")) {
            files.put(name, read(home.resolve(name + "-" + job.id())));
          }
          return differences(fits ? text : "unset", files, "data", "item")
              + differences(text, files, "file")
              + differences(Collections.singletonMap("v", value), job.data(), "back");
        });
    assertThat(home.resolve("pwned")).doesNotExist();
  }

  private static String read(Path file) {
    try {
      return Files.readString(file);
    } catch (IOException e) {
      throw new AssertionError(e);
    }
  }

  @Test
  void throughLoops() {
    write(
        "workflows/w.yaml",
        ONE_ATTEMPT
            + """
            steps:
              - name: each
                for-each: {list: "${{ [data.v] }}"}
                while: item == data.v
                uses: set
                with: {selected: "${{ item }}", computed: "${{ [item][0] }}"}
            """);
    forEach(
        OddValues.all(), (value, job) -> differences(value, job.data(), "selected", "computed"));
  }

  @Test
  void throughFailedItems() {
    List<Object> values = OddValues.all();
    define(
        "w",
        Step.forEach(
                "each",
                Source.list("${{ data.all }}"),
                (job, item) -> {
                  trace.add(Json.write(item.value()));
                  throw new IOException("no: " + item.text());
                })
            .retry(Retry.defaults().maxAttempts(1))
            .onError(OnError.CONTINUE));
    long id = enqueue(NewJob.of("w").with("all", values));
    tick();
    assertThat(job(id).error()).isNull();
    assertThat(job(id).progress().failed()).isEqualTo(values.size());
    assertThat(trace.equals(values.stream().map(Json::write).toList())).isTrue();
  }

  @Test
  void throughEventsAndOtherJobs() {
    write("events/passed.yaml", "fields: {v: json, to: int}");
    write("events/back.yaml", "fields: {v: json, to: int}");
    write(
        "rules/relay.yaml",
        """
        on: passed
        if: event.v == event.v
        then:
          - {run: 'true'}
          - uses: enqueue
            with: {workflow: reply, data: {v: "${{ event.v }}", to: "${{ event.to }}"}}
        """);
    write(
        "workflows/reply.yaml",
        """
        steps:
          - name: send
            uses: emit
            with: {event: back, data: {v: "${{ data.v }}", to: "${{ data.to }}"}}
        """);
    write(
        "workflows/w.yaml",
        ONE_ATTEMPT
            + """
            steps:
              - name: send
                uses: emit
                with: {event: passed, data: {v: "${{ data.v }}", to: "${{ job.id }}"}}
              - name: wait
                wait-for: {event: back, if: event.to == job.id && event.v == data.v}
                save-as: reply
            """);
    forEach(
        OddValues.all(),
        (value, job) -> differences(value, Json.object(job.data().get("reply")), "v"));
  }

  private void recordWorkflow(String type) {
    write("records/box.yaml", "fields: {v: {type: '" + type + "', required: false}}");
    write(
        "workflows/w.yaml",
        ONE_ATTEMPT
            + """
            steps:
              - name: save
                uses: record.save
                with: {type: box, values: {v: "${{ data.v }}"}}
                save-as: saved
              - name: each
                for-each: {records: box, where: {id: "${{ data.saved.id }}"}}
                uses: set
                with: {back: "${{ item.v }}"}
            """);
  }

  @Test
  void throughAJsonField() {
    recordWorkflow("json");
    forEach(OddValues.all(), (value, job) -> differences(value, job.data(), "back"));
  }

  @Test
  void throughATextFieldWhichRefusesWhatADatabaseCannotHold() {
    recordWorkflow("string");
    List<Object> texts = OddValues.texts();
    texts.removeIf(text -> text.equals("a\0b") || !text.equals(Texts.wellFormed((String) text)));
    forEach(texts, (value, job) -> differences(value, job.data(), "back"));
    List<Long> refused =
        List.of(
            enqueue(NewJob.of("w").with("v", "a\0b")), enqueue(NewJob.of("w").with("v", "\ud83d")));
    tick();
    assertThat(refused).allSatisfy(id -> assertThat(job(id).error()).contains("NUL or half"));
  }

  @Test
  void throughANumberField() {
    recordWorkflow("number");
    forEach(
        OddValues.numbers(),
        (value, job) ->
            new BigDecimal(value.toString())
                        .compareTo(new BigDecimal(job.data().get("back").toString()))
                    == 0
                ? ""
                : brief(job.data().get("back")));
  }

  /** The value goes into a typed input, through its function, and into a typed input again. */
  private void typedWorkflow(String type, String function) {
    write("worker.yaml", "zone: America/New_York");
    write(
        "workflows/again.yaml",
        "inputs: {v: %s}\nsteps: [{name: a, uses: set, with: {a: 1}}]".formatted(type));
    write(
        "workflows/w.yaml",
        ONE_ATTEMPT
            + """
            inputs: {v: %s}
            steps:
              - {name: convert, uses: set, with: {back: "${{ %s(data.v) }}"}}
              - {name: pass, uses: enqueue, with: {workflow: again, data: {v: "${{ data.back }}"}}}
            """
                .formatted(type, function));
  }

  @Test
  void durationsThroughInputsAndExpressions() {
    typedWorkflow("duration", "duration");
    forEach(
        List.of("0", "1ms", "90m", "24h", "1.5d", "2w", "36500d"),
        (value, job) -> differences(job.data().get("v"), job.data(), "back"));
  }

  @Test
  void timesThroughInputsAndExpressions() {
    typedWorkflow("time", "timestamp");
    forEach(
        List.of(
            "0001-01-01",
            "0001-01-01T00:00+14:00",
            "1582-10-10",
            "1969-12-31T23:59:59.999999999Z",
            "2027-03-14T02:30",
            "9999-12-31T23:59:59"),
        (value, job) -> differences(job.data().get("v"), job.data(), "back"));
  }

  @Test
  void javaReadsBackTheDurationsThatItStored() {
    List<Duration> durations = List.of(Duration.ofHours(-25), Duration.ofDays(73_000));
    define(
        "w",
        Step.instant(
            "s",
            job -> {
              for (Duration duration : durations) {
                job.data().set("d", duration);
                trace.add(job.data().get("d", Duration.class).toString());
              }
            }));
    long id = enqueue("w");
    tick();
    assertThat(job(id).error()).isNull();
    assertThat(trace).isEqualTo(durations.stream().map(Duration::toString).toList());
  }

  @Test
  void namesWithHalfACharacterNeverLeaveDataThatCannotBeRead() {
    define("w", Step.instant("s", job -> job.data().set("m", Map.of("a\ud83d", 1))));
    define("two", Step.instant("s", job -> job.data().set("m", Map.of("\ud83d", 1, "\ud83e", 2))));
    long one = enqueue("w");
    long two = enqueue("two");
    tick();
    assertThat(job(one).data()).containsEntry("m", Map.of("a\uFFFD", 1L));
    assertThat(job(two).error()).contains("twice");
  }

  @Test
  void aNumberThatCouldNotBeReadBackIsRefused() {
    define("w", Step.script("s", "echo n:=123e2147483647 >> $WORKER_OUTPUT"));
    long id = enqueue("w");
    tick();
    assertThat(job(id).error()).contains("out of range");
  }
}
