package dev.stepworker.internal.engine.decision;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.Worker;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.support.EngineTestBase;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@code exit-codes}, {@code poll} and {@code timeout: none} make of a call. */
class StepOptionsTest extends EngineTestBase {
  private long start(String step) {
    write("workflows/w.yaml", "steps: [{name: a, " + step + "}]");
    long id = enqueue("w");
    tick();
    return id;
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          24 | {done: [0, 24]}      | done      |
          75 | {done: [75]}         | done      |
          0  | {fail: 2}            | done      |
          2  | {fail: 2}            | failed a  | exit 2
          75 | {fail: [75]}         | failed a  | exit 75
          75 | {fail: [2]}          | pending a |
          3  | {fail: [2]}          | pending a | exit 3
          0  | {done: [1]}          | pending a | exit 0 (exit-codes does not list it as done)
          0  | {done: 1, fail: [0]} | failed a  | exit 0 (exit-codes does not list it as done)
          """)
  void exitCodesDecideTheOutcome(int code, String codes, String position, String error) {
    long id = start("run: 'echo n=1 >> $WORKER_OUTPUT; exit " + code + "', exit-codes: " + codes);
    assertThat(position(id)).isEqualTo(position);
    assertThat(job(id).error()).isEqualTo(error);
    assertThat(job(id).data().containsKey("n")).isEqualTo(error == null);
  }

  @Test
  void exitCodesAreNotForTheSourceOfALoop() {
    long id = start("run: 'true', for-each: {command: exit 24}, exit-codes: {done: [0, 24]}");
    assertThat(job(id).error()).contains("exit 24");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "run: echo >> trace; exit 75",
        "run: echo >> trace; exit 75, for-each: {list: [1]}",
        "run: 'true', for-each: {command: echo >> trace; exit 75}"
      })
  void pollIsTheWaitAfterNotYet(String step) {
    long id = start(step + ", poll: 10m");
    assertThat(job(id).reason()).startsWith("step a said \"not yet\", and waits until ");
    clock.advance(ofMinutes(9));
    tick();
    assertThat(lines("trace")).hasSize(1);
    clock.advance(ofMinutes(1));
    tick();
    assertThat(lines("trace")).hasSize(2);
    assertThat(job(id).attempts()).isZero();
  }

  @Test
  void pollYieldsToATimeThatTheCallNamesAndToGiveUpAfter() {
    define("named", Step.of("a", job -> Outcome.suspendFor(ofMinutes(3))).poll(ofDays(1)));
    define(
        "limited",
        Step.of("a", job -> Outcome.suspend()).poll(ofDays(1)).giveUpAfter(ofMinutes(5)));
    long named = enqueue("named");
    long limited = enqueue("limited");
    tick();
    assertThat(job(named).dueAt()).isEqualTo(clock.instant().plus(ofMinutes(3)));
    assertThat(job(limited).dueAt()).isEqualTo(clock.instant().plus(ofMinutes(5)));
  }

  @Test
  void runAsksAgainWhenThePollIsOver() throws Exception {
    Step.Decision ask =
        job -> {
          trace.add(job.now().toString());
          return trace.size() < 2 ? Outcome.suspend() : Outcome.done();
        };
    define("w", Step.of("a", ask).poll(ofMinutes(10)));
    long id = enqueue("w");
    Worker worker = worker();
    CompletableFuture<JobView> run =
        CompletableFuture.supplyAsync(() -> worker.run(id), task -> new Thread(task).start());
    until(() -> job(id).dueAt().isAfter(clock.instant()));
    clock.advance(ofMinutes(10));
    assertThat(run.get().state()).isEqualTo(JobState.DONE);
    assertThat(trace).hasSize(2).doesNotHaveDuplicates();
  }

  @Test
  void withoutATimeoutACallHasAFarDeadlineThatStillFits() {
    List<Instant> deadlines = new CopyOnWriteArrayList<>();
    // Only in a clean-up does the tick's budget not come first.
    define(
        Workflow.named("w")
            .step(traced("a"))
            .onEnd(Step.instant("java", job -> deadlines.add(job.deadline())).withoutTimeout())
            .onEnd(Step.script("script", "echo $WORKER_DEADLINE > trace").withoutTimeout()));
    enqueue("w");
    tick();
    Instant far = clock.instant().plus(ofDays(36_500));
    assertThat(deadlines).containsExactly(far);
    assertThat(lines("trace")).containsExactly(Long.toString(far.getEpochSecond()));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "wait-for: {event: job.done, timeout: none}",
        "wait-for: {event: job.done}, timeout: none"
      })
  void aWaitWithoutATimeoutGoesOn(String step) {
    long id = start(step);
    clock.advance(ofDays(400));
    tick();
    assertThat(position(id)).isEqualTo("pending a");
    assertThat(job(id).reason()).startsWith("waits for the event").doesNotContain("fails at");
  }
}
