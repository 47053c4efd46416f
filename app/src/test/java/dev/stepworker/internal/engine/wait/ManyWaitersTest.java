package dev.stepworker.internal.engine.wait;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.Worker;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.NewEvent;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.ObjectType;
import dev.stepworker.model.Control;
import dev.stepworker.model.TickOptions;
import dev.stepworker.support.EngineTestBase;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An event gives a turn only to the waiting jobs that it may be meant for. */
class ManyWaitersTest extends EngineTestBase {
  @BeforeEach
  void declareEvent() {
    write(
        "events/decided.yaml",
        "fields: {ticket: {type: json, required: false}, ok: {type: bool, default: true}}");
    waitIf("event.ticket == data.ticket");
  }

  private void waitIf(String condition) {
    write(
        "workflows/w.yaml",
        "steps: [{name: a, save-as: got, wait-for: {event: decided, if: \"" + condition + "\"}}]");
  }

  private long waiter(Object ticket) {
    return enqueue(NewJob.of("w").with("ticket", ticket));
  }

  private List<Long> waiters(int count) {
    List<Long> ids = LongStream.rangeClosed(1, count).mapToObj(this::waiter).toList();
    tick();
    return ids;
  }

  private void decide(Object ticket) {
    clock.advance(Duration.ofSeconds(1));
    worker().emit(NewEvent.of("decided").with("ticket", ticket));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "event.ticket == data.ticket",
        "data['ticket'] == event['ticket']",
        "has(event.ticket) && event.ticket == int(data.ticket) + 0 && event.ok",
        "event.ok == true && event.ticket == job.id"
      })
  void anEventGivesATurnOnlyToItsJob(String condition) {
    waitIf(condition);
    List<Long> ids = waiters(8);
    decide(99);
    assertThat(tick().turns()).isZero();
    decide(3);
    assertThat(tick().turns()).isEqualTo(1);
    assertThat(ids.stream().filter(id -> position(id).equals("done"))).containsExactly(3L);
  }

  @Test
  void anEventForNobodyChangesNoRowOfAWaitingJob() throws SQLException {
    waiters(5);
    String rows = "select job_id || ' ' || coalesce(seen, -1) from waits order by job_id";
    List<String> before = column(rows);
    decide(99);
    tick();
    assertThat(column(rows)).isEqualTo(before);
  }

  @Test
  void valuesMeetAsTheyCompare() {
    long decimal = waiter(5.0);
    long text = waiter("5");
    long object = waiter(Map.of("a", List.of(1)));
    long large = waiter("x".repeat(10_000));
    tick();
    List.of(5, Map.of("a", List.of(1.0)), "x".repeat(10_000)).forEach(this::decide);
    tick();
    assertThat(List.of(decimal, text, object, large))
        .map(this::position)
        .containsExactly("done", "pending a", "done", "done");
  }

  @Test
  void theRestOfTheConditionStillCounts() {
    waitIf("event.ticket == data.ticket && event.ok");
    long id = waiters(1).get(0);
    worker().emit(NewEvent.of("decided").with("ticket", 1).with("ok", false));
    tick();
    assertThat(position(id)).isEqualTo("pending a");
    decide(1);
    tick();
    assertThat(job(id).data()).containsEntry("got", Map.of("ticket", 1L, "ok", true));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "event.ticket == data.ticket || event.ticket == 7",
        "!(event.ticket == data.ticket)",
        "event.ticket == event.ticket + data.ticket - 1",
        "event.ticket == (now > timestamp('%s') ? 7 : 8)"
      })
  void aConditionThatNoOneValueDecidesSeesEveryEvent(String condition) {
    waitIf(condition.replace("%s", clock.instant().toString()));
    long id = waiters(1).get(0);
    decide(7);
    tick();
    assertThat(position(id)).isEqualTo("done");
  }

  @Test
  void anEventWithoutTheFieldFailsNobody() {
    long id = waiters(1).get(0);
    worker().emit(NewEvent.of("decided"));
    tick();
    assertThat(job(id).error()).isNull();
    decide(1);
    tick();
    assertThat(position(id)).isEqualTo("done");
  }

  @Test
  void anEditedConditionAppliesToTheJobsThatWait() {
    long id = waiters(1).get(0);
    waitIf("event.ticket == data.ticket + 10");
    decide(11);
    tick();
    assertThat(position(id)).isEqualTo("done");
  }

  @Test
  void anOlderJobFindsAnEventFromBeforeAnyJobWaited() {
    long older = enqueue(NewJob.of("w").with("ticket", 1).paused());
    decide(1);
    tick();
    clock.advance(Duration.ofMinutes(1));
    waiter(2);
    tick();
    control(older, new Control.Resume());
    tick();
    assertThat(position(older)).isEqualTo("done");
  }

  @Test
  void noEventIsMissedWhileJobsArriveAndTicksOverlap() {
    AtomicBoolean more = new AtomicBoolean(true);
    List<CompletableFuture<Void>> ticking = new ArrayList<>();
    for (int i = 0; i < 2; i++) {
      Worker other = open();
      Runnable ticks =
          () -> {
            while (more.get()) {
              other.tick(TickOptions.defaults());
            }
          };
      ticking.add(CompletableFuture.runAsync(ticks, task -> new Thread(task).start()));
    }
    List<Long> ids = new ArrayList<>();
    try {
      for (long ticket = 1; ticket <= 60; ticket++) {
        ids.add(waiter(ticket));
        worker().emit(NewEvent.of("decided").with("ticket", ticket));
      }
    } finally {
      more.set(false);
      ticking.forEach(CompletableFuture::join);
    }
    tick();
    assertThat(ids).map(this::position).containsOnly("done");
  }

  @Test
  void noEventIsMissedWhenAnotherHomeDropsTheIndexDuringASearch() {
    AtomicBoolean dropped = new AtomicBoolean();
    ObjectType.Loader<String> dropOnce =
        name -> {
          if (!dropped.getAndSet(true)) {
            sql("delete from event_keys");
            sql("delete from wait_indexes");
          }
          return name;
        };
    plugin(
        registry ->
            registry.add(
                ObjectType.of("pet", String.class, name -> name, dropOnce)
                    .property(Field.of("name", FieldType.STRING), name -> name)));
    write("events/decided.yaml", "fields: {ticket: int, pet: pet}");
    waitIf("event.ticket == data.ticket && event.pet.name.startsWith('r')");
    long id = waiter(1);
    // More than the job reads at once.
    for (int i = 1; i <= 11; i++) {
      worker().emit(NewEvent.of("decided").with("ticket", 1).with("pet", i < 11 ? "tom" : "rex"));
    }
    tick();
    tick();
    assertThat(dropped).isTrue();
    assertThat(position(id)).isEqualTo("done");
  }

  @Test
  void aReferenceMeetsItsJob() {
    write("records/order.yaml", "fields: {total: int}");
    write("events/decided.yaml", "fields: {ticket: order}");
    write(
        "workflows/w.yaml",
        """
        inputs: {ticket: order}
        steps: [{name: a, wait-for: {event: decided, if: event.ticket == data.ticket}}]
        """);
    List<Long> ids = waiters(3);
    decide(2);
    assertThat(tick().turns()).isEqualTo(1);
    assertThat(position(ids.get(1))).isEqualTo("done");
  }
}
