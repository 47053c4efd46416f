package dev.stepworker.internal.engine.child;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.OnError;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.model.TickOptions;
import dev.stepworker.model.TickResult;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.function.UnaryOperator;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class FamilyControlsTest extends FamilyTestBase {
  private static final Control RESUME = new Control.Resume();
  private static final Control ABORT = new Control.Abort("");

  /** Job 1 waits for job 2, whose first child is done and whose second waits. */
  private long threeGenerations(Workflow.Builder child, UnaryOperator<Workflow.Builder> top) {
    define(child);
    define("middle", fan(2, 2));
    define(top.apply(Workflow.named("w").step(Step.workflow("down", "middle", Map.of()))));
    waiting.add(2L);
    long id = start();
    assertThat(states()).isEqualTo("pending pending done pending");
    trace.clear();
    return id;
  }

  private long plainFamily() {
    return threeGenerations(child(work()), top -> top);
  }

  private long familyWithCleanup() {
    return threeGenerations(childWithCleanup(), top -> top.onEnd(traced("last")));
  }

  @Test
  void abortAndResumeReachAllGenerationsAndRerunNothingThatIsDone() {
    long id = plainFamily();
    apply(id, ABORT);
    assertThat(states()).isEqualTo("aborted aborted done aborted");
    waiting.clear();
    apply(id, RESUME);
    tick();
    assertThat(states()).isEqualTo("done done done done");
    assertThat(trace).containsExactly("work 2");
  }

  @Test
  void pauseAndResumeReachAllGenerations() {
    long id = plainFamily();
    apply(id, new Control.Pause());
    assertThat(states()).isEqualTo("paused paused done paused");
    waiting.clear();
    apply(id, RESUME);
    tick();
    assertThat(states()).isEqualTo("done done done done");
  }

  @Test
  void childrenThatStartWhileTheirParentIsBeingPausedArePaused() {
    define(child(work()));
    define(
        "w", fan(2, 2).filter(job -> control(job.id(), new Control.Pause()).refused().isEmpty()));
    long id = start();
    assertThat(states()).isEqualTo("paused paused paused");
    apply(id, RESUME);
    tick();
    assertThat(states()).isEqualTo("done done done");
  }

  @Test
  void aCommandThatNamesAWholeFamilyIsNotRefused() {
    plainFamily();
    JobFilter unfinished = JobFilter.ids(List.of(1L, 2L, 4L));
    assertThat(worker().control(unfinished, ABORT).changed()).containsExactly(1L, 2L, 4L);
    assertThat(worker().control(unfinished, RESUME).changed()).containsExactly(1L, 2L, 4L);
  }

  @Test
  void anAbortedParentCleansUpAfterItsDescendants() {
    long id = familyWithCleanup();
    apply(id, ABORT);
    assertThat(all())
        .extracting(JobView::ending)
        .containsExactly(JobState.ABORTED, JobState.ABORTED, null, JobState.ABORTED);
    tick();
    assertThat(states()).isEqualTo("aborted aborted done aborted");
    assertThat(trace).containsExactly("end 2", "last");
  }

  @Test
  void undosReachTheUnfinishedDescendantsOnly() {
    apply(familyWithCleanup(), new Control.AbortAndUndo(""));
    tick();
    assertThat(trace).containsExactly("undo 2", "end 2", "last");
  }

  @Test
  void undosCanFollowAPlainAbort() {
    long id = familyWithCleanup();
    apply(id, ABORT);
    tick();
    trace.clear();
    apply(id, new Control.AbortAndUndo(""));
    tick();
    assertThat(trace).containsExactly("undo 2", "end 2", "last");
    assertThat(states()).isEqualTo("aborted aborted done aborted");
    assertThat(refusal(id, new Control.AbortAndUndo(""))).contains("no step left to undo");
  }

  @Test
  void skippingTheCleanupSkipsTheDescendantsToo() {
    long id = familyWithCleanup();
    apply(id, ABORT);
    apply(id, new Control.AbortWithoutCleanup(""));
    assertThat(states()).isEqualTo("aborted aborted done aborted");
    tick();
    assertThat(trace).isEmpty();
  }

  @Test
  void givingUpStopsAndUndoesTheDescendantsFirst() {
    long id =
        threeGenerations(
            childWithCleanup().giveUpAfter(Duration.ofHours(1)),
            top -> top.giveUpAfter(Duration.ofHours(1)).onEnd(traced("last")));
    clock.advance(Duration.ofHours(2));
    tick();
    assertThat(trace).containsExactly("undo 2", "end 2", "last");
    assertThat(job(id).error()).contains("give-up-after");
    assertThat(states()).startsWith("failed aborted done");
  }

  @Test
  void aParentsCleanupWaitsUntilARunningChildsCallHasStopped() {
    Semaphore go = new Semaphore(0);
    define(
        child(
            Step.instant(
                "work",
                job -> {
                  trace.add("begun");
                  go.acquireUninterruptibly();
                  trace.add("stopped");
                })));
    define(Workflow.named("w").step(single(1)).onEnd(traced("last")));
    long id = enqueue("w");
    CompletableFuture<TickResult> tick = tickInBackground();
    until(() -> trace.contains("begun"));
    CompletableFuture<Void> abort =
        CompletableFuture.runAsync(() -> apply(id, ABORT), task -> new Thread(task).start());
    until(() -> column("select reason from jobs").contains("waits for its child jobs to stop"));
    go.release();
    abort.join();
    tick.join();
    assertThat(trace).containsExactly("begun", "stopped", "last");
    assertThat(states()).isEqualTo("aborted aborted");
  }

  @Test
  void anAbortedParentKeepsItsLockUntilARunningChildsCallHasStopped() {
    Semaphore go = new Semaphore(0);
    define(
        child(
            Step.instant(
                "work",
                job -> {
                  trace.add("begun");
                  go.acquireUninterruptibly();
                  trace.add("stopped");
                })));
    define(Workflow.named("w").lock("disk").step(single(1)));
    define(Workflow.named("other").lock("disk").step(traced("other")));
    long id = enqueue("w");
    CompletableFuture<TickResult> tick = tickInBackground();
    until(() -> trace.contains("begun"));
    enqueue("other");
    CompletableFuture<Void> abort =
        CompletableFuture.runAsync(() -> apply(id, ABORT), task -> new Thread(task).start());
    until(
        () ->
            trace.contains("other")
                || column("select reason from jobs").contains("waits for its child jobs to stop"));
    go.release();
    abort.join();
    tick.join();
    assertThat(trace).containsExactly("begun", "stopped", "other");
  }

  @Test
  void aParentThatWaitsToCleanUpIsWokenOnlyByItsLastChild() {
    define(childWithCleanup());
    define("w", fan(10, 10));
    LongStream.rangeClosed(1, 10).forEach(waiting::add);
    apply(start(), ABORT);
    assertThat(tick(TickOptions.defaults().parallel(1)).turns()).isEqualTo(12);
    assertThat(position(1)).isEqualTo("aborted fan");
  }

  @Test
  void aPauseDoesNotCancelMaxFailed() {
    define(child(work()));
    define("w", fan(8, 3).onError(OnError.CONTINUE).maxFailed(1));
    broken.addAll(List.of(1L, 2L));
    waiting.add(3L);
    long id = start();
    apply(id, new Control.Pause());
    apply(id, RESUME);
    waiting.clear();
    tick();
    assertThat(states()).isEqualTo("failed failed failed done done");
    apply(id, RESUME);
    tick();
    assertThat(position(id)).isEqualTo("done");
  }

  @Test
  void restartingTheFailedItemsGivesAnAbortedItemNoSecondChild() {
    define(child(work()));
    define("w", fan(2, 2).onError(OnError.CONTINUE));
    broken.add(1L);
    waiting.add(2L);
    long id = start();
    apply(id, ABORT);
    assertThat(refusal(id, new Control.RestartFailedItems(null)))
        .contains("job 3", "worker resume 1");
  }

  @Test
  void aResumeReachesAFailedChildBelowAPausedJob() {
    long id = plainFamily();
    apply(id, new Control.Pause());
    apply(4, ABORT);
    waiting.clear();
    apply(id, RESUME);
    tick();
    assertThat(states()).isEqualTo("done done done done");
  }

  @Test
  void aResumeIsRefusedForAChildThatCannotGoOn() {
    long id = threeGenerations(childWithCleanup(), top -> top);
    apply(id, ABORT);
    tick();
    assertThat(refusal(id, RESUME))
        .contains("job 2", "job 4, cannot be resumed", "worker restart 4");
    assertThat(states()).isEqualTo("aborted aborted done aborted");
    waiting.clear();
    apply(id, new Control.ResumeInPlace());
    tick();
    assertThat(states()).isEqualTo("done done done done");
  }

  @Test
  void aChildThatIsRestartedByItselfGivesItsResultToTheResumedParent() {
    define(childWithCleanup());
    define("w", single(1).saveAs("result"));
    broken.add(1L);
    long id = start();
    assertThat(refusal(id, RESUME)).contains("job 2", "undone");
    broken.clear();
    apply(2, new Control.Restart());
    tick();
    assertThat(states()).isEqualTo("failed done");
    apply(id, RESUME);
    tick();
    assertThat(states()).isEqualTo("done done");
    assertThat(job(id).data()).containsKey("result");
  }

  @Test
  void aChildStaysAsItIsWhileItsParentCleansUp() {
    apply(threeGenerations(child(work()), top -> top.onEnd(traced("last"))), ABORT);
    assertThat(refusal(2, RESUME)).contains("job 1", "is cleaning up");
    assertThat(refusal(4, RESUME)).contains("job 1", "is cleaning up");
    assertThat(refusal(4, new Control.Restart())).contains("job 1", "is cleaning up");
  }

  @Test
  void aParentWithUnfinishedChildrenIsNeitherDeletedNorRestarted() {
    long id = plainFamily();
    for (Control control :
        List.of(new Control.Delete(true), new Control.Restart(), new Control.RestartAt("down"))) {
      assertThat(refusal(id, control)).contains("unfinished children", "worker abort 1");
    }
    apply(id, ABORT);
    waiting.clear();
    apply(id, new Control.Restart());
    tick();
    assertThat(states()).isEqualTo("done aborted done aborted done done done");
  }

  @Test
  void aDeletedChildFailsItsParentAndIsReplacedOnResume() {
    long id = plainFamily();
    assertThat(refusal(4, new Control.Delete(false))).contains("child of job 2", "--force");
    apply(4, new Control.Delete(true));
    tick();
    assertThat(states()).isEqualTo("failed failed done");
    assertThat(job(id).error()).contains("its child job was deleted");
    waiting.clear();
    apply(id, RESUME);
    tick();
    assertThat(states()).isEqualTo("done done done done");
    assertThat(trace).containsExactly("work 2");
  }

  @Test
  void descendantsFromBeforeARestartCannotRunAgainAndAreNotCounted() {
    long id = plainFamily();
    apply(id, ABORT);
    apply(id, new Control.Restart());
    tick();
    for (long old : List.of(2L, 4L)) {
      assertThat(refusal(old, RESUME)).contains("a restart of job 1 has replaced it");
      assertThat(refusal(old, new Control.Restart())).contains("has replaced it");
    }
    assertThat(job(id).children())
        .containsEntry(JobState.ABORTED, 0L)
        .containsEntry(JobState.PENDING, 1L);
  }

  @Test
  void aRestartReplacesOnlyTheChildrenThatItRunsAgain() {
    define(child(work()));
    define("w", single(9), fan(3, 3).onError(OnError.CONTINUE));
    broken.add(2L);
    long id = start();
    tick();
    assertThat(states()).isEqualTo("done done done failed done");
    broken.clear();
    apply(id, new Control.RestartFailedItems(null));
    tick();
    assertThat(refusal(4, RESUME)).contains("has replaced it");
    assertThat(worker().jobs(JobFilter.all().parent(id), 10))
        .extracting(JobView::id)
        .containsExactlyInAnyOrder(2L, 3L, 5L, 6L);
    apply(id, new Control.RestartAt("fan"));
    assertThat(worker().jobs(JobFilter.all().parent(id), 10))
        .extracting(JobView::id)
        .containsExactly(2L);
  }

  @Test
  void aNeedlessResumeSaysWhatTheJobWaitsFor() {
    long id = familyWithCleanup();
    apply(4, new Control.Pause());
    assertThat(refusal(id, RESUME))
        .contains("job 4, which it waits for, is paused", "worker resume 4");
    apply(id, ABORT);
    assertThat(refusal(id, RESUME)).contains("it is cleaning up", "worker run --job 1");
  }
}
