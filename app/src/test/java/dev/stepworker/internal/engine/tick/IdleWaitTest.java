package dev.stepworker.internal.engine.tick;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class IdleWaitTest {
  private static final Instant NOW = Instant.parse("2027-03-01T09:00:00Z");

  /** The tick last began to wait 10 ms ago. */
  private static Duration waitForJobDueIn(long millis) {
    return IdleWait.until(NOW.plusMillis(millis), NOW, NOW.minusMillis(10), Duration.ofSeconds(1));
  }

  @Test
  void waitEndsJustAfterTheDueTimeOrAtItsLongest() {
    assertThat(waitForJobDueIn(300)).hasMillis(301);
    assertThat(waitForJobDueIn(5000)).hasSeconds(1);
  }

  @Test
  void jobThatHasJustBecomeDueIsLookedForAtOnce() {
    assertThat(waitForJobDueIn(-1)).hasMillis(5);
  }

  @Test
  void dueJobThatTheTickCouldNotWakeDoesNotKeepItBusy() {
    assertThat(waitForJobDueIn(-20)).isEqualTo(Tick.POLL);
  }
}
