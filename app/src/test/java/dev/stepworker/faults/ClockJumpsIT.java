package dev.stepworker.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.support.FakeTime;
import dev.stepworker.support.ProcessHome;
import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Someone sets the machine's clock while a call runs. */
class ClockJumpsIT extends FaultTestBase {
  private FakeTime time;

  @BeforeEach
  void useAClockThatCanBeSet() throws IOException {
    time = new FakeTime(home, "+0");
  }

  @Test
  void jumpAheadEndsNeitherTheCallNorTheBudget() throws IOException {
    home.write(
        "workflows/w.yaml",
        """
        steps:
          - name: each
            for-each: {command: seq 2}
            run: |
              echo "held $ITEM" >> trace
              %s
              echo jumped > "$WORKER_STATUS"
              until [ -e seen ] || [ ! -d "$WORKER_HOME" ]; do sleep 0.1; done
        """
            .formatted(HOLD));
    long id = enqueue("w");
    ProcessHome.Running tick = tickUntil("held 1");

    time.set("+1h");
    release();
    home.until(() -> "jumped".equals(job(id).message()) || !tick.process().isAlive());
    home.write("seen", "");

    assertThat(tick.finish().code()).isZero();
    assertThat(position(id)).as(log(id)).isEqualTo("done");
    assertThat(job(id).progress().worked()).isLessThan(Duration.ofMinutes(30));
  }

  @Test
  void jumpBackDoesNotPutOffATimeout() throws IOException {
    home.write(
        "workflows/w.yaml",
        "steps: [{name: s1, timeout: 2s, run: 'echo held >> trace; %s'}]".formatted(HOLD));
    long id = enqueue("w");
    ProcessHome.Running tick = tickUntil("held");

    time.set("-1h");

    home.until(() -> !tick.process().isAlive());
    assertThat(job(id).error()).isEqualTo("timed out after 2s");
  }
}
