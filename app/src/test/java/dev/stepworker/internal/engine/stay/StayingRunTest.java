package dev.stepworker.internal.engine.stay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.Worker;
import dev.stepworker.api.NewEvent;
import dev.stepworker.api.Step;
import dev.stepworker.internal.home.Home;
import dev.stepworker.internal.store.ChangeWatcher;
import dev.stepworker.internal.store.Store;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.TickListener;
import dev.stepworker.model.TickOptions;
import dev.stepworker.support.EngineTestBase;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

/**
 * The clock stands still, so no new minute comes to start a tick that would find the work anyway.
 */
class StayingRunTest extends EngineTestBase {
  private final CountDownLatch release = new CountDownLatch(1);

  private Step held() {
    return Step.instant(
        "held",
        job -> {
          trace.add("held");
          release.await();
        });
  }

  private Worker started() {
    Worker staying = open();
    staying.start(
        TickOptions.defaults()
            .listener(
                new TickListener() {
                  @Override
                  public void notice(String line) {
                    notices.add(line);
                  }
                }));
    return staying;
  }

  private void awaitDone(long id) {
    until(() -> position(id).equals("done"));
  }

  @Test
  void takesNewJobsThroughTheirLongStepsAndWaits() {
    write(
        "workflows/w.yaml",
        "steps: [{name: a, run: 'true'}, {name: b, long: true, run: 'true'}, {name: nap, sleep:"
            + " 1ms}]");
    started();
    long id = enqueue("w");

    until(() -> position(id).equals("pending nap"));
    clock.advance(Duration.ofMillis(1));

    awaitDone(id);
  }

  @Test
  void matchesEventsBesideALongCallWithTheRulesAsTheyAreNow() {
    define("slow", held());
    write("events/rang.yaml", "fields: {}");
    started();
    enqueue("slow");
    until(() -> trace.contains("held"));

    write("rules/answer.yaml", "{on: rang, then: [{name: a, run: echo answered >> trace}]}");
    worker().emit(NewEvent.of("rang"));
    until(() -> lines("trace").size() == 1);
    worker().rules().setEnabled("answer", false);
    long unheard = worker().emit(NewEvent.of("rang"));
    until(
        () ->
            !column("select id from events where sequence is not null and id = " + unheard)
                .isEmpty());
    release.countDown();

    assertThat(worker().jobs(JobFilter.all(), 10)).hasSize(2);
  }

  @Test
  void jobThatFollowsAnEditRunsTheNewDefinition() {
    write("workflows/w.yaml", "steps: [{name: a, run: echo old >> trace}]");
    started();
    awaitDone(enqueue("w"));

    write("workflows/w.yaml", "steps: [{name: a, run: echo edited >> trace}]");
    awaitDone(enqueue("w"));

    assertThat(lines("trace")).containsExactly("old", "edited");
  }

  @Test
  void eachMinuteHasItsScheduledJobsAlthoughACallGoesOn() {
    define("slow", held());
    write(
        "workflows/each.yaml",
        "{schedule: '* * * * *', steps: [{name: a, run: echo ran >> trace}]}");
    started();
    enqueue("slow");
    until(() -> trace.contains("held"));
    int before = lines("trace").size();

    clock.advance(Duration.ofMinutes(1));

    until(() -> lines("trace").size() > before);
    release.countDown();
  }

  @Test
  void jobThatWasRunningAtADeathHasTheProcessToItself() throws SQLException {
    define("suspect", held());
    define("other", traced("other"));
    long suspect = enqueue("suspect");
    sql("update jobs set crashes = 1");
    started();
    until(() -> trace.contains("held"));
    long other = enqueue("other");

    for (int minute = 0; minute < 2; minute++) {
      clock.advance(Duration.ofMinutes(1));
      String now = String.valueOf(clock.instant().toEpochMilli());
      until(() -> column("select last_tick from machines").contains(now));
    }
    assertThat(position(other)).isEqualTo("pending other");
    release.countDown();

    awaitDone(suspect);
    awaitDone(other);
  }

  @Test
  void closeLetsTheCallFinishAndStartsNothingMore() throws Exception {
    define("slow", held(), traced("next"));
    Worker staying = started();
    long id = enqueue("slow");
    until(() -> trace.contains("held"));

    staying.stop();
    CompletableFuture<Void> closing = CompletableFuture.runAsync(staying::close);
    release.countDown();
    closing.get();

    assertThat(position(id)).isEqualTo("pending next");
  }

  @Test
  void stepMayCloseItsOwnWorker() {
    CompletableFuture<Worker> own = new CompletableFuture<>();
    define(
        "w",
        Step.instant(
            "quit",
            job -> {
              own.get().close();
              trace.add("interrupted: " + Thread.currentThread().isInterrupted());
            }),
        traced("next"));
    long id = enqueue("w");
    own.complete(started());
    until(() -> !trace.isEmpty());

    own.join().close();

    assertThat(trace).containsExactly("interrupted: false");
    assertThat(position(id)).isEqualTo("pending next");
  }

  @Test
  void cleanupOfAnAbortedCallIsRetriedWithoutWaitingForTheNextMinute() {
    write(
        "workflows/w.yaml",
        """
        steps: [{name: a, run: 'echo began >> trace; sleep 600'}]
        finally:
          - {name: tidy, retry: {max-attempts: 2, delay: 1s}, run: 'echo tidy >> trace; test -e tried || { touch tried; false; }'}
        """);
    started();
    long id = enqueue("w");
    until(() -> !lines("trace").isEmpty());
    control(id, new Control.Abort("test"));
    until(() -> column("select waits_for from jobs where owner is null").contains("retry"));

    clock.advance(Duration.ofSeconds(2));

    until(() -> job(id).state() == JobState.ABORTED);
    assertThat(lines("trace")).containsExactly("began", "tidy", "tidy");
  }

  @Test
  void goesOnAfterATickHasFailedAndTellsThatOnce() throws SQLException {
    define("w", traced("a"));
    sql("alter table subscriptions rename to away");
    started();
    until(() -> !notices.isEmpty());

    sql("alter table away rename to subscriptions");

    awaitDone(enqueue("w"));
    assertThat(notices).singleElement().asString().contains("subscriptions");
  }

  @Test
  void watcherHearsOfANewJob() throws Exception {
    define("w", traced("a"));
    enqueue("w");
    Home opened = Home.open(home, databaseUrl(), List.of());
    Semaphore changes = new Semaphore(0);
    try (Store store = new Store(opened.settings(), opened.secrets(), home.resolve("state"))) {
      ChangeWatcher watcher = store.watchChanges(changes::release);
      // It also reports that it has connected, since it may have missed something before.
      changes.acquire();

      enqueue("w");

      assertThat(changes.tryAcquire(60, TimeUnit.SECONDS)).isTrue();
      watcher.close();
    }
  }

  @Test
  void limitAndASecondStartAreRefused() {
    assertThatThrownBy(() -> worker().start(TickOptions.defaults().limit(5)))
        .hasMessageContaining("leave the limit out");
    assertThatThrownBy(started()::start).hasMessageContaining("open a new one");
  }

  @Test
  void makesProgressEvenIfEachBudgetIsOverAtOnce() {
    define("w", traced("a"));
    long id = enqueue("w");

    try (Worker hurried = builder().clock(Clock.systemUTC()).open()) {
      hurried.start(TickOptions.defaults().budget(Duration.ofNanos(1)));
      awaitDone(id);
    }

    assertThat(trace).containsExactly("a");
  }
}
