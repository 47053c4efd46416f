package dev.stepworker.internal.engine.wait;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewEvent;
import dev.stepworker.api.Step;
import dev.stepworker.model.TickOptions;
import dev.stepworker.support.EngineTestBase;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.sql.SQLException;
import java.time.Duration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class WaitTimeoutTest extends EngineTestBase {
  @BeforeEach
  void declareEvents() {
    write("events/approved.yaml", "label: Approved");
    write("events/other.yaml", "label: Other");
  }

  private void failsAfterAnHour() {
    long id = enqueue("w");
    tick();
    clock.advance(Duration.ofMinutes(59));
    tick();
    assertThat(position(id)).isEqualTo("pending a");
    clock.advance(Duration.ofMinutes(1));
    tick();
    assertThat(job(id).error()).isEqualTo("no matching approved event came within 1h");
  }

  @Test
  void theStepsTimeoutLimitsAWaitInJava() {
    define("w", Step.waitFor("a", "approved", null, null).timeout(Duration.ofHours(1)));
    failsAfterAnHour();
  }

  @Test
  void theStepsTimeoutLimitsAWaitInYaml() {
    write("workflows/w.yaml", "steps: [{name: a, timeout: 1h, wait-for: {event: approved}}]");
    failsAfterAnHour();
  }

  /** Only the home that listens to an event matches it, so this one leaves it in the backlog. */
  private void leaveToAnotherHome(String event) throws SQLException {
    sql(
        "insert into subscriptions values ('elsewhere', '', '%s', %d)"
            .formatted(event, clock.millis()));
  }

  @Test
  void anEventThatCameInTimeCountsBehindAnOlderBacklog() {
    define("w", Step.waitFor("a", "approved", null, Duration.ofMinutes(5)));
    worker().events().emitRows(NewEvent.of("other"), rows(1200), "backlog", event -> {});
    clock.advance(Duration.ofSeconds(1));
    long id = enqueue("w");
    // With no time to speak of, a tick matches one batch.
    TickOptions brief = TickOptions.defaults().budget(Duration.ofNanos(1)).limit(1);
    tick(brief);
    worker().emit(NewEvent.of("approved"));
    clock.advance(Duration.ofMinutes(6));
    tick(brief);
    assertThat(worker().events().recent("approved", 1).get(0).matchedAt()).isNull();
    assertThat(position(id)).isEqualTo("pending a");
    tick();
    assertThat(position(id)).isEqualTo("done");
  }

  @Test
  void aBacklogOfOtherEventsDoesNotPutOffTheTimeout() throws SQLException {
    define("w", Step.waitFor("a", "approved", null, Duration.ofMinutes(5)));
    leaveToAnotherHome("other");
    long id = enqueue("w");
    tick();
    clock.advance(Duration.ofSeconds(1));
    worker().emit(NewEvent.of("other"));
    clock.advance(Duration.ofMinutes(6));
    tick();
    assertThat(position(id)).isEqualTo("failed a");
  }

  private static InputStream rows(int count) {
    return new ByteArrayInputStream("{}\n".repeat(count).getBytes(UTF_8));
  }
}
