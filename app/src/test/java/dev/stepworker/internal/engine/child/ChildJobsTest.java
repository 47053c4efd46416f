package dev.stepworker.internal.engine.child;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.NewJob;
import dev.stepworker.api.OnError;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.value.Json;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

class ChildJobsTest extends FamilyTestBase {
  @Test
  void oneTickWithOnePlaceStartsAChildAndTakesItsData() {
    define(child(work()));
    define("w", single(4).saveAs("result"), traced("after"));
    long id = start();
    assertThat(trace).containsExactly("work 4", "after");
    assertThat(job(id).data()).isEqualTo(Map.of("result", Map.of("n", 4L, "twice", 8L)));
    assertThat(all()).extracting(JobView::parent).containsExactly(null, id);
  }

  @Test
  void aLoopFiltersCollectsAndKeepsToItsWidth() {
    define(child(work()));
    define("w", fan(6, 2).filter("item != 3").collect("all"), traced("after"));
    waiting.addAll(List.of(1L, 4L));
    long id = start();
    assertThat(states()).isEqualTo("pending pending done pending");
    waiting.clear();
    tick();
    assertThat(states()).isEqualTo("done done done done done done");
    assertThat(collected(id, entry -> Json.object(entry.get("data")).get("twice")))
        .containsExactly(2L, 4L, 8L, 10L, 12L);
    assertThat(job(id).progress().skipped()).isOne();
    assertThat(trace).containsOnlyOnce("after");
  }

  @Test
  void theWorkflowsNameMayBeAnExpression() {
    define("a", traced("a"));
    define("b", traced("b"));
    define(
        "w",
        Step.workflow("both", "${{ item }}", Map.of())
            .forEach(Source.list(List.of("a", "b")))
            .parallel(2));
    assertThat(position(start())).isEqualTo("done");
    assertThat(trace).containsExactly("a", "b");
  }

  @Test
  void afterAFailureNoChildStartsAndTheOthersFinishFirst() {
    define(child(work()));
    define("w", fan(5, 3));
    broken.add(1L);
    waiting.add(2L);
    long id = start();
    assertThat(states()).isEqualTo("pending failed pending done");
    waiting.clear();
    tick();
    assertThat(states()).isEqualTo("failed failed done done");
    assertThat(job(id).error()).isEqualTo("item 1 '1': child job 2 (child) failed: broke 1");
    broken.clear();
    apply(id, new Control.Resume());
    tick();
    assertThat(states()).isEqualTo("done done done done done done");
    assertThat(trace)
        .containsExactlyInAnyOrder("work 1", "work 1", "work 2", "work 3", "work 4", "work 5");
  }

  @Test
  void failedItemsAreRecordedAndGetNewChildrenOnRequest() {
    define(child(work()));
    define("w", fan(3, 2).onError(OnError.CONTINUE).collect("all"));
    broken.add(2L);
    long id = start();
    assertThat(collected(id, entry -> entry.get("outcome")))
        .containsExactly("done", "failed", "done");
    broken.clear();
    apply(id, new Control.RestartFailedItems(null));
    tick();
    assertThat(states()).isEqualTo("done done failed done done");
    assertThat(collected(id, entry -> entry.get("outcome")))
        .containsExactly("done", "done", "done");
  }

  @Test
  void pastMaxFailedTheOthersFinishAndARestartOfTheItemsGoesOn() {
    define(child(work()));
    define("w", fan(4, 2).onError(OnError.CONTINUE).maxFailed(0));
    broken.add(1L);
    waiting.add(2L);
    long id = start();
    waiting.clear();
    tick();
    assertThat(states()).isEqualTo("failed failed done");
    assertThat(job(id).error()).contains("more than max-failed allows");
    broken.clear();
    apply(id, new Control.RestartFailedItems(null));
    tick();
    assertThat(states()).isEqualTo("done failed done done done done");
  }

  @Test
  void aJobGoesOnAfterAFailedChildIfItsStepSaysSo() {
    define(child(work()));
    define(
        "w",
        single(1).onError(OnError.CONTINUE),
        traced("after").when("steps.one.outcome == 'failed'"));
    broken.add(1L);
    start();
    assertThat(states()).isEqualTo("done failed");
    assertThat(trace).containsExactly("work 1", "after");
  }

  @Test
  void wrongInputsAndAnUnknownWorkflowFailAtOnceWithTheCause() {
    define(child(work()));
    define("w", Step.workflow("one", "${{ data.name }}", Map.of("n", "${{ data.n }}")));
    long unknown = enqueue(NewJob.of("w").with("name", "chld").with("n", 1));
    long wrong = enqueue(NewJob.of("w").with("name", "child").with("n", "many"));
    tick();
    assertThat(states()).isEqualTo("failed failed");
    assertThat(job(unknown).error()).contains("'chld'", "'child'");
    assertThat(job(wrong).error()).contains("cannot start a job of 'child'", "many");
  }

