package dev.stepworker.internal.engine.journal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.stepworker.api.OnError;
import dev.stepworker.api.Retry;
import dev.stepworker.api.Step;
import dev.stepworker.api.WorkerException;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.CleanupView;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobState;
import dev.stepworker.model.TickResult;
import dev.stepworker.support.EngineTestBase;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Undo and finally in a job's own turn, and how a job may go on afterwards. */
class CleanupTest extends EngineTestBase {
  private final Set<String> failing = ConcurrentHashMap.newKeySet();
  private final Map<String, List<String>> keys = new ConcurrentHashMap<>();

  private Step step(String name) {
    return Step.instant(
        name,
        job -> {
          trace.add(name + job.outcome().map(outcome -> " " + outcome).orElse(""));
          keys.computeIfAbsent(name, unused -> new ArrayList<>()).add(job.idempotencyKey());
          job.undoKey()
              .ifPresent(
                  key -> keys.computeIfAbsent(name + " of", unused -> new ArrayList<>()).add(key));
          if (failing.contains(name)) {
            throw new WorkerException(name + " broke");
          }
        });
  }

  private Step undoable(String name) {
    return step(name).undo(step("undo-" + name));
  }

  private static Workflow.Builder workflow() {
    return Workflow.named("w").retry(Retry.defaults().maxAttempts(1));
  }

  /** Gives the job after one tick, which stops before c. */
  private long order() {
    define(
        workflow()
            .step(undoable("a"))
            .step(undoable("b"))
            .step(undoable("c").asLong())
            .step(undoable("d"))
            .onEnd(step("f"))
            .onEnd(step("g")));
    long id = enqueue("w");
    tick();
    trace.clear();
    return id;
  }

  private String refusal(long id, Control control) {
    return control(id, control).refused().get(id);
  }

  @Test
  void aFailureUndoesWhatBeganInReverseAndThenRunsFinally() {
    long id = order();
    failing.add("c");
    assertThat(tick().turns()).isOne();
    assertThat(trace)
        .containsExactly(
            "c", "undo-c failed", "undo-b failed", "undo-a failed", "f failed", "g failed");
    assertThat(position(id)).isEqualTo("failed c");
    assertThat(job(id).error()).isEqualTo("c broke");
    assertThat(job(id).ending()).isNull();
    assertThat(job(id).cleanup())
        .extracting(CleanupView::undoes)
        .containsExactly("c", "b", "a", null, null);
    assertThat(notices).singleElement().asString().contains("failed at step c: c broke");
    assertThat(keys.get("undo-b of")).isEqualTo(keys.get("b"));
    assertThat(Stream.of("a", "b", "c", "undo-a", "undo-b", "undo-c", "f", "g").map(keys::get))
        .doesNotHaveDuplicates();
  }

  @Test
  void aJobThatIsDoneRunsOnlyFinallyEvenWithoutBudget() {
    define(
        workflow()
            .step(Step.instant("slow", job -> clock.advance(Duration.ofMinutes(5))))
            .onEnd(step("f"))
            .onEnd(step("g")));
    long id = enqueue("w");
    tick();
    assertThat(trace).containsExactly("f done", "g done");
    assertThat(position(id)).isEqualTo("done");
  }

  @Test
  void afterAnUndoOnlyARestartAtTheEarliestUndoneStepGoesOn() {
    long id = order();
    failing.add("c");
    tick();
    String advice = "worker restart " + id + " --step a";
    assertThat(refusal(id, new Control.Resume())).contains(advice);
    assertThat(refusal(id, new Control.ResumeInPlace())).contains(advice);
    assertThat(refusal(id, new Control.RestartAt("b"))).contains(advice);
    assertThat(control(id, new Control.RestartAt("a")).changed()).containsExactly(id);
    tick();
    tick();
    assertThat(keys.get("undo-a of")).isEqualTo(keys.get("a")).hasSize(2).doesNotHaveDuplicates();
    assertThat(keys.get("f")).hasSize(2).doesNotHaveDuplicates();
  }

