package dev.stepworker.internal.engine.finish;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewEvent;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.OnError;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Rule;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.Control;
import dev.stepworker.model.ControlResult;
import dev.stepworker.model.JobState;
import dev.stepworker.model.TickOptions;
import dev.stepworker.model.TickResult;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

/** What people and the worker's housekeeping do to a job whose clean-up is not over. */
class CleanupUnderWayTest extends EndingsTestBase {
  private static final Duration DAY = Duration.ofDays(1);

  /** Step b has failed, and this part of the clean-up waits for a day. */
  private void stopIn(String part) {
    once(part, job -> Outcome.suspendFor(DAY));
    start(b(EndingsTestBase::breaks));
    trace.clear();
  }

  private void resumeToEnd(Control control) {
    trace.clear();
    apply(control);
    runToEnd();
  }

  @Test
  void skippingEndsARunningPartAndRunsNoOther() throws Exception {
    behaviour.put("undo-b", this::hangs);
    create(around(b(EndingsTestBase::breaks)));
    whileItHangs(() -> apply(SKIP));
    turn();
    assertThat(trace).containsExactly("undo-b");
    assertThat(events()).containsExactly("job.aborted b");
    assertThat(refusal(new Control.ResumeInPlace())).contains("--step b");
    apply(new Control.Delete(false));
  }

  @Test
  void theWaitOfASkippedPartDoesNotHoldTheResumedJob() {
    once("f", job -> Outcome.suspendFor(DAY));
    start(b().asLong());
    apply(ABORT);
    turn();
    apply(SKIP);
    apply(new Control.ResumeInPlace());
    turn();
    assertThat(position(id)).isEqualTo("done");
  }

  @Test
  void aCleanupCanBeHurriedButNotPutOff() {
    stopIn("f");
    assertThat(refusal(new Control.Set(null, clock.instant().plus(DAY.multipliedBy(9)), false)))
        .contains("cleaning up");
    apply(new Control.Set(null, null, true));
    turn();
    assertThat(trace).containsExactly("f", "g");
  }

  @Test
  void skippingFreesTheLockAndAnUndoAfterwardsWaitsForIt() {
    define(Workflow.named("rival").lock("disk").step(Step.sleep("keep", DAY)));
    stopIn("undo-b");
    long rival = enqueue("rival");
    tick();
    apply(SKIP);
    tick();
    assertThat(job(rival).reason()).contains("sleeps");
    apply(UNDO);
    tick();
    assertThat(trace).isEmpty();
    clock.advance(DAY);
    tick();
    assertThat(trace).containsExactly("undo-b", "undo-a", "f", "g");
  }

  @Test
  void aCleanupThatItsWorkerLeftStillGoesBeforeUrgentJobs() {
    define("urgent", traced("urgent"));
    stopIn("f");
    once("f", this::dies);
    clock.advance(DAY);
    turn();
    enqueue(NewJob.of("urgent").priority(9));
    tick(TickOptions.defaults().parallel(1));
    assertThat(trace).containsExactly("f", "f", "g", "urgent");
  }

  @Test
  void aJobWithADamagedJournalCanStillBeGivenUp() throws SQLException {
    stopIn("f");
    sql("update jobs set journal = '{'");
    assertThat(refusal(ABORT)).contains("--skip-cleanup");
    apply(SKIP);
    assertThat(job(id).state()).isEqualTo(JobState.ABORTED);
    apply(new Control.Delete(false));
  }

  @Test
  void undoingAnAbortedJobKeepsItsReasonAndEmitsNoSecondEvent() {
    start(b().asLong());
    resumeToEnd(new Control.Abort("wrong customer"));
    resumeToEnd(UNDO);
    assertThat(trace).containsExactly("undo-a", "f", "g");
    assertThat(job(id).reason()).isEqualTo("wrong customer");
    assertThat(events()).containsExactly("job.aborted b");
  }

  @Test
  void norDoesItEmitOneAfterTheUndoHasFailedAndBeenMended() {
    start(b().asLong());
    resumeToEnd(ABORT);
    once("undo-a", EndingsTestBase::breaks);
    resumeToEnd(UNDO);
    resumeToEnd(new Control.Resume());
    assertThat(position(id)).isEqualTo("aborted b");
    assertThat(events()).containsExactly("job.aborted b", "job.failed b");
  }

  @Test
  void anUndoThatFailedStillCountsWhenItsRetryIsSkipped() {
    once("undo-b", EndingsTestBase::breaks);
    start(b(EndingsTestBase::breaks));
    apply(new Control.Resume());
    apply(SKIP);
    assertThat(refusal(new Control.ResumeInPlace())).contains("--step b");
  }

  @Test
  void aSetupHookThatFailsIsTriedOnceForTheWholeCleanup() {
    behaviour.put("f", EndingsTestBase::breaks);
    start(b().asLong());
    apply(ABORT);
    redefine(
        around(b())
            .setup(
                job -> {
                  trace.add("setup");
                  breaks(job);
                }));
    turn();
    assertThat(trace).containsExactly("setup", "f", "g");
  }

  @Test
  void finallySeesTheStepThatKilledItsWorkerAsFailed() {
    behaviour.put("b", this::dies);
    behaviour.put("g", job -> Outcome.fail(job.resultOf("b").getString("outcome")));
    start(around(step("b").asLong()));
    runToEnd();
    assertThat(job(id).error()).endsWith("g failed: failed");
  }

