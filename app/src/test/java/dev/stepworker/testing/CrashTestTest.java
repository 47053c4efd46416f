package dev.stepworker.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.Job;
import dev.stepworker.api.NewEvent;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Plugin;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.JobState;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(120)
class CrashTestTest {
  private static final CrashTest.Scenario ONE_JOB =
      test -> assertThat(test.run(NewJob.of("w")).state()).isEqualTo(JobState.DONE);
  private static final String NOTES = "fields: {text: string}";

  private static TestWorker.Builder yaml(String steps) {
    return TestWorker.builder().file("workflows/w.yaml", "steps:\n" + steps);
  }

  private static TestWorker.Builder java(Step... steps) {
    Workflow.Builder workflow = Workflow.named("w");
    Arrays.stream(steps).forEach(workflow::step);
    return TestWorker.builder().workflow(workflow.build());
  }

  private static CrashTest observingOut(TestWorker.Builder builder) {
    return CrashTest.of(builder).observe("out", test -> test.lines("out"));
  }

  private static void append(Job job, String line) throws IOException {
    Files.writeString(
        job.dir().resolve("out"),
        line + "\n",
        StandardOpenOption.CREATE,
        StandardOpenOption.APPEND);
  }

  @Test
  void aScriptThatAppendsIsCaughtUntilItUsesItsKey() {
    assertThatThrownBy(
            () ->
                observingOut(yaml("- {name: a, run: 'true'}\n- {name: b, run: echo paid >> out}"))
                    .run(ONE_JOB))
        .isInstanceOf(AssertionError.class)
        .hasMessageContainingAll(
            "checkpoint 2 of 2", "after step 'b'", "[\"paid\"]", "[\"paid\",\"paid\"]");

    String safe =
        """
        - name: b
          run: grep -qs "$WORKER_IDEMPOTENCY_KEY" out || echo "paid $WORKER_IDEMPOTENCY_KEY in $PWD" >> out
        """;
    assertThat(observingOut(yaml(safe)).run(ONE_JOB)).isOne();
  }

  @Test
  void aBatchIsRepeatedWhole() {
    // Safe if only one item is repeated.
    String loop =
        """
        - name: each
          for-each: {list: [a, b, c]}
          run: '[ "$(tail -n 1 out)" = "$ITEM" ] || echo "$ITEM" >> out'
        """;
    assertThat(observingOut(yaml(loop)).run(ONE_JOB)).isEqualTo(4);
    assertThatThrownBy(() -> observingOut(yaml(loop + "  batch: 2")).run(ONE_JOB))
        .hasMessageContainingAll(
            "step 'each', items 1 'a' to 2 'b'", "[\"a\",\"b\",\"a\",\"b\",\"c\"]");
  }

  @Test
  void aStepThatFailsWhenRepeatedIsCaughtWithoutAnObserver() {
    assertThatThrownBy(
            () ->
                CrashTest.of(yaml("- {name: a, run: mkdir made, retry: {max-attempts: 1}}"))
                    .run(test -> test.enqueue(NewJob.of("w"))))
        .hasMessageContainingAll("job 1 (w) > state", "\"done\"", "\"failed\"");
  }

  @Test
  void dataJobsEventsAndRecordsAreAllCompared() {
    Step step =
        Step.instant(
            "a",
            job -> {
              if (job.id() == 1 && job.dir().resolve("seen").toFile().createNewFile()) {
                job.data().set("first", true);
                job.enqueue(NewJob.of("w"));
                job.emit(NewEvent.of("seen"));
                job.records("note").save(Map.of("text", "new"));
              }
            });
    assertThatThrownBy(
            () ->
                CrashTest.of(
                        java(step)
                            .file("events/seen.yaml", "label: Seen")
                            .file("records/note.yaml", NOTES))
                    .run(ONE_JOB))
        .hasMessageContainingAll(
            "job 1 (w) > data > first",
            "job 2 (w)",
            "event 1 (seen)",
            "record 1 (note)",
            "actual:   (none)");
  }

  @Test
  void recoveryIsTheEnginesOwnAndNoHookRunsAtTheDeath() {
    List<String> trace = new ArrayList<>();
    Plugin plugin =
        registry ->
            registry.add(
                Workflow.named("w")
                    .setup(job -> trace.add("setup"))
                    .shutdown(job -> trace.add("shutdown"))
                    .step(Step.instant("a", job -> trace.add("a")))
                    .build());
    List<String> logs = new ArrayList<>();
    CrashTest.of(TestWorker.builder().plugin(plugin))
        .run(
            test -> {
              trace.clear();
              logs.add(test.log(test.run(NewJob.of("w")).id()));
            });
    assertThat(trace).containsExactly("setup", "a", "setup", "a", "shutdown");
    assertThat(logs.get(0)).doesNotContain("died");
    assertThat(logs.get(1)).contains("its worker died during this step");
  }

  @Test
  void whatAPluginKeepsInMemoryIsLost() {
    Plugin plugin =
        registry -> {
          AtomicInteger memory = new AtomicInteger();
          registry.add(
              Workflow.named("w")
                  .step(Step.instant("put", job -> memory.set(7)))
                  .step(Step.instant("get", job -> job.data().set("got", memory.get())))
                  .build());
        };
    assertThatThrownBy(() -> CrashTest.of(TestWorker.builder().plugin(plugin)).run(ONE_JOB))
        .hasMessageContainingAll("after step 'get'", "expected: 7", "actual:   0");
  }