  @Test
  void anAbortRunsFinallyInTheNextTickAndThenNeedsInPlace() {
    long id = order();
    control(id, new Control.Abort("enough"));
    assertThat(position(id)).isEqualTo("pending c");
    assertThat(job(id).ending()).isEqualTo(JobState.ABORTED);
    for (Control control :
        List.of(
            new Control.Pause(),
            new Control.Abort(""),
            new Control.Restart(),
            new Control.Delete(true))) {
      assertThat(refusal(id, control)).contains("cleaning up", "--skip-cleanup");
    }
    tick();
    assertThat(trace).containsExactly("f aborted", "g aborted");
    assertThat(position(id)).isEqualTo("aborted c");
    assertThat(refusal(id, new Control.Resume())).contains("--in-place");
    control(id, new Control.ResumeInPlace());
    tick();
    assertThat(trace).endsWith("c", "d", "f done", "g done");
    assertThat(keys.get("f")).doesNotHaveDuplicates();
  }

  @Test
  void anAbortedJobCanStillBeUndoneOnce() {
    long id = order();
    control(id, new Control.Abort(""));
    tick();
    trace.clear();
    control(id, new Control.AbortAndUndo(""));
    tick();
    assertThat(trace).containsExactly("undo-b aborted", "undo-a aborted", "f aborted", "g aborted");
    assertThat(refusal(id, new Control.AbortAndUndo(""))).contains("no step left to undo");
  }

  @Test
  void runsFromBeforeARestartAreUndoneToo() {
    long id = order();
    control(id, new Control.RestartAt("b"));
    failing.add("b");
    tick();
    assertThat(trace)
        .containsExactly(
            "b", "undo-b failed", "undo-b failed", "undo-a failed", "f failed", "g failed");
    assertThat(keys.get("undo-b of")).containsExactly(keys.get("b").get(1), keys.get("b").get(0));
  }

  @Test
  void aFailedUndoStopsTheUndosButNotFinallyAndResumeRunsTheRest() {
    long id = order();
    failing.addAll(List.of("c", "undo-b"));
    tick();
    assertThat(trace)
        .containsExactly("c", "undo-c failed", "undo-b failed", "f failed", "g failed");
    assertThat(job(id).error()).isEqualTo("c broke; clean-up step undo-b failed: undo-b broke");
    assertThat(refusal(id, new Control.Delete(true)))
        .contains("worker resume " + id, "--skip-cleanup");
    assertThat(refusal(id, new Control.RestartAt("a"))).contains("clean-up failed at undo-b");
    clock.advance(Duration.ofDays(400));
    tick();
    failing.remove("undo-b");
    trace.clear();
    control(id, new Control.Resume());
    tick();
    assertThat(trace).containsExactly("undo-b failed", "undo-a failed");
    assertThat(keys.get("undo-b").get(1)).isEqualTo(keys.get("undo-b").get(0));
    assertThat(position(id) + ": " + job(id).error()).isEqualTo("failed c: c broke");
  }

  @Test
  void aFailedFinallyFailsAJobThatIsDoneUntilItIsMended() {
    long id = order();
    failing.add("f");
    tick();
    assertThat(trace).containsExactly("c", "d", "f done", "g done");
    assertThat(position(id)).isEqualTo("failed f");
    failing.clear();
    control(id, new Control.Resume());
    tick();
    assertThat(trace).hasSize(5).endsWith("f done");
    assertThat(position(id)).isEqualTo("done");
  }

  @Test
  void aFailedCleanupCanBeGivenUp() {
    long id = order();
    failing.add("f");
    tick();
    assertThat(control(id, new Control.AbortWithoutCleanup("")).changed()).containsExactly(id);
    assertThat(refusal(id, new Control.ResumeInPlace())).contains("all its steps have run");
    assertThat(control(id, new Control.Delete(false)).changed()).containsExactly(id);
  }

  @Test
  void aJobWhoseFinallyIsStillToComeIsNeitherDeletedNorRestartedAfresh() {
    define(workflow().step(step("a")).step(step("c").asLong()).onEnd(step("f")));
    long id = enqueue("w");
    tick();
    trace.clear();
    assertThat(refusal(id, new Control.Delete(true))).contains("finally steps have yet to run");
    assertThat(refusal(id, new Control.Restart())).contains("finally steps have yet to run");
    control(id, new Control.AbortWithoutCleanup(""));
    tick();
    assertThat(trace).isEmpty();
    assertThat(control(id, new Control.Resume()).changed()).containsExactly(id);
  }

