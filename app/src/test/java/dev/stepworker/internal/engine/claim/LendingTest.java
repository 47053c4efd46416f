package dev.stepworker.internal.engine.claim;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.Worker;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.Cause;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.model.TickOptions;
import dev.stepworker.model.TickResult;
import dev.stepworker.support.EngineTestBase;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Descendants borrow their ancestors' locks and concurrency, and circles are named. */
class LendingTest extends EngineTestBase {
  private static final String SLEEPS = "steps: [{name: hold, sleep: 1h}]";

  private void workflow(String name, String keys) {
    write("workflows/" + name + ".yaml", "{" + keys + "}");
  }

  private static String starts(int children, String workflow) {
    return "steps: [{name: fan, for-each: {range: {from: 1, to: %d}}, parallel: %d, workflow: %s}]"
        .formatted(children, children, workflow);
  }

  private List<Long> startedAndUnfinished() {
    return worker().jobs(JobFilter.all(), 100).stream()
        .filter(job -> job.lastTurnAt() != null && job.state().isUnfinished())
        .map(JobView::id)
        .sorted()
        .toList();
  }

  private void tickAnHourLater() {
    clock.advance(Duration.ofHours(1));
    tick();
  }

  private List<String> troubles(JobFilter filter) {
    return worker().troubles(filter, Duration.ofDays(1));
  }

  @Test
  void childrenBorrowOneAtATimeAndAStrangerWaitsForTheParent() {
    workflow("parent", "lock: disk, " + starts(2, "child"));
    workflow("child", "lock: disk, " + SLEEPS);
    long parent = enqueue("parent");
    long stranger = enqueue("child");
    tick();
    assertThat(startedAndUnfinished()).containsExactly(parent, 3L);
    assertThat(job(4).reason()).isEqualTo("the lock 'disk' is held by job 3");
    assertThat(job(stranger).reason()).isEqualTo("the lock 'disk' is held by job 1");
    assertThat(troubles(JobFilter.all())).isEmpty();
    tickAnHourLater();
    assertThat(startedAndUnfinished()).containsExactly(parent, 4L);
    tickAnHourLater();
    assertThat(startedAndUnfinished()).containsExactly(stranger);
  }

  @ParameterizedTest
  @ValueSource(strings = {"lock: disk, ", ""})
  void grandchildrenBorrowWhetherOrNotTheirParentHas(String middleLock) {
    workflow("top", "lock: disk, " + starts(2, "middle"));
    workflow("middle", middleLock + starts(2, "leaf"));
    workflow("leaf", "lock: disk, " + SLEEPS);
    long top = enqueue("top");
    tick();
    for (int hour = 0; hour < 4; hour++) {
      assertThat(startedAndUnfinished())
          .filteredOn(id -> job(id).workflow().equals("leaf"))
          .hasSize(1);
      tickAnHourLater();
    }
    assertThat(position(top)).isEqualTo("done");
  }

  @Test
  void childBorrowsItsAncestorsConcurrencyAheadOfOlderJobs() {
    write(
        "workflows/tree.yaml",
        """
        concurrency: 1
        inputs: {depth: int}
        steps:
          - name: fan
            if: data.depth > 0
            for-each: {list: [1, 2]}
            parallel: 2
            workflow: tree
            with: {depth: "${{ data.depth - 1 }}"}
          - {name: hold, if: data.depth == 0, sleep: 1h}
        """);
    long top = enqueue(NewJob.of("tree").with("depth", 2));
    long stranger = enqueue(NewJob.of("tree").with("depth", 0));
    tick();
    tick();
    assertThat(startedAndUnfinished()).containsExactly(top, 3L, 5L);
    assertThat(job(4).reason()).isEqualTo("the concurrency limit of tree (1) is held by job 3");
    for (int hour = 0; hour < 20 && job(top).state().isUnfinished(); hour++) {
      assertThat(startedAndUnfinished()).hasSizeLessThanOrEqualTo(3).doesNotContain(stranger);
      tickAnHourLater();
    }
    assertThat(position(top)).isEqualTo("done");
  }

  @Test
  void resumedParentLendsToAChildThatWasParkedBehindAStranger() {
    workflow("parent", "lock: disk, " + starts(1, "child"));
    workflow("child", "lock: disk, " + SLEEPS);
    long parent = enqueue(NewJob.of("parent").priority(9));
    tick(TickOptions.defaults().filter(JobFilter.id(parent)));
    control(parent, new Control.Abort(""));
    tick();
    enqueue("child");
    tick();
    enqueue(NewJob.of("child").priority(7));
    control(parent, new Control.Resume());
    tick();
    assertThat(job(2).reason()).isEqualTo("the lock 'disk' is held by job 3");
    tickAnHourLater();
    assertThat(startedAndUnfinished()).containsExactly(parent, 2L);
  }

