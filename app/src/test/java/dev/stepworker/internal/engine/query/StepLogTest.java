package dev.stepworker.internal.engine.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.api.WorkerException;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.Control;
import dev.stepworker.model.LogPage;
import dev.stepworker.support.EngineTestBase;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class StepLogTest extends EngineTestBase {
  private static Step saying(String name) {
    return Step.instant(name, job -> job.log("from " + name));
  }

  private String log(long id, String step) {
    StringBuilder text = new StringBuilder();
    for (LogPage page = worker().history().stepLog(id, step, 0);
        !page.text().isEmpty();
        page = worker().history().stepLog(id, step, page.next())) {
      text.append(page.text());
    }
    return text.toString();
  }

  private List<String> output(long id, String step) {
    return log(id, step).lines().filter(line -> !line.startsWith("---")).toList();
  }

  @Test
  void aStepHasAllItsAttemptsAndRunsAndNothingElse() {
    AtomicInteger calls = new AtomicInteger();
    Step flaky =
        Step.instant(
            "b",
            job -> {
              job.log("try " + calls.incrementAndGet());
              if (calls.get() == 1) {
                throw new WorkerException("broke");
              }
            });
    define(
        Workflow.named("w")
            .step(saying("a"))
            .step(flaky)
            .step(saying("c"))
            .shutdown(job -> job.log("hook")));
    long id = enqueue("w");
    tick();
    assertThat(log(id, "c")).isEmpty();
    clock.advance(Duration.ofHours(1));
    tick();
    control(id, new Control.Restart());
    tick();

    assertThat(output(id, "a")).containsExactly("from a", "from a");
    assertThat(output(id, "b")).containsExactly("try 1", "try 2", "try 3");
    assertThat(output(id, "c")).containsExactly("from c", "from c");
    assertThat(log(id, "b")).contains("failed: broke").doesNotContain("restarted");
  }

  @Test
  void undosAndFinallyStepsGoByTheirOwnNames() {
    define(
        Workflow.named("w")
            .step(saying("a").undo(job -> job.log("back")))
            .step(Step.of("b", job -> Outcome.fail("no")))
            .onEnd(saying("f")));
    long id = enqueue("w");
    assertThat(log(id, "undo-a")).isEmpty();
    tick();
    assertThat(output(id, "a")).containsExactly("from a");
    assertThat(output(id, "undo-a")).containsExactly("back");
    assertThat(output(id, "f")).containsExactly("from f");
    assertThat(log(id, "b")).contains("failed the job: no");
  }

  @Test
  void aCallbacksLineAndParallelItemsStayWithTheirStep() {
    write("items", "1\n2\n");
    define(
        "w",
        Step.instant("a", job -> job.onCheckpoint(connection -> job.log("late"))),
        saying("b"),
        Step.forEach("each", Source.lines("items"), (job, item) -> job.log(item.text()))
            .parallel(2),
        saying("c"));
    long id = enqueue("w");
    until(() -> tick() != null && position(id).equals("done"));
    assertThat(output(id, "a")).containsExactly("late");
    assertThat(output(id, "each")).containsExactlyInAnyOrder("1", "2");
  }

  @Test
  void aCallbackOfTheLastCheckpointKeepsItsLine() {
    define("w", Step.instant("a", job -> job.onCheckpoint(connection -> job.log("late"))));
    long id = enqueue("w");
    tick();
    assertThat(output(id, "a")).containsExactly("late");
  }

  @Test
  void aCutIsMarkedAndTheStepsAroundItAreWhole() {
    String line = "x".repeat(1 << 20);
    Step loud = Step.instant("b", job -> Collections.nCopies(12, line).forEach(job::log));
    define("w", saying("a"), loud, saying("c"));
    long id = enqueue("w");
    tick();
    assertThat(log(id, "a")).contains("from a").doesNotContain("xx");
    assertThat(log(id, "c")).contains("from c").doesNotContain("xx");
    String text = log(id, "b");
    assertThat(text.length()).isBetween(9 << 20, 11 << 20);
    assertThat(text.replace("x", "")).contains("bytes cut").doesNotContain("from");
  }

  @Test
  void aRenamedOrRemovedStepKeepsItsLinesAndAnUnknownOneIsRefused() {
    write("workflows/w.yaml", "steps: [{name: old, run: echo one}, {name: gone, run: echo two}]");
    long id = enqueue("w");
    tick();
    write("workflows/w.yaml", "steps: [{name: fetch, renamed-from: old, run: echo one}]");
    assertThat(output(id, "fetch")).containsExactly("one");
    assertThat(output(id, "gone")).containsExactly("two");
    assertThatThrownBy(() -> log(id, "fecth"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("'fetch'");
    assertThatThrownBy(() -> log(id, "something"))
        .hasMessage("job 1 has no step 'something': it has fetch, old, gone");
  }

  @Test
  void aLogOfFormatOneSaysThatItHasNoSteps() throws SQLException {
    define("w", saying("a"));
    long id = enqueue("w");
    tick();
    sql("update logs set step = null");
    assertThat(log(id, "a")).contains("did not record its steps").doesNotContain("from a");
  }
}
