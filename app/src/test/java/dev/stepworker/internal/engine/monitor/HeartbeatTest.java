package dev.stepworker.internal.engine.monitor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.Delivery;
import dev.stepworker.model.TickOptions;
import dev.stepworker.support.EngineTestBase;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class HeartbeatTest extends EngineTestBase {
  private final MonitorServer monitor = new MonitorServer();

  @BeforeEach
  void setHeartbeat() {
    write("worker.yaml", "heartbeat: " + monitor.url("/beat?key=1"));
  }

  @AfterEach
  void stopMonitor() {
    monitor.close();
  }

  @Test
  void everyFifthTickRequestsItEvenIfThatComesASecondEarly() {
    Instant minute = clock.instant().truncatedTo(ChronoUnit.MINUTES);
    List<Integer> counts = new ArrayList<>();
    for (int i = 0; i <= 10; i++) {
      clock.set(minute.plusSeconds(60L * i + 11 - i));
      tick();
      counts.add(monitor.paths().size());
    }
    assertThat(counts).containsExactly(1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 3);
    assertThat(monitor.paths()).containsOnly("/beat");
    assertThat(monitor.queries()).containsOnly("key=1");
  }

  @Test
  void overlappingTicksRequestItOnce() {
    List.of(tickInBackground(), tickInBackground(), tickInBackground())
        .forEach(CompletableFuture::join);
    assertThat(monitor.paths()).hasSize(1);
  }

  @Test
  void itGoesOnAfterTheClockHasGoneBack() {
    tick();
    clock.set(clock.instant().minus(Duration.ofDays(1)));
    tick();
    assertThat(monitor.paths()).hasSize(2);
  }

  @Test
  void itGoesOnDuringALongCall() {
    define("w", Step.instant("a", job -> until(() -> !monitor.paths().isEmpty())));
    long id = enqueue("w");
    tick();
    assertThat(position(id)).isEqualTo("done");
  }

  @Test
  void aTickThatOnlyFinishesItsCallsDoesNotHideThatCronHasStopped() {
    define(
        Workflow.named("w")
            .slowAfter(Duration.ofSeconds(5))
            .step(
                Step.instant(
                    "a",
                    job -> {
                      clock.advance(Duration.ofSeconds(10));
                      // The notice of a slow job shows that the tick has run its checks.
                      until(() -> !notices.isEmpty());
                    })));
    tick();
    clock.set(clock.instant().truncatedTo(ChronoUnit.MINUTES).plusSeconds(295));
    enqueue("w");
    tick(TickOptions.defaults().budget(Duration.ofSeconds(5)));
    assertThat(monitor.paths()).hasSize(1);
  }

  @Test
  void eachSpellOfFailuresIsToldOnceFromItsSecondRequest() {
    List<Integer> told = new ArrayList<>();
    for (String path : "error ok error error error ok error error".split(" ", -1)) {
      write("worker.yaml", "heartbeat: " + monitor.url("/" + path + "/k3y"));
      clock.advance(Duration.ofMinutes(5));
      tick();
      told.add(notices.size());
    }
    assertThat(told).containsExactly(0, 0, 0, 1, 1, 1, 1, 2);
    assertThat(notices)
        .containsOnly("the heartbeat keeps failing: the answer was 500 (check its URL)");
  }

  @Test
  void aTestOfTheAlertsTriesIt() {
    assertThat(worker().testNotify()).containsExactly(new Delivery("heartbeat", null));
    write("worker.yaml", "notify: {run: 'true'}\nheartbeat: " + monitor.url("/error"));
    assertThat(worker().testNotify())
        .containsExactly(
            new Delivery("run", null), new Delivery("heartbeat", "the answer was 500"));
  }

  @Test
  void aForegroundRunIsNoTick() {
    define("w", traced("a"));
    worker().run(enqueue("w"));
    assertThat(monitor.paths()).isEmpty();
  }

  @Test
  @Tag("one-database")
  void aBadUrlIsRefused() {
    write("worker.yaml", "heartbeat: monitor.example/beat");
    assertThatThrownBy(this::tick)
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("worker.yaml:1:12", "must be an http:// or https:// URL");
  }
}