  @Test
  void childThatCanBorrowConcurrencyIsWokenBehindAWaiterThatCannot() {
    workflow("other", "lock: b, " + SLEEPS);
    workflow(
        "tree",
        "concurrency: 1, lock: '${{ data.disk }}', steps: [{name: down, if: \"data.disk == 'a'\","
            + " workflow: tree, with: {disk: b}}]");
    enqueue("other");
    enqueue(NewJob.of("tree").with("disk", "b"));
    tick();
    enqueue(NewJob.of("tree").with("disk", "a"));
    tick();
    assertThat(job(4).reason()).isEqualTo("the lock 'b' is held by job 1");
    tickAnHourLater();
    assertThat(worker().jobs(JobFilter.all(), 100)).allMatch(job -> job.state() == JobState.DONE);
  }

  @Test
  void resumedParentWakesAChildThatWasParkedForAnotherLock() {
    workflow("other", "lock: b, " + SLEEPS);
    workflow(
        "tree",
        "concurrency: 1, lock: '${{ data.disk }}', steps: [{name: down, if: \"data.disk == 'a'\","
            + " workflow: tree, with: {disk: b}}]");
    workflow("holds-a", "lock: a, steps: [{name: hold, sleep: 2h}]");
    enqueue("other");
    long waiter = enqueue(NewJob.of("tree").with("disk", "b").priority(7));
    long parent = enqueue(NewJob.of("tree").with("disk", "a"));
    tick();
    control(parent, new Control.Abort(""));
    tick();
    enqueue("holds-a");
    tick();
    control(parent, new Control.Resume());
    tick();
    clock.advance(Duration.ofHours(2));
    // The locks are freed, and the waiter is woken, by ticks that cannot take it.
    tick(TickOptions.defaults().filter(JobFilter.all().workflow("other").workflow("holds-a")));
    control(parent, new Control.Set(9, null, false));
    tick();
    assertThat(List.of(position(parent), position(waiter))).containsOnly("done");
  }

  @Test
  void twoMachinesNeverRunTwoBorrowersAtOnce() {
    AtomicInteger inside = new AtomicInteger();
    AtomicInteger most = new AtomicInteger();
    workflow("parent", "lock: disk, " + starts(20, "child"));
    define(
        Workflow.named("child")
            .lock("disk")
            .step(
                Step.instant(
                    "enter", job -> most.accumulateAndGet(inside.incrementAndGet(), Math::max)))
            .step(Step.instant("leave", job -> inside.decrementAndGet())));
    List<Long> parents = List.of(enqueue("parent"), enqueue("parent"));
    Worker other = open();
    until(
        () -> {
          CompletableFuture<TickResult> first = tickInBackground();
          other.tick(TickOptions.defaults());
          first.join();
          return parents.stream().allMatch(id -> position(id).equals("done"));
        });
    assertThat(most).hasValue(1);
  }

  @Test
  void circleThroughALockAndAConcurrencyLimitIsNamedUntilItIsBroken() {
    workflow("locks", "lock: disk, " + starts(1, "limited"));
    workflow("limited", "concurrency: 1, " + starts(1, "leaf"));
    workflow("leaf", "lock: disk, steps: [{name: a, uses: log, with: {message: a}}]");
    long locks = enqueue("locks");
    long limited = enqueue("limited");
    long after = enqueue(NewJob.of("leaf").after(locks));
    long stranger = enqueue("leaf");
    tick(TickOptions.defaults().parallel(1));
    String circle =
        "jobs wait for each other in a circle: job 1 waits for its child, job 5, which waits for"
            + " the concurrency limit of limited, held by job 2; job 2 waits for its child, job 6,"
            + " which waits for the lock 'disk', held by job 1.";
    for (long id : List.of(locks, limited, after, stranger, 5L, 6L)) {
      assertThat(worker().why(id))
          .filteredOn(cause -> cause.kind().equals("circle"))
          .singleElement()
          .satisfies(
              cause -> assertThat(cause.text()).startsWith(circle).endsWith("worker abort 2"));
    }
    assertThat(troubles(JobFilter.all())).singleElement().asString().startsWith(circle);
    assertThat(troubles(JobFilter.all().workflow("leaf"))).hasSize(1);
    assertThat(troubles(JobFilter.id(stranger))).isEmpty();
    assertThat(worker().run(locks).state()).isEqualTo(JobState.PENDING);

    control(limited, new Control.Abort(""));
    assertThat(troubles(JobFilter.all())).isEmpty();
    tick();
    control(limited, new Control.Resume());
    tick();
    assertThat(worker().jobs(JobFilter.all(), 100)).allMatch(job -> job.state() == JobState.DONE);
  }

  @Test
  void thereIsNoCircleWhileAnotherHolderCanStillFinish() {
    write("worker.yaml", "locks: {b: 2}");
    workflow("one", "lock: a, " + starts(1, "needs-b"));
    workflow("two", "lock: b, " + starts(1, "needs-a"));
    workflow("needs-a", "lock: a, " + SLEEPS);
    workflow("needs-b", "lock: b, " + SLEEPS);
    enqueue("needs-b");
    long one = enqueue("one");
    enqueue("two");
    tick(TickOptions.defaults().parallel(1));
    assertThat(worker().why(one))
        .extracting(Cause::kind)
        .contains("children", "lock")
        .doesNotContain("circle");
    assertThat(troubles(JobFilter.all())).isEmpty();
    for (int hour = 0; hour < 3; hour++) {
      tickAnHourLater();
    }
    assertThat(startedAndUnfinished()).isEmpty();
  }
}