  @Test
  void theWorkerOfAnAbortedCallCleansUpThoughItsBudgetIsOver() {
    Step endless =
        Step.instant(
            "endless",
            job -> {
              clock.advance(Duration.ofMinutes(5));
              trace.add("began");
              new CountDownLatch(1).await();
            });
    define(workflow().step(endless.undo(step("undo"))).onEnd(step("f")));
    long id = enqueue("w");
    CompletableFuture<TickResult> tick = tickInBackground();
    until(() -> trace.contains("began"));
    control(id, new Control.AbortAndUndo(""));
    tick.join();
    assertThat(trace).containsExactly("began", "undo aborted", "f aborted");
    assertThat(position(id)).isEqualTo("aborted endless");
  }

  @Test
  void aPauseThatComesWithTheFailureDoesNotHoldTheCleanup() {
    define(
        workflow()
            .step(
                Step.instant(
                    "a",
                    job -> {
                      control(job.id(), new Control.Pause());
                      throw new WorkerException("broke");
                    }))
            .onEnd(step("f"))
            .onEnd(step("g")));
    long id = enqueue("w");
    tick();
    assertThat(trace).containsExactly("f failed", "g failed");
    assertThat(position(id)).isEqualTo("failed a");
  }

  @Test
  void aSleepThatAnAbortCutShortGoesOnAfterTheResume() {
    define(
        workflow().step(Step.sleep("nap", Duration.ofHours(1))).step(step("a")).onEnd(step("f")));
    long id = enqueue("w");
    tick();
    control(id, new Control.Abort(""));
    tick();
    control(id, new Control.ResumeInPlace());
    tick();
    assertThat(position(id)).isEqualTo("pending nap");
    clock.advance(Duration.ofHours(1));
    tick();
    assertThat(trace).containsExactly("f aborted", "a", "f done");
  }

  @Test
  void cleanupIsRetriedAndRunsWithoutASetupHookThatFails() {
    failing.add("f");
    define(
        workflow()
            .setup(
                job -> {
                  throw new WorkerException("no setup");
                })
            .step(step("a").onError(OnError.CONTINUE))
            .onEnd(step("f").retry(Retry.defaults())));
    long id = enqueue("w");
    tick();
    assertThat(position(id)).isEqualTo("pending f");
    failing.clear();
    clock.advance(Duration.ofMinutes(1));
    tick();
    assertThat(trace).containsExactly("f failed", "f failed");
    assertThat(position(id) + ": " + job(id).error()).isEqualTo("failed a: no setup");
  }

  @Test
  void aJobGoesOnPastAFailedStepThatLaterStepsSee() {
    failing.addAll(List.of("probe", "f"));
    define(
        Workflow.named("w")
            .step(step("probe").onError(OnError.CONTINUE))
            .step(step("never").when(job -> false))
            .step(
                Step.instant(
                    "look",
                    job ->
                        trace.add(
                            job.resultOf("probe").getString("error")
                                + ", "
                                + job.resultOf("never").getString("outcome"))))
            .onEnd(step("f").onError(OnError.CONTINUE)));
    long id = enqueue("w");
    tick();
    assertThat(trace).containsExactly("probe", "probe broke, skipped", "f done");
    assertThat(position(id)).isEqualTo("done");
    assertThat(job(id).cleanup())
        .extracting(CleanupView::name, CleanupView::outcome)
        .containsExactly(tuple("f", "failed"));
  }

  @Test
  void aRefusedCheckpointOfTheLastStepLeadsToItsUndo() {
    Step refused =
        Step.instant(
            "a",
            job ->
                job.onCheckpoint(
                    connection -> {
                      throw new WorkerException("refused");
                    }));
    define(workflow().step(refused.undo(step("undo"))).onEnd(step("f")));
    long id = enqueue("w");
    tick();
    assertThat(trace).containsExactly("undo failed", "f failed");
    assertThat(position(id)).isEqualTo("failed a");
  }
}
