package dev.stepworker.internal.engine.decision;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.Outcome;
import dev.stepworker.api.Retry;
import dev.stepworker.api.Step;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobState;
import dev.stepworker.support.EngineTestBase;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class RetryTest extends EngineTestBase {
  private static Step failing() {
    return Step.instant(
        "boom",
        job -> {
          throw new IOException("no bucket");
        });
  }

  private Duration delay(long id) {
    return Duration.between(clock.instant(), job(id).dueAt());
  }

  @Test
  void delayDoublesUpToItsMaximumAndThenTheJobFails() {
    define("bad", failing().retry(Retry.defaults().maxDelay(Duration.ofMinutes(5))));
    long id = enqueue("bad");
    for (int minutes : new int[] {1, 2, 4, 5}) {
      tick();
      assertThat(delay(id)).hasMinutes(minutes);
      assertThat(job(id).error()).isEqualTo("no bucket");
      clock.advance(delay(id).minusSeconds(1));
      assertThat(tick().turns()).isZero();
      clock.advance(Duration.ofSeconds(1));
    }
    assertThat(notices).isEmpty();
    tick();
    assertThat(position(id)).isEqualTo("failed boom");
    assertThat(notices).hasSize(1);
    control(id, new Control.Resume());
    tick();
    assertThat(job(id).attempts()).isOne();
  }

  @Test
  @Tag("one-database")
  void suspendingOftenCostsNoAttempt() {
    AtomicInteger calls = new AtomicInteger();
    define(
        "poll",
        Step.longRunning(
            "poll",
            job -> {
              if (calls.incrementAndGet() > 1500) {
                throw new IOException("down");
              }
              return Outcome.suspend();
            }));
    long id = enqueue("poll");
    for (int i = 0; i <= 1500; i++) {
      tick();
    }
    assertThat(job(id).attempts()).isOne();
    assertThat(delay(id)).hasMinutes(1);
  }

  @Test
  void progressResetsTheAttempts() {
    AtomicInteger calls = new AtomicInteger();
    define(
        "flaky",
        Step.longRunning(
                "work",
                job -> {
                  if (calls.incrementAndGet() % 2 == 1) {
                    throw new IOException("flaky");
                  }
                  job.progress(calls.get(), 10);
                  return calls.get() < 10 ? Outcome.repeat() : Outcome.done();
                })
            .retry(Retry.defaults().maxAttempts(2).delay(Duration.ZERO)));
    assertThat(worker().run(enqueue("flaky")).state()).isEqualTo(JobState.DONE);
  }

  @Test
  void hugeErrorWithANulBecomesAShortCleanOne() {
    define(
        "loud",
        Step.instant(
                "a",
                job -> {
                  throw new IOException("bad\0" + "é".repeat(5_000_000));
                })
            .retry(Retry.defaults().maxAttempts(1)));
    long id = enqueue("loud");
    tick();
    assertThat(position(id)).isEqualTo("failed a");
    assertThat(job(id).error()).startsWith("bad é").doesNotContain("\0");
    assertThat(job(id).error().getBytes(UTF_8)).hasSizeLessThanOrEqualTo(8192);
    assertThat(notices.get(0)).hasSizeLessThan(500);
  }

  @Test
  void breakerCountsOnlyRepeatsThatChangeNothing() {
    AtomicInteger calls = new AtomicInteger();
    define(
        "spin",
        Step.longRunning(
                "spin",
                job -> {
                  job.data().set("n", Math.min(20, calls.incrementAndGet()));
                  return Outcome.repeat();
                })
            .breaker(5));
    long id = enqueue("spin");
    tick();
    assertThat(calls).hasValue(25);
    assertThat(job(id).attempts()).isOne();
    assertThat(job(id).error()).contains("circuit breaker");
  }

  @Test
  void giveUpAfterBoundsAllTurns() {
    define(
        "poll",
        Step.longRunning("poll", job -> Outcome.suspendFor(Duration.ofDays(1)))
            .giveUpAfter(Duration.ofHours(1)));
    long id = enqueue("poll");
    tick();
    clock.advance(Duration.ofHours(1));
    tick();
    assertThat(position(id)).isEqualTo("failed poll");
    assertThat(job(id).error()).contains("give-up-after");
  }

  @Test
  void timeoutInterruptsTheCallAndCostsAnAttempt() {
    define(
        "hang",
        Step.instant(
            "hang",
            job -> {
              clock.advance(Duration.ofMinutes(11));
              new CountDownLatch(1).await();
            }));
    long id = enqueue("hang");
    tick();
    assertThat(job(id).error()).isEqualTo("timed out after 10m");
    assertThat(job(id).attempts()).isOne();
  }

  @Test
  void callThatIgnoresItsInterruptKeepsItsClaim() {
    Semaphore go = new Semaphore(0);
    define(
        "deaf",
        Step.instant(
            "deaf",
            job -> {
              trace.add("call");
              clock.advance(Duration.ofMinutes(11));
              go.acquireUninterruptibly();
              job.data().set("late", true);
            }));
    long id = enqueue("deaf");
    assertThat(tick().stuck()).containsExactly(id);
    clock.advance(Duration.ofHours(1));
    assertThat(open().tick().turns()).isZero();
    assertThat(job(id).reason()).contains("has not stopped");
    go.release();
    until(() -> !job(id).reason().contains("has not stopped"));
    assertThat(job(id).data()).isEmpty();
    assertThat(job(id).attempts()).isOne();
    assertThat(trace).hasSize(1);
  }
}
