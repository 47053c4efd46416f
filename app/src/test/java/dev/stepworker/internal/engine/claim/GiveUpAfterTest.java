package dev.stepworker.internal.engine.claim;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.Worker;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.OnError;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.model.TickOptions;
import dev.stepworker.support.EngineTestBase;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A workflow's {@code give-up-after}, while its job waits and during its turn. */
class GiveUpAfterTest extends EngineTestBase {
  private static final String ERROR =
      "gave up: the job was not done after 1h (the workflow's give-up-after)";

  private void workflow(String limit, String step, String rest) {
    write(
        "workflows/w.yaml",
        "give-up-after: %s\nsteps: [{name: a, run: 'true'}, {name: b, %s}]\n%s"
            .formatted(limit, step, rest));
  }

  /** Gives a job that has come to step b, and has had its first turn there. */
  private long start(String step, String rest) {
    workflow("1h", step, rest);
    long id = enqueue("w");
    tick();
    tick();
    assertThat(position(id)).isEqualTo("pending b");
    return id;
  }

  private void tickAfter(Duration time) {
    clock.advance(time);
    tick();
  }

  private static Workflow.Builder limited() {
    return Workflow.named("w").giveUpAfter(ofHours(1));
  }

  private void outlastTheLimit() throws InterruptedException {
    clock.advance(ofMinutes(61));
    new CountDownLatch(1).await();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sleep: 1d",
        "approve: {prompt: Go}, on-error: continue",
        "run: exit 75",
        "run: exit 75, poll: 1d",
        "run: 'false', retry: {delay: 1d}, on-error: continue",
        "wait-for: {event: job.aborted}, on-error: continue",
        "run: exit 75, long: true, rate: 1/1d"
      })
  void itFailsAJobHoweverThatWaits(String step) {
    long id = start(step, "");
    tickAfter(ofMinutes(59));
    assertThat(position(id)).isEqualTo("pending b");
    tickAfter(ofMinutes(1));
    assertThat(position(id)).isEqualTo("failed b");
    assertThat(job(id).error()).startsWith(ERROR);
    assertThat(log(id)).contains(ERROR);
    tick();
    assertThat(notices).singleElement().asString().contains("failed at step b: " + ERROR);
  }

  @Test
  void itKeepsTheLastError() {
    long id = start("run: exit 3, retry: {delay: 1d}", "");
    tickAfter(ofHours(1));
    assertThat(job(id).error()).isEqualTo(ERROR + "; last error: exit 3");
  }

  @Test
  void itFailsAJobWhoseDefinitionIsBroken() {
    long id = start("run: exit 75", "");
    write("workflows/w.yaml", "steps: [");
    tickAfter(ofHours(1));
    assertThat(job(id).error()).isEqualTo(ERROR);
  }

  @Test
  void theCleanUpRunsInTheSameTickAndIsNotLimited() {
    long id =
        start(
            "sleep: 1d",
            "finally: [{name: f, run: 'echo $WORKER_OUTCOME >> trace; test -e go || exit 75'}]");
    tickAfter(ofHours(1));
    assertThat(lines("trace")).containsExactly("failed");
    tickAfter(ofHours(5));
    assertThat(position(id)).isEqualTo("pending f");
    write("go", "");
    tick();
    assertThat(position(id)).isEqualTo("failed b");
    assertThat(notices).singleElement().asString().contains(ERROR);
  }

  @Test
  void theTimeBeginsWithTheFirstTurn() {
    workflow("1h", "sleep: 1d", "");
    long id = enqueue("w");
    control(id, new Control.Pause());
    control(id, new Control.Resume());
    tickAfter(ofHours(3));
    tickAfter(ofMinutes(59));
    assertThat(position(id)).isEqualTo("pending b");
  }

  @Test
  void aPausedJobIsLeftAloneAndGoingOnStartsTheClockAgain() {
    long id = start("sleep: 9d", "");
    control(id, new Control.Pause());
    tickAfter(ofHours(2));
    assertThat(position(id)).isEqualTo("paused b");
    for (Control goOn :
        List.of(
            new Control.Resume(),
            new Control.Resume(),
            new Control.RestartAt("b"),
            new Control.Restart())) {
      assertThat(control(id, goOn).refused()).isEmpty();
      tick();
      tickAfter(ofMinutes(59));
      assertThat(position(id)).isEqualTo("pending b");
      tickAfter(ofMinutes(1));
      assertThat(job(id).error()).isEqualTo(ERROR);
    }
  }

  @Test
  void anEditedLimitAppliesFromTheNextTurnAndCountsFromTheFirst() {
    long id = start("run: exit 75", "");
    workflow("2h", "run: exit 75", "");
    tickAfter(ofMinutes(30));
    tickAfter(ofMinutes(89));
    assertThat(position(id)).isEqualTo("pending b");
    workflow("1h", "run: touch called", "");
    tick();
    assertThat(job(id).error()).isEqualTo(ERROR);
    assertThat(home.resolve("called")).doesNotExist();
  }

  @Test
  void aTickFailsMoreThanOneBatchButOnlyJobsThatMatchItsFilter() {
    define(limited().step(Step.sleep("nap", "1d")));
    long left = enqueue("w");
    for (int i = 0; i < 120; i++) {
      enqueue(NewJob.of("w").tag("t"));
    }
    tick();
    clock.advance(ofHours(1));
    tick(TickOptions.defaults().filter(JobFilter.all().tag("t")));
    assertThat(notices).hasSize(120).doesNotHaveDuplicates();
    assertThat(position(left)).isEqualTo("pending nap");
  }

  @Test
  void runFailsItsJobWithoutATick() throws Exception {
    define(limited().step(Step.sleep("nap", "1d")));
    long id = enqueue("w");
    Worker worker = worker();
    CompletableFuture<JobView> run =
        CompletableFuture.supplyAsync(() -> worker.run(id), task -> new Thread(task).start());
    until(() -> job(id).lastTurnAt() != null && job(id).state() == JobState.PENDING);
    clock.advance(ofHours(1));
    assertThat(run.get().error()).isEqualTo(ERROR);
  }

  @ParameterizedTest
  @ValueSource(strings = {"retried", "continuing", "last item", "retried item", "setup"})
  void itEndsACallUnderWayAndNothingGetsPastIt(String kind) {
    Step slow = Step.instant("slow", job -> outlastTheLimit()).withoutTimeout();
    Step loop = slow.forEach(Source.list(List.of(1))).onError(OnError.CONTINUE);
    Workflow.Builder workflow =
        limited().onEnd(traced("finally")).shutdown(job -> trace.add("shutdown"));
    define(
        switch (kind) {
          case "retried" -> workflow.step(slow);
          case "continuing" -> workflow.step(slow.onError(OnError.CONTINUE));
          case "last item" -> workflow.step(loop);
          case "retried item" -> workflow.step(loop.retryItems(true));
          default ->
              workflow
                  .step(slow)
                  .setup(
                      job -> {
                        if (job.outcome().isEmpty()) {
                          outlastTheLimit();
                        }
                      });
        });
    long id = enqueue("w");
    tick();
    assertThat(position(id)).isEqualTo("failed slow");
    assertThat(job(id).error()).isEqualTo(ERROR);
    assertThat(job(id).failedItems()).isZero();
    assertThat(trace).containsExactly("finally", "shutdown");
  }
}
