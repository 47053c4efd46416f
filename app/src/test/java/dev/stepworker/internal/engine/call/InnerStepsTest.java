package dev.stepworker.internal.engine.call;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.Outcome;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.internal.steps.RetryLater;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.model.TickResult;
import dev.stepworker.support.EngineTestBase;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A loop's {@code do}: several steps as one call. */
class InnerStepsTest extends EngineTestBase {
  private static final Source ONE = Source.list(List.of("x"));

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void laterStepsSeeWhatEarlierOnesDidAndAFailedItemLeavesNothing(int width) throws Exception {
    write("records/media.yaml", "fields: {name: string, bytes: int}");
    write(
        "workflows/w.yaml",
        """
        steps:
          - name: each
            for-each: {list: [a, bb, ccc, dddd]}
            parallel: %d
            on-error: continue
            collect: results
            do:
              - {name: measure, run: 'echo "bytes:=${#ITEM}" >> "$WORKER_OUTPUT"'}
              - name: save
                if: data.bytes != 2
                uses: record.save
                with: {type: media, values: {name: "${{ item }}", bytes: "${{ data.bytes }}"}}
              - {name: find, uses: record.find, with: {type: media, match: {name: "${{ item }}"}}, save-as: found}
              - {name: note, if: data.found != null, run: 'echo "$ITEM $DATA_BYTES" >> trace'}
              - {name: verify, run: '[ "$ITEM" != ccc ] || { echo bad; exit 3; }', exit-codes: {fail: [3]}}
        """
            .formatted(width));
    JobView job = worker().run(enqueue("w"));
    assertThat(job.state()).as(job.error()).isEqualTo(JobState.DONE);
    assertThat(lines("trace")).containsExactlyInAnyOrder("a 1", "ccc 3", "dddd 4");
    assertThat(column("select name from record_media order by name")).containsExactly("a", "dddd");
    assertThat(job.data().get("results").toString()).contains("step verify: exit 3: bad");
  }

  @Test
  void eachStepHasItsOwnNameKeyAndSettingsOnTopOfTheLoops() {
    write("sub/deeper/keep", "");
    write("loud", "echo \"through the loop's shell\" >> \"$WORKER_HOME/trace\"; . \"$1\"");
    write(
        "workflows/w.yaml",
        """
        steps:
          - name: each
            for-each: {list: [1, 2]}
            env: {A: loop, B: loop}
            dir: sub
            shell: sh %s/loud
            do:
              - name: first
                run: &note |
                  echo "$WORKER_STEP $A $B ${PWD##*/}" >> "$WORKER_HOME/trace"
                  echo "$WORKER_IDEMPOTENCY_KEY" >> "$WORKER_HOME/keys"
                  printf 'no line end'
              - {name: second, run: *note, shell: sh, dir: deeper, env: {B: "${{ item }}"}}
        """
            .formatted(home));
    long id = enqueue("w");
    assertThat(worker().run(id).state()).isEqualTo(JobState.DONE);
    assertThat(lines("trace"))
        .hasSize(6)
        .endsWith("through the loop's shell", "first loop loop sub", "second loop 2 deeper");
    assertThat(lines("keys")).hasSize(4).doesNotHaveDuplicates();
    assertThat(log(id).lines().filter("no line end"::equals)).hasSize(4);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void notYetKeepsTheDataWaitsForTheStepsPollAndStartsAgainAtTheFirst(int width) {
    define(
        "w",
        Step.eachDoes(
                "each",
                ONE,
                traced("first"),
                Step.instant("count", job -> job.data().set("calls", trace.size())),
                Step.of("ask", job -> trace.size() == 1 ? Outcome.suspend() : Outcome.done())
                    .poll(Duration.ofHours(1)),
                Step.of("again", job -> trace.size() == 2 ? Outcome.repeat() : Outcome.done()),
                traced("last"))
            .parallel(width));
    long id = enqueue("w");
    tick();
    tick();
    assertThat(trace).containsExactly("first");
    assertThat(job(id).data()).isEqualTo(Map.of("calls", 1L));
    clock.advance(Duration.ofHours(1));
    tick();
    assertThat(trace).containsExactly("first", "first", "first", "last");
    assertThat(position(id)).isEqualTo("done");
  }

  @Test
  void aRetryWaitsAsLongAsTheErrorAsksAndRepeatsWithTheSameKeys() {
    Step.Work asks =
        job -> {
          if (job.attempt() == 1) {
            throw new RetryLater("busy", Duration.ofHours(5));
          }
        };
    Step.Work notesKey =
        job -> {
          trace.add(job.idempotencyKey());
          job.onCheckpoint(connection -> trace.add(job.idempotencyKey()));
        };
    define("w", Step.eachDoes("each", ONE, Step.instant("a", notesKey), Step.instant("b", asks)));
    long id = enqueue("w");
    tick();
    assertThat(job(id).error()).isEqualTo("item 1 'x': step b: busy");
    clock.advance(Duration.ofHours(4));
    tick();
    assertThat(trace).hasSize(1);
    clock.advance(Duration.ofHours(1));
    tick();
    assertThat(trace).hasSize(3).containsOnly(trace.get(0));
  }

  @ParameterizedTest
  @CsvSource({"1, 5, 1m", "5, 2, 2m"})
  void theEarlierOfTheTwoTimeoutsEndsAStep(int own, int ofLoop, String reported) {
    Step hang =
        Step.script("hang", "echo held > trace; sleep 100").timeout(Duration.ofMinutes(own));
    define(
        "w", Step.eachDoes("each", ONE, hang, traced("never")).timeout(Duration.ofMinutes(ofLoop)));
    long id = enqueue("w");
    CompletableFuture<TickResult> tick = tickInBackground();
    until(() -> !lines("trace").isEmpty());
    clock.advance(Duration.ofMinutes(3));
    tick.join();
    assertThat(job(id).error()).endsWith("step hang: timed out after " + reported);
    assertThat(trace).isEmpty();
  }

  @Test
  void anExceptionNamesItsStep() {
    define("w", Step.eachDoes("each", ONE, Step.instant("parse", job -> Integer.parseInt("one"))));
    long id = enqueue("w");
    tick();
    assertThat(job(id).error()).contains("step parse: java.lang.NumberFormatException");
  }
}
