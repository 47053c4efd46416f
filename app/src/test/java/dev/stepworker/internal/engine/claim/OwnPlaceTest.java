package dev.stepworker.internal.engine.claim;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.Cause;
import dev.stepworker.model.Control;
import dev.stepworker.model.TickOptions;
import dev.stepworker.model.TickResult;
import dev.stepworker.support.EngineTestBase;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class OwnPlaceTest extends EngineTestBase {
  private final CountDownLatch go = new CountDownLatch(1);

  @BeforeEach
  void defineWorkflows() {
    write("worker.yaml", "parallel: 1");
    define("long", blocking("long"));
    define(Workflow.named("own").ownPlace(true).step(blocking("own")));
    write("workflows/quick.yaml", "{own-place: true, steps: [{name: a, uses: set, with: {a: 1}}]}");
    define(
        Workflow.named("backup").step(Step.sleep("hold", Duration.ofHours(1))).onEnd(traced("up")));
  }

  private Step blocking(String name) {
    return Step.instant(
        name,
        job -> {
          trace.add(name);
          go.await();
        });
  }

  private CompletableFuture<TickResult> startAndAwait(String workflow) {
    enqueue(workflow);
    CompletableFuture<TickResult> tick = tickInBackground();
    until(() -> trace.contains(workflow));
    return tick;
  }

  @Test
  void tickWhosePlacesAreFullStartsTheJob() {
    CompletableFuture<TickResult> tick = startAndAwait("long");
    long waiting = enqueue("long");
    long quick = enqueue("quick");
    until(() -> position(quick).equals("done"));
    assertThat(worker().why(waiting)).extracting(Cause::kind).containsExactly("places");
    go.countDown();
    tick.join();
  }

  @Test
  void laterTickStartsTheJobWhileAnEarlierOneHoldsAllPlaces() {
    enqueue("long");
    CompletableFuture<TickResult> tick =
        CompletableFuture.supplyAsync(
            () -> tick(TickOptions.defaults().limit(1)), task -> new Thread(task).start());
    until(() -> trace.contains("long"));
    long quick = enqueue("quick");
    enqueue("quick");
    enqueue("long");
    assertThat(worker().why(quick)).extracting(Cause::kind).containsExactly("next-tick");
    assertThat(open().tick().turns()).isEqualTo(2);
    assertThat(position(quick)).isEqualTo("done");
    go.countDown();
    tick.join();
  }

  @Test
  void oneJobUsesUpNoPlaceAndTheNextOnesShareTheOthers() {
    CompletableFuture<TickResult> tick = startAndAwait("own");
    long second = enqueue("own");
    long third = enqueue("own");
    until(() -> trace.size() == 2);
    assertThat(open().tick().turns()).isZero();
    assertThat(job(third).reason())
        .isEqualTo("all places are full (parallel: 1), held by job " + second);
    go.countDown();
    tick.join();
    assertThat(trace).hasSize(3);
  }

  @Test
  void cleanupDoesNotWaitForAPlace() {
    long backup = enqueue("backup");
    tick();
    CompletableFuture<TickResult> tick = startAndAwait("long");
    control(backup, new Control.Abort(""));
    until(() -> position(backup).startsWith("aborted"));
    assertThat(trace).containsExactly("long", "up");
    go.countDown();
    tick.join();
  }
}