  @Test
  void finallySeesHowFarAnAbortedLoopCame() {
    behaviour.put("g", job -> Outcome.fail(job.resultOf("b").getLong("done") + " items"));
    start(
        b(job -> job.item().text().equals("z") ? Outcome.suspend() : Outcome.done())
            .forEach(Source.list(List.of("x", "y", "z"))));
    turn();
    resumeToEnd(ABORT);
    assertThat(job(id).error()).endsWith("g failed: 2 items");
  }

  @Test
  void pruningLeavesAJobUntilItsFailedCleanupIsGivenUp() {
    behaviour.put("f", EndingsTestBase::breaks);
    start(b());
    clock.advance(DAY.multipliedBy(1000));
    assertThat(worker().prune()).isZero();
    apply(SKIP);
    assertThat(worker().prune()).isOne();
  }

  @Test
  void theRestOfACleanupFollowsTheEditedWorkflow() {
    stopIn("undo-b");
    redefine(
        named()
            .step(step("first").renamedFrom("a").undo(step("undo-first")))
            .step(step("b"))
            .onEnd(step("new"))
            .onEnd(step("g")));
    clock.advance(DAY);
    turn();
    assertThat(trace).containsExactly("undo-first", "new", "g");
    assertThat(events()).containsExactly("job.failed b");
  }

  @Test
  void aStepThatIsTakenOutStillOwesItsUndo() {
    stopIn("undo-b");
    redefine(named().step(b()).onEnd(step("f")));
    clock.advance(DAY);
    turn();
    assertThat(trace).containsExactly("undo-b", "f");
    assertThat(job(id).error()).contains("has no step 'a' any more");
    redefine(around(b()));
    resumeToEnd(new Control.Resume());
    assertThat(trace).containsExactly("undo-a", "g");
  }

  @Test
  void failedItemsRunAgainAfterFinallyAndSoDoesFinally() {
    once("b", EndingsTestBase::breaks);
    start(b().forEach(Source.list(List.of(1, 2))).onError(OnError.CONTINUE));
    runToEnd();
    resumeToEnd(new Control.RestartFailedItems(null));
    assertThat(trace).containsExactly("f", "g");
    assertThat(job(id).progress().failed()).isZero();
    assertThat(events()).containsExactly("job.done", "job.done");
  }

  @Test
  void failedItemsDoNotRunAgainAfterAnUndo() {
    once("b", EndingsTestBase::breaks);
    behaviour.put("c", EndingsTestBase::breaks);
    start(b().forEach(Source.list(List.of(1, 2))).onError(OnError.CONTINUE));
    runToEnd();
    assertThat(refusal(new Control.RestartFailedItems(null))).contains("--step a");
  }

  @Test
  void aRulesJobIsUndoneToo() {
    Rule rule = Rule.named("r").on("ping").then(undoable("a")).then(b(job -> Outcome.fail("no")));
    plugin(registry -> registry.preset(rule));
    worker().rules().setEnabled("r", true);
    worker().emit(NewEvent.of("ping"));
    tick();
    assertThat(trace).containsExactly("undo-b", "undo-a");
  }

  @Test
  void aJobThatNeverStartedRunsNothing() {
    create(around(b()));
    resumeToEnd(UNDO);
    turn();
    assertThat(trace).isEmpty();
    assertThat(events()).containsExactly("job.aborted a");
  }

  /** Whichever of the three comes first, the same holds. */
  @Test
  void twoControlsAndATurnAtOnceRepeatNoPartAndEmitOneEvent() {
    List<String> keys = new CopyOnWriteArrayList<>();
    List<String> begun = new CopyOnWriteArrayList<>();
    for (String name : List.of("a", "b", "c")) {
      behaviour.put(name, job -> noted(begun, "undo-" + name));
      behaviour.put("undo-" + name, job -> noted(keys, job.idempotencyKey()));
    }
    behaviour.put("g", job -> noted(keys, job.idempotencyKey()));
    redefine(around(b().asLong()));
    Random random = new Random(20270301);
    for (int round = 0; round < 20; round++) {
      trace.clear();
      begun.clear();
      id = enqueue("w");
      turn();
      Control other = List.of(ABORT, UNDO, new Control.Pause()).get(round % 3);
      CompletableFuture<TickResult> turn = soon(random, this::turn);
      CompletableFuture<ControlResult> first = soon(random, () -> control(id, UNDO));
      CompletableFuture<ControlResult> second = soon(random, () -> control(id, other));
      CompletableFuture.allOf(turn, first, second).join();
      runToEnd();

      boolean undoes =
          first.join().refused().isEmpty()
              || (other.equals(UNDO) && second.join().refused().isEmpty());
      assertThat(trace).containsAll(undoes ? begun : List.of()).endsWith("f", "g");
      assertThat(keys).doesNotHaveDuplicates();
      assertThat(events()).containsExactly("job." + position(id));
    }
  }

  private static Outcome noted(List<String> list, String line) {
    list.add(line);
    return Outcome.done();
  }

  private static <T> CompletableFuture<T> soon(Random random, Supplier<T> work) {
    long delay = random.nextInt(30_000_000);
    return CompletableFuture.supplyAsync(
        () -> {
          LockSupport.parkNanos(delay);
          return work.get();
        },
        task -> new Thread(task).start());
  }
}