  @Test
  void anItemThatCannotStartLetsTheEarlierChildrenFinish() {
    define(child(work()));
    define("w", fan(1, 3).forEach(Source.list(List.of(1, "many", 3))));
    long id = start();
    assertThat(states()).isEqualTo("failed done");
    assertThat(job(id).error()).startsWith("item 2 'many': cannot start");
  }

  @Test
  void nestingPastTheLimitFailsWithTheCauseInSight() {
    define("w", Step.workflow("again", "w", Map.of()));
    long id = start();
    assertThat(all()).hasSize(21).extracting(JobView::state).containsOnly(JobState.FAILED);
    assertThat(job(id).error())
        .startsWith(
            "child job 2 (w) failed: child job 21 (w) failed: child jobs nest at most 20 deep");
  }

  @Test
  void aRatePacesTheChildrenAndTheStepStillCountsAsBegun() {
    define(child(work()));
    define("w", fan(5, 5).rate(2, Duration.ofHours(1)).undo(job -> trace.add("undo")));
    long id = start();
    assertThat(states()).isEqualTo("pending done done");
    clock.advance(Duration.ofMinutes(61));
    tick();
    assertThat(states()).isEqualTo("pending done done done done");
    apply(id, new Control.AbortAndUndo(""));
    tick();
    assertThat(trace).endsWith("undo");
  }

  @Test
  void aStepThatGivesUpAbortsItsChildEvenIfTheJobGoesOn() {
    define(childWithCleanup());
    define(
        Workflow.named("w")
            .step(single(1).giveUpAfter(Duration.ofHours(1)).onError(OnError.CONTINUE))
            .step(traced("last")));
    waiting.add(1L);
    start();
    clock.advance(Duration.ofHours(2));
    tick();
    assertThat(states()).isEqualTo("done aborted");
    assertThat(trace).containsExactly("undo 1", "end 1", "last");
  }

  @Test
  void aResultThatDoesNotFitFailsTheStepAndKeepsTheChild() {
    define(child(Step.instant("big", job -> job.data().set("text", "x".repeat(3 << 20)))));
    define("w", fan(2, 2).collect("all"));
    long id = start();
    assertThat(states()).isEqualTo("failed done done");
    assertThat(job(id).error()).contains("4 MiB");
  }

  @Test
  void aChildThatEndsWhileItsParentIsDecidingToWaitStillWakesIt() {
    define(child(work()));
    // The filter runs after the parent has looked at its children, and before it stores its wait.
    define(
        "w",
        fan(3, 2)
            .filter(
                job -> {
                  if (job.item().text().equals("3")) {
                    apply(2, new Control.Abort(""));
                  }
                  return !job.item().text().equals("3");
                }));
    waiting.add(1L);
    start();
    assertThat(states()).isEqualTo("failed aborted done");
  }

  @Test
  void aSecretNeverReachesAChildsData() {
    write("secrets.env", "TOKEN=hunter2hunter2\n");
    define(child(work()));
    define("w", Step.workflow("one", "child", Map.of("n", "${{ secrets.TOKEN }}")));
    assertThatThrownBy(this::start).hasMessageContaining("secret");
    assertThat(all()).isEmpty();
  }

  @Test
  void aChildMayWaitForAnApproval() {
    define(child(Step.approve("ask", "Go?")));
    define("w", single(1));
    start();
    apply(2, new Control.Approve("ada", Map.of()));
    tick();
    assertThat(states()).isEqualTo("done done");
  }

  @Test
  void aParentGoesOnAfterItsChildsShutdownHook() {
    define(child(work()).shutdown(job -> trace.add("shutdown")));
    define("w", single(1), traced("after"));
    enqueue("w");
    tick();
    assertThat(trace).containsExactly("work 1", "shutdown", "after");
  }

  @Test
  void childrenAreKeptUntilTheirParentIsDone() {
    write("worker.yaml", "keep: {done: 1h, failed: forever}");
    define(child(work()));
    define("w", fan(2, 2));
    broken.add(2L);
    long id = start();
    clock.advance(Duration.ofHours(2));
    assertThat(worker().prune()).isZero();
    broken.clear();
    apply(id, new Control.Resume());
    tick();
    assertThat(all()).extracting(JobView::id).containsExactly(id, 3L);
  }

  private List<Object> collected(long id, Function<Map<String, Object>, Object> part) {
    return ((List<?>) job(id).data().get("all")).stream().map(Json::object).map(part).toList();
  }
}
