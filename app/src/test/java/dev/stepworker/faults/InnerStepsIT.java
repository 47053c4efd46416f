package dev.stepworker.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.support.ProcessHome;
import java.util.Collections;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The scripts inside a parallel loop's {@code do} end with their job, or with their worker. */
class InnerStepsIT extends FaultTestBase {
  private long id;

  @BeforeEach
  void enqueueTwoItemsThatHoldInTheirSecondStep() {
    home.write(
        "workflows/w.yaml",
        """
        steps:
          - name: each
            for-each: {range: {from: 1, to: 2}}
            parallel: 2
            do:
              - name: first
                run: flock -n "item-$ITEM" echo first >> trace || echo overlap >> trace
              - name: second
                run: |
                  exec 8>>"item-$ITEM" 9>>alone; flock 8; flock -s 9
                  (%s) &
                  echo held >> trace; wait
        """
            .formatted(HOLD));
    id = enqueue("w");
  }

  private ProcessHome.Running tickUntilHeld(int times) {
    ProcessHome.Running tick = home.start("run-next");
    home.until(() -> Collections.frequency(trace(), "held") == times);
    return tick;
  }

  @Test
  void anAbortEndsThemAll() {
    ProcessHome.Running tick = tickUntilHeld(2);
    assertThat(scriptLives()).isTrue();
    home.expect(0, "abort", id);
    tick.finish();
    assertThat(scriptLives()).isFalse();
    assertThat(position(id)).isEqualTo("aborted each");
  }

  @Test
  void afterAKillTheyEndBeforeTheirItemsStartAgainAtTheFirstStep() {
    kill(tickUntilHeld(2));
    ProcessHome.Running next = tickUntilHeld(4);
    release();
    next.finish();
    assertThat(trace()).hasSize(8).containsOnly("first", "held");
    assertThat(position(id)).isEqualTo("done");
  }
}
