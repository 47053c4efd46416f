package dev.stepworker.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.Outcome;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.Cause;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.support.EngineTestBase;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code worker run} with descendants. */
@Timeout(45)
class ForegroundFamilyTest extends EngineTestBase {
  private void parentOf(String workflows, int width) {
    write(
        "workflows/parent.yaml",
        "steps: [{name: fan, for-each: {list: [%s]}, parallel: %d, workflow: '${{ item }}'}]"
            .formatted(workflows, width));
  }

  /** After six seconds, the slow child has outlasted the budget of the tick that started it. */
  @ParameterizedTest
  @ValueSource(ints = {0, 6})
  void slowChildHoldsUpNeitherItsSiblingsNorNewOnes(int seconds) {
    write("worker.yaml", "budget: 5s");
    CountDownLatch others = new CountDownLatch(3);
    AtomicInteger asked = new AtomicInteger();
    define(
        "slow",
        Step.instant(
            "wait",
            job -> {
              clock.advance(Duration.ofSeconds(seconds));
              trace.add(others.await(30, TimeUnit.SECONDS) ? "the others ran" : "waited in vain");
            }));
    define(
        "quick",
        Step.longRunning(
            "ask", job -> asked.incrementAndGet() < 3 ? Outcome.suspend() : Outcome.done()),
        Step.longRunning("more", job -> Outcome.done()),
        Step.instant("count", job -> others.countDown()));
    parentOf("slow, quick, quick, quick", 2);
    long stranger = enqueue("quick");
    JobView parent = worker().run(enqueue("parent"));
    assertThat(trace).containsExactly("the others ran");
    assertThat(parent.state()).isEqualTo(JobState.DONE);
    assertThat(parent.children()).containsEntry(JobState.DONE, 4L);
    assertThat(job(stranger).lastTurnAt()).isNull();
  }

  @Test
  void returnsForAGrandchildsApprovalOnceTheOthersHaveRun() {
    define(
        "quick",
        Step.longRunning("a", job -> Outcome.done()),
        Step.longRunning("b", job -> Outcome.done()));
    write("workflows/asks.yaml", "steps: [{name: ask, approve: {prompt: 'Go on?'}}]");
    write("workflows/middle.yaml", "steps: [{name: down, workflow: asks}]");
    parentOf("middle, quick, quick, quick", 2);
    long parent = enqueue("parent");
    assertThat(worker().run(parent).children())
        .containsEntry(JobState.DONE, 3L)
        .containsEntry(JobState.PENDING, 1L);
    assertThat(worker().why(parent))
        .extracting(Cause::kind)
        .containsSubsequence("children", "approval");
    long asks = worker().jobs(JobFilter.all().workflow("asks"), 1).get(0).id();
    control(asks, new Control.Approve("ann", Map.of(), Map.of(), null));
    assertThat(worker().run(parent).state()).isEqualTo(JobState.DONE);
  }

  @Test
  void childThatSaysNotYetIsNoReasonToStayNorIsASiblingThatCannotStart() {
    define(
        Workflow.named("polls")
            .concurrency(1)
            .step(
                Step.longRunning(
                    "ask",
                    job -> {
                      trace.add("asked");
                      return trace.size() < 10 ? Outcome.suspend() : Outcome.done();
                    })));
    write("workflows/asks.yaml", "steps: [{name: ask, approve: {prompt: 'Go on?'}}]");
    parentOf("polls, polls, asks", 3);
    assertThat(worker().run(enqueue("parent")).children()).containsEntry(JobState.PENDING, 3L);
    assertThat(trace).hasSizeLessThan(10);
  }

  @Test
  void matchesTheEventThatAChildWaitsFor() {
    write("workflows/waits.yaml", "steps: [{name: wait, wait-for: {event: job.done}}]");
    define(
        "quick",
        Step.longRunning("a", job -> Outcome.done()),
        Step.longRunning("b", job -> Outcome.done()));
    parentOf("waits, quick", 2);
    assertThat(worker().run(enqueue("parent")).state()).isEqualTo(JobState.DONE);
  }
}
