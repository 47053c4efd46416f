package dev.stepworker.internal.engine.claim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.NewEvent;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.Cause;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.TickOptions;
import dev.stepworker.model.TickResult;
import dev.stepworker.support.EngineTestBase;
import java.io.ByteArrayInputStream;
import java.nio.charset.StandardCharsets;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LocksTest extends EngineTestBase {
  private static final Duration HOUR = Duration.ofHours(1);

  private Step noteId() {
    return Step.instant("note", job -> trace.add(String.valueOf(job.id())));
  }

  private Workflow.Builder locking(String name, String... locks) {
    Workflow.Builder builder = Workflow.named(name).step(noteId());
    Stream.of(locks).forEach(builder::lock);
    return builder;
  }

  /** Its jobs hold their locks for an hour. */
  private Workflow.Builder holding(String name, String... locks) {
    return locking(name, locks).step(Step.sleep("hold", HOUR));
  }

  private void tickAnHourLater() {
    clock.advance(HOUR);
    tick();
  }

  private List<Long> started() {
    return trace.stream().map(Long::valueOf).toList();
  }

  private List<Long> enqueueRows(String workflow, String rows) {
    List<Long> ids = new ArrayList<>();
    worker()
        .enqueueRows(
            NewJob.of(workflow),
            new ByteArrayInputStream(rows.getBytes(StandardCharsets.UTF_8)),
            "rows.jsonl",
            ids::add,
            notices::add);
    return ids;
  }

  @Test
  void waitersOfAllWorkflowsGetTheLockByPriorityThenAge() {
    define(holding("hold", "disk"));
    define(locking("a", "disk"));
    define(locking("b", "disk"));
    long holder = enqueue("hold");
    tick();
    long oldest = enqueue("b");
    long younger = enqueue("a");
    long youngest = enqueue("b");
    long urgent = enqueue(NewJob.of("a").priority(9));
    long raised = enqueue("a");
    tick();
    assertThat(started()).containsExactly(holder);
    assertThat(job(oldest).locks()).containsExactly("disk");
    assertThat(worker().why(oldest))
        .startsWith(
            new Cause(oldest, "lock", "the lock 'disk' is held by job " + holder, null, null));
    control(raised, new Control.Set(7, null, false));
    tickAnHourLater();
    assertThat(started()).containsExactly(holder, urgent, raised, oldest, younger, youngest);
  }

  @Test
  void jobTakesAllItsLocksOrNone() {
    define(holding("disk", "disk"));
    define(locking("both", "net", "disk"));
    define(locking("net", "net"));
    long holder = enqueue("disk");
    long both = enqueue("both");
    long net = enqueue("net");
    tick(TickOptions.defaults().parallel(1));
    assertThat(started()).containsExactly(holder, net);
    tickAnHourLater();
    assertThat(started()).containsExactly(holder, net, both);
  }

  @Test
  void pausedJobKeepsItsLockAndAResumedOneTakesItAgain() {
    define(holding("w", "disk"));
    long first = enqueue("w");
    long second = enqueue("w");
    tick();
    control(first, new Control.Pause());
    tickAnHourLater();
    Cause cause = worker().why(second).get(0);
    assertThat(cause.text()).endsWith("held by job 1; job 1 is paused");
    assertThat(cause.command()).isEqualTo("worker resume 1");
    assertThat(worker().troubles(JobFilter.all(), HOUR))
        .anyMatch(line -> line.contains("the lock 'disk' is held by job 1"));

    control(first, new Control.Abort(""));
    tick();
    control(first, new Control.Resume());
    tick();
    assertThat(position(second)).isEqualTo("pending hold");
    assertThat(job(first).reason()).isEqualTo("the lock 'disk' is held by job 2");
    tickAnHourLater();
    assertThat(position(first)).isEqualTo("done");
  }

  @Test
  void abortedJobHoldsItsLockUntilItsCallHasStopped() {
    Semaphore stop = new Semaphore(0);
    define(
        locking("slow", "disk")
            .step(
                Step.instant(
                    "work",
                    job -> {
                      trace.add("0");
                      stop.acquireUninterruptibly();
                    })));
    define(locking("next", "disk"));
    long slow = enqueue("slow");
    long next = enqueue("next");
    CompletableFuture<TickResult> tick = tickInBackground();
    until(() -> trace.contains("0"));
    CompletableFuture<?> abort =
        CompletableFuture.runAsync(
            () -> control(slow, new Control.Abort("")), task -> new Thread(task).start());
    until(() -> job(slow).state() == JobState.ABORTED);
    assertThat(open().tick().turns()).isZero();
    assertThat(job(next).reason()).contains("held by job " + slow);
    stop.release();
    abort.join();
    tick.join();
    assertThat(position(next)).isEqualTo("done");
  }

  @Test
  void jobThatGivesUpWhileParkedRunsNothingWithoutItsLock() {
    define(
        locking("w", "disk")
            .step(Step.longRunning("ask", job -> Outcome.suspend()))
            .giveUpAfter(Duration.ofMinutes(10))
            .onEnd(Step.instant("up", job -> trace.add("0"))));
    define(holding("other", "disk"));
    long id = enqueue("w");
    tick();
    control(id, new Control.AbortWithoutCleanup(""));
    long other = enqueue("other");
    tick();
    control(id, new Control.Resume());
    tick();
    assertThat(job(id).reason()).contains("held by job " + other);
    clock.advance(Duration.ofMinutes(11));
    tick();
    assertThat(started()).containsExactly(id, other);
    tickAnHourLater();
    assertThat(job(id).state()).isEqualTo(JobState.FAILED);
  }

  @Test
  void raisedLimitLetsWaitersIn() {
    define(holding("w", "api"));
    write("worker.yaml", "locks: {api: 2}");
    Stream.generate(() -> "w").limit(5).forEach(this::enqueue);
    tick();
    assertThat(job(3).reason()).isEqualTo("the lock 'api' (2 at a time) is held by jobs 1, 2");
    write("worker.yaml", "locks: {api: 4}");
    tick();
    assertThat(started()).containsExactlyInAnyOrder(1L, 2L, 3L, 4L);
  }

  @Test
  void waiterThatCannotRunHereHoldsUpNoOther() {
    define(holding("hold", "disk"));
    define(locking("filtered", "disk"));
    define(locking("free", "disk"));
    define(locking("remote", "disk").host("elsewhere"));
    enqueue("hold");
    tick();
    long filtered = enqueue("filtered");
    long free = enqueue("free");
    enqueue(NewJob.of("remote").priority(9));
    tick();
    clock.advance(HOUR);
    tick(TickOptions.defaults().filter(JobFilter.all().workflow("hold").workflow("free")));
    assertThat(position(free)).isEqualTo("done");
    tick();
    assertThat(position(filtered)).isEqualTo("done");
  }

  @Test
  void tickForOneJobFindsItBehindOtherWaiters() {
    define(locking("other"));
    define(holding("w", "disk"));
    Stream.generate(() -> "w").limit(4).forEach(this::enqueue);
    tick();
    control(1, new Control.Abort(""));
    // This tick wakes the first waiter, and does not run it.
    tick(TickOptions.defaults().filter(JobFilter.all().workflow("other")));
    tick(TickOptions.defaults().filter(JobFilter.id(4)));
    assertThat(started()).containsExactly(1L, 4L);
  }

  @Test
  void jobsKeepTheLocksThatTheyWereCreatedWith() {
    String steps = "steps: [{name: hold, sleep: 1h}]\n";
    write("workflows/w.yaml", steps + "lock: disk");
    enqueue("w");
    long second = enqueue("w");
    write("workflows/w.yaml", steps);
    long unlocked = enqueue("w");
    assertThat(tick().turns()).isEqualTo(2);
    assertThat(job(second).reason()).contains("held by job 1");
    assertThat(job(unlocked).lastTurnAt()).isNotNull();
  }

  @Test
  void oneTickReachesAFreeJobBehindMoreWaitersThanATransactionParks() throws SQLException {
    define(holding("w", "${{ data.lock }}"));
    List<Long> ids = enqueueRows("w", "{\"lock\": \"a\"}\n".repeat(6000) + "{\"lock\": \"b\"}\n");
    tick(TickOptions.defaults().parallel(1));
    assertThat(started()).containsExactly(ids.get(0), ids.get(6000));
    assertThat(column("select count(*) from jobs where lane is not null")).containsExactly("0");
    tickAnHourLater();
    assertThat(started()).containsExactly(ids.get(0), ids.get(6000), ids.get(1));
  }

  @Test
  void ticksSideBySideNeverExceedALimitOrForgetAWaiter() {
    AtomicInteger inside = new AtomicInteger();
    AtomicInteger most = new AtomicInteger();
    CountDownLatch bothInside = new CountDownLatch(2);
    write("worker.yaml", "{locks: {api: 2}, parallel: 8}");
    define(
        Workflow.named("w")
            .lock("api")
            .lock("n-${{ data.n }}")
            .step(
                Step.instant(
                    "enter",
                    job -> {
                      most.accumulateAndGet(inside.incrementAndGet(), Math::max);
                      bothInside.countDown();
                      bothInside.await();
                    }))
            .step(Step.instant("leave", job -> inside.decrementAndGet())));
    enqueueRows("w", "{\"n\": 1}\n{\"n\": 2}\n{\"n\": 3}\n".repeat(30));
    Stream.of(open(), open(), open())
        .map(each -> CompletableFuture.runAsync(each::tick, task -> new Thread(task).start()))
        .toList()
        .forEach(CompletableFuture::join);
    assertThat(worker().jobs(JobFilter.all().state(JobState.DONE), 100)).hasSize(90);
    assertThat(most).hasValue(2);
  }

  @Test
  void everyWayOfCreatingAJobWorksOutItsLocks() {
    write("worker.yaml", "globals: {site: north}");
    write(
        "workflows/w.yaml",
        """
        inputs: {customer: string}
        lock: ["${{ globals.site }}", "customer-${{ data.customer }}", north]
        schedule: {cron: "* * * * *", with: {customer: cron}}
        steps: [{name: hold, sleep: 1h}]
        """);
    write("events/placed.yaml", "fields: {}");
    write(
        "rules/start.yaml",
        """
        on: placed
        then: [{uses: enqueue, with: {workflow: w, data: {customer: rule}}}]
        """);
    tick();
    clock.advance(Duration.ofMinutes(1));
    tick();
    enqueue(NewJob.of("w").with(Map.of("customer", "java")));
    enqueueRows("w", "{\"customer\": \"first\"}\n{\"customer\": \"second\"}\n");
    worker().emit(NewEvent.of("placed"));
    tick();
    assertThat(worker().jobs(JobFilter.all().workflow("w"), 10))
        .extracting(job -> String.join(" ", job.locks()))
        .containsExactlyInAnyOrder(
            "north customer-cron",
            "north customer-java",
            "north customer-first",
            "north customer-second",
            "north customer-rule");
  }

  @Test
  void lockThatCannotBeWorkedOutRefusesTheJob() {
    define(locking("w", "customer-${{ data.customer }}"));
    Map.of(
            "{}",
            "data.customer",
            "{\"customer\": null}",
            "null or empty",
            "{\"customer\": \"\"}",
            "null or empty",
            "{\"customer\": \"a\\nb\"}",
            "use one line",
            "{\"customer\": \"" + "x".repeat(200) + "\"}",
            "1 to 200 characters")
        .forEach(
            (row, problem) ->
                assertThatThrownBy(() -> enqueueRows("w", "{\"customer\": 1}\n" + row))
                    .isInstanceOf(BadInputException.class)
                    .hasMessageContainingAll("cannot work out the lock", problem));
    assertThatThrownBy(() -> enqueue("w")).hasMessageContaining("cannot work out the lock");
    assertThat(worker().jobs(JobFilter.all(), 10)).isEmpty();
  }
}
