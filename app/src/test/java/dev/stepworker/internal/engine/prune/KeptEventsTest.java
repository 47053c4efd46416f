package dev.stepworker.internal.engine.prune;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewEvent;
import dev.stepworker.api.NewJob;
import dev.stepworker.model.Control;
import dev.stepworker.support.EngineTestBase;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Past their time, events are kept only for the jobs that could use them. */
class KeptEventsTest extends EngineTestBase {
  private static final String WAIT = "{name: a, wait-for: {event: decided, if: '%s'}}";

  @BeforeEach
  void declareEvent() {
    write("events/decided.yaml", "fields: {ticket: int}");
  }

  private long start(String steps) {
    write("workflows/w.yaml", "retry: {max-attempts: 1}\nsteps: [" + steps + "]");
    long id = enqueue(NewJob.of("w").with("ticket", 2));
    tick();
    return id;
  }

  private List<Object> keptOf(long... tickets) {
    for (long ticket : tickets) {
      clock.advance(Duration.ofSeconds(1));
      worker().emit(NewEvent.of("decided").with("ticket", ticket));
    }
    tick();
    clock.advance(Duration.ofDays(8));
    tick();
    return worker().events().recent(null, 99).stream()
        .map(event -> event.fields().get("ticket"))
        .toList();
  }

  private void finish(long id) {
    control(id, new Control.Resume());
    tick();
    tick();
    tick();
    assertThat(position(id)).isEqualTo("done");
  }

  @ParameterizedTest
  @CsvSource({
    "abort, event.ticket == data.ticket",
    "pause, event.ticket == data.ticket",
    "abort, event.ticket >= data.ticket"
  })
  void aStoppedJobKeepsOnlyTheEventThatItWouldTake(String how, String condition) {
    long id = start(WAIT.formatted(condition));
    control(id, how.equals("abort") ? new Control.Abort("") : new Control.Pause());
    assertThat(keptOf(1, 2, 3, 2)).containsExactly(2L);
    assertThat(keptOf(1, 0)).containsExactly(2L);
    finish(id);
    assertThat(keptOf()).isEmpty();
  }

  @Test
  void aJobThatFailedBeforeItsWaitKeepsOnlyItsEvent() {
    long id =
        start("{name: first, run: test -e go}, " + WAIT.formatted("event.ticket == data.ticket"));
    assertThat(position(id)).isEqualTo("failed first");
    assertThat(keptOf(1, 2, 3)).containsExactly(2L);
    write("go", "");
    finish(id);
  }

  @ParameterizedTest
  @ValueSource(strings = {"true", "has(data.n)", "has( data.n )", "\"n\" in data"})
  void aJobThatHasYetToLearnWhatItWaitsForKeepsAll(String guard) {
    long id =
        start(
            "{name: first, run: 'test -e go; echo n=3 >> \"$WORKER_OUTPUT\"'}, "
                + WAIT.formatted(guard + " && event.ticket == int(data.n)"));
    assertThat(keptOf(1, 2, 3)).hasSize(3);
    write("go", "");
    finish(id);
    assertThat(keptOf()).isEmpty();
  }

  @Test
  void aJobKeepsAnEventForEachOfItsWaits() {
    long id = start("{name: a, wait-for: {event: decided}}, {name: b, wait-for: {event: decided}}");
    control(id, new Control.Abort(""));
    assertThat(keptOf(1, 2, 3)).containsExactly(2L, 1L);
    finish(id);
  }

  @Test
  void aWaitingJobKeepsNoEventThatItHasPassedOver() {
    start(WAIT.formatted("event.ticket > data.ticket"));
    assertThat(keptOf(1, 2)).isEmpty();
  }

  @Test
  void aRestartedJobKeepsEventsAgain() {
    long id = start("{name: nap, sleep: 9d}, " + WAIT.formatted("event.ticket == data.ticket"));
    keptOf(2);
    keptOf();
    tick();
    assertThat(position(id)).isEqualTo("done");
    control(id, new Control.Restart());
    assertThat(keptOf(2)).containsExactly(2L);
  }
}