  @Test
  void idsTimesPathsAndKeysRaiseNoFalseAlarm() {
    TestWorker.Builder builder =
        java(
                Step.instant("emit", job -> job.emit(NewEvent.of("seen"))),
                Step.instant("enqueue", job -> job.enqueue(NewJob.of("child"))),
                Step.instant(
                        "each",
                        job -> {
                          Object id =
                              job.records("note")
                                  .save(
                                      Map.of("text", job.now() + job.idempotencyKey() + job.dir()))
                                  .get("id");
                          job.data().set("note" + job.item().text(), id);
                        })
                    .forEach(Source.list(List.of(1, 2, 3)))
                    .rate(2, Duration.ofHours(1)))
            .file("records/note.yaml", NOTES)
            .file("events/seen.yaml", "label: Seen")
            .file("rules/r.yaml", "{on: seen, then: [{uses: set, with: {id: '${{ job.id }}'}}]}")
            .file(
                "workflows/child.yaml",
                """
                steps:
                  - name: a
                    run: echo "at=$(date +%s) $(date +%s%N) $(date -u +%FT%T.%NZ) $WORKER_OUTPUT" >> "$WORKER_OUTPUT"
                """);
    assertThat(CrashTest.of(builder).run(ONE_JOB)).isEqualTo(9);
  }

  @Test
  void aTimeThatARepeatPushesFurtherIsCaught() {
    AtomicReference<Instant> paidUntil = new AtomicReference<>();
    CrashTest crashes =
        CrashTest.of(
                java(
                    Step.instant(
                        "extend",
                        job -> paidUntil.updateAndGet(time -> time.plus(Duration.ofDays(1))))))
            .observe("paid until", test -> paidUntil.get());
    assertThatThrownBy(
            () ->
                crashes.run(
                    test -> {
                      paidUntil.set(test.clock().instant());
                      test.enqueue(NewJob.of("w"));
                    }))
        .hasMessageContainingAll("2027-03-02T09:00:00Z", "2027-03-03T09:00:00Z");
  }

  @Test
  void theIdOfARecordThatWasNeverStoredIsCaughtOutside() {
    Step step =
        Step.instant(
            "a",
            job -> {
              Object id = job.records("note").save(Map.of("text", "x")).get("id");
              if (!Files.exists(job.dir().resolve("out"))) {
                append(job, "note " + id);
              }
            });
    assertThatThrownBy(() -> observingOut(java(step).file("records/note.yaml", NOTES)).run(ONE_JOB))
        .hasMessageContainingAll("observed 'out'", "expected: [\"note 1\"]");
  }

  @Test
  void aRulesStepsAreCrashedInTheScenariosOwnTicks() {
    TestWorker.Builder builder =
        TestWorker.builder()
            .file("events/seen.yaml", "label: Seen")
            .file("rules/r.yaml", "{on: seen, then: [{name: note, run: seq 500 >> out}]}");
    assertThatThrownBy(
            () ->
                observingOut(builder)
                    .run(
                        test -> {
                          test.emit(NewEvent.of("seen"));
                          test.tick();
                          assertThat(test.job(1).state()).isEqualTo(JobState.DONE);
                        }))
        .hasMessageContainingAll("after step 'note'", "\"500\"]", "\"500\",\"1\"");
  }

  @Test
  void aScenarioThatFailsAfterACrashNamesTheCheckpoint() {
    assertThatThrownBy(
            () ->
                CrashTest.of(java(Step.instant("a", job -> append(job, "x"))))
                    .run(
                        test -> {
                          test.run(NewJob.of("w"));
                          assertThat(test.lines("out")).hasSize(1);
                        }))
        .isInstanceOf(AssertionError.class)
        .hasMessageContainingAll(
            "checkpoint 1 of 1 made the run fail", "step 'a'", "Expected size: 1");
  }

  @Test
  void aRandomValueIsNotBlamedOnTheCrashAndCanBeIgnored() {
    CrashTest crashes =
        CrashTest.of(
            java(Step.instant("a", job -> job.data().set("token", UUID.randomUUID().toString()))));
    assertThatThrownBy(() -> crashes.run(ONE_JOB))
        .hasMessageContainingAll("two runs without a crash end differently", "data > token");
    assertThat(crashes.ignore("token").run(ONE_JOB)).isOne();
  }

  @Test
  void withoutACheckpointItFails() {
    assertThatThrownBy(() -> CrashTest.of(java(Step.instant("a", job -> {}))).run(test -> {}))
        .isInstanceOf(AssertionError.class)
        .hasMessageContaining("no checkpoint to crash at");
  }

  @Test
  void ignoringAFieldCalledDataLeavesTheRestOfTheDataCompared() {
    CrashTest crashes =
        CrashTest.of(
            java(
                Step.instant(
                    "a",
                    job -> {
                      append(job, "x");
                      job.data().set("lines", Files.readAllLines(job.dir().resolve("out")).size());
                    })));
    assertThatThrownBy(() -> crashes.ignore("data").run(ONE_JOB))
        .hasMessageContainingAll("checkpoint 1 of 1", "data > lines");
  }

  @Test
  void anIgnoredFieldDoesNotDecideTheOrderOfASet() {
    AtomicInteger runs = new AtomicInteger();
    CrashTest crashes =
        CrashTest.of(java(Step.instant("a", job -> {})))
            .observe(
                "rows",
                test -> {
                  int run = runs.getAndIncrement();
                  return Set.of(
                      new TreeMap<>(Map.of("id", run, "name", "x")),
                      new TreeMap<>(Map.of("id", 1 - run, "name", "y")));
                });
    assertThat(crashes.ignore("id").run(ONE_JOB)).isOne();
  }
}
