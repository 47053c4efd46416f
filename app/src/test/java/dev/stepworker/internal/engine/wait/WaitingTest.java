package dev.stepworker.internal.engine.wait;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewEvent;
import dev.stepworker.api.Step;
import dev.stepworker.model.Cause;
import dev.stepworker.model.Control;
import dev.stepworker.support.EngineTestBase;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class WaitingTest extends EngineTestBase {
  @BeforeEach
  void declareEvent() {
    write("events/approved.yaml", "fields: {by: string}");
  }

  private void approve(String by) {
    clock.advance(Duration.ofSeconds(1));
    worker().emit(NewEvent.of("approved").with("by", by));
    clock.advance(Duration.ofSeconds(1));
  }

  private static Step approval(String name) {
    return Step.waitFor(name, "approved", "event.by != 'intern'", Duration.ofDays(30)).saveAs(name);
  }

  @Test
  void countsEveryEventSinceTheJobWasCreatedEachOnce() {
    define("w", approval("first"), approval("second"));
    approve("too early");
    long id = enqueue("w");
    approve("intern");
    approve("ada");
    tick();
    tick();
    assertThat(position(id)).isEqualTo("pending second");
    assertThat(worker().why(id))
        .singleElement()
        .extracting(Cause::kind, Cause::command)
        .containsExactly("event", "worker emit approved by=example");
    assertThat(tick().turns()).isZero();
    approve("bo");
    tick();
    assertThat(job(id).data())
        .isEqualTo(Map.of("first", Map.of("by", "ada"), "second", Map.of("by", "bo")));
  }

  @Test
  void eventThatCameInTimeCountsThoughTheTickIsLate() {
    define("w", approval("first"));
    long inTime = enqueue("w");
    tick();
    approve("ada");
    long tooLate = enqueue("w");
    clock.advance(Duration.ofDays(31));
    tick();
    assertThat(position(inTime)).isEqualTo("done");
    clock.advance(Duration.ofDays(31));
    approve("bo");
    tick();
    assertThat(position(tooLate)).isEqualTo("failed first");
    assertThat(job(tooLate).error()).contains("within 30d");
    control(tooLate, new Control.Resume());
    tick();
    assertThat(position(tooLate)).isEqualTo("done");
  }

  @Test
  void pausedJobFindsItsEventWhenItIsResumed() {
    define("w", approval("first"));
    long id = enqueue("w");
    tick();
    control(id, new Control.Pause());
    approve("ada");
    tick();
    control(id, new Control.Resume());
    tick();
    assertThat(position(id)).isEqualTo("done");
  }

  @Test
  void pruningKeepsAnEventThatAJobHasYetToReach() {
    define("w", Step.sleep("nap", Duration.ofDays(20)), approval("first"));
    approve("before");
    long id = enqueue("w");
    approve("ada");
    tick();
    clock.advance(Duration.ofDays(20));
    tick();
    assertThat(worker().events().recent(null, 9)).hasSize(1);
    tick();
    assertThat(position(id)).isEqualTo("done");
    assertThat(worker().events().recent(null, 9)).isEmpty();
  }
}
