package dev.stepworker.internal.engine.turn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.Control;
import dev.stepworker.support.EngineTestBase;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

class TurnTest extends EngineTestBase {
  @Test
  void stopsBeforeEachLongStep() {
    AtomicBoolean ready = new AtomicBoolean();
    define(
        "five",
        traced("a"),
        traced("b"),
        Step.longRunning(
            "c",
            job -> {
              trace.add("c");
              return ready.getAndSet(true) ? Outcome.done() : Outcome.suspend();
            }),
        traced("d"),
        traced("e").asLong());
    long id = enqueue("five");
    List<String> seen = new ArrayList<>();
    for (int i = 0; i < 4; i++) {
      tick();
      seen.add(String.join("", trace) + " " + position(id));
    }
    assertThat(seen)
        .containsExactly("ab pending c", "abc pending c", "abccd pending e", "abccde done");
    assertThat(notices).isEmpty();
  }

  @Test
  void skippedStepsNeitherEndTheTurnNorCountAsTheStoredStep() {
    define(
        "skips",
        traced("first").when("false"),
        traced("stored").asLong(),
        traced("never").asLong().when(job -> false),
        traced("last"));
    long id = enqueue("skips");
    tick();
    assertThat(trace).containsExactly("stored", "last");
    assertThat(position(id)).isEqualTo("done");
  }

  @Test
  void whileIsTestedBeforeEachCall() {
    define(
        "count",
        Step.instant("up", job -> job.data().set("n", job.data().getLong("n") + 1))
            .repeatWhile("data.n < 3"));
    long counts = enqueue(NewJob.of("count").with("n", 0));
    long never = enqueue(NewJob.of("count").with("n", 7));
    tick();
    assertThat(job(counts).data()).containsEntry("n", 3L);
    assertThat(job(never).data()).containsEntry("n", 7L);
    assertThat(List.of(position(counts), position(never))).containsOnly("done");
  }

  @Test
  void sleepCountsFromArrivalAndOutlastsAPause() {
    define("nap", traced("before"), Step.sleep("nap", Duration.ofHours(1)), traced("after"));
    long id = enqueue("nap");
    tick();
    assertThat(job(id).reason()).contains("sleeps until").contains("in 1h");
    control(id, new Control.Pause());
    clock.advance(Duration.ofMinutes(59));
    control(id, new Control.Resume());
    tick();
    assertThat(position(id)).isEqualTo("pending nap");
    clock.advance(Duration.ofMinutes(1));
    tick();
    assertThat(trace).containsExactly("before", "after");
  }

  @Test
  void eachOutcomeLeavesItsState() {
    Map<String, Outcome> outcomes =
        Map.of(
            "finish",
            Outcome.finishJob(),
            "fail",
            Outcome.fail("no stock"),
            "abort",
            Outcome.abort("ask Ada"),
            "wait",
            Outcome.suspendFor(Duration.ofMinutes(5)));
    define(
        "pick",
        Step.of(
            "pick",
            job -> {
              job.data().set("touched", true);
              return outcomes.get(job.data().getString("how"));
            }),
        traced("next"));
    Map<String, Long> ids = new HashMap<>();
    outcomes.keySet().forEach(how -> ids.put(how, enqueue(NewJob.of("pick").with("how", how))));
    tick();
    assertThat(trace).isEmpty();
    assertThat(position(ids.get("finish"))).isEqualTo("done");
    assertThat(position(ids.get("fail"))).isEqualTo("failed pick");
    assertThat(job(ids.get("fail")).data()).doesNotContainKey("touched");
    assertThat(position(ids.get("abort"))).isEqualTo("aborted pick");
    assertThat(job(ids.get("abort")).reason()).isEqualTo("ask Ada");
    assertThat(job(ids.get("wait")).dueAt()).isEqualTo(clock.instant().plusSeconds(300));
    assertThat(job(ids.get("wait")).data()).containsKey("touched");
    assertThat(notices).singleElement().asString().contains("no stock");
  }

  @Test
  void hooksRunOnceAroundEachTurnEvenIfItFails() {
    define(
        Workflow.named("hooks")
            .setup(job -> trace.add("("))
            .shutdown(
                job -> {
                  trace.add(")");
                  job.log("closed");
                })
            .step(traced("a"))
            .step(traced("b"))
            .step(
                Step.longRunning(
                    "c",
                    job -> {
                      throw new IOException("down");
                    })));
    long id = enqueue("hooks");
    tick();
    tick();
    assertThat(String.join("", trace)).isEqualTo("(ab)()");
    assertThat(log(id)).containsSubsequence("closed", "down", "closed");
  }

  @Test
  void titleFollowsTheData() {
    define(
        Workflow.named("titled")
            .title(data -> "Batch " + data.get("n"))
            .step(Step.instant("set", job -> job.data().set("n", 2))));
    long id = enqueue(NewJob.of("titled").with("n", 1));
    assertThat(job(id).title()).isEqualTo("Batch 1");
    tick();
    assertThat(job(id).title()).isEqualTo("Batch 2");
  }

  record Order(long id, BigDecimal total, Path receipt, List<String> lines) {}

  @Test
  void dataKeepsDigitsAndUsersRecords() {
    Order order =
        new Order(9007199254740993L, new BigDecimal("1.10"), Path.of("/tmp/a b"), List.of("é"));
    List<Order> read = new ArrayList<>();
    define(
        "orders",
        Step.instant("write", job -> job.data().set("order", order)),
        Step.instant("read", job -> read.add(job.data().get("order", Order.class))).asLong());
    enqueue("orders");
    tick();
    tick();
    assertThat(read).containsExactly(order);
  }

  @Test
  void idempotencyKeyHoldsOverRetriesAndDiffersOtherwise() {
    define(
        "keys",
        Step.of(
            "a",
            job -> {
              trace.add(job.idempotencyKey());
              if (trace.size() == 1) {
                throw new IOException("once");
              }
              return trace.size() == 2 ? Outcome.repeat() : Outcome.done();
            }),
        Step.instant("b", job -> trace.add(job.idempotencyKey())));
    long id = enqueue("keys");
    tick();
    clock.advance(Duration.ofMinutes(1));
    tick();
    control(id, new Control.Restart());
    tick();
    enqueue("keys");
    tick();
    assertThat(trace).hasSize(8);
    assertThat(trace.get(0)).isEqualTo(trace.get(1));
    assertThat(trace.subList(1, 8)).doesNotHaveDuplicates();
  }

  @Test
  void whatACallAsksForCommitsOnlyWithItsCheckpoint() throws Exception {
    define("child", traced("child"));
    define(
        "parent",
        Step.instant(
            "spawn",
            job -> {
              job.enqueue(NewJob.of("child"));
              job.data().set("try", job.attempt());
              job.onCheckpoint(
                  connection -> {
                    try (Statement sql = connection.createStatement()) {
                      sql.execute("insert into marks values (" + job.attempt() + ")");
                    }
                    if (job.attempt() == 2) {
                      connection.commit();
                    }
                  });
              if (job.attempt() == 1) {
                throw new IOException("first try");
              }
            }));
    sql("create table marks (attempt integer)");
    long id = enqueue("parent");
    for (int attempts = 1; attempts <= 2; attempts++) {
      tick();
      assertThat(job(id).attempts()).isEqualTo(attempts);
      assertThat(job(id).data()).isEmpty();
      clock.advance(Duration.ofHours(1));
    }
    assertThat(job(id).error()).contains("commit is not allowed");
    tick();
    assertThat(trace).containsExactly("child");
    assertThat(column("select attempt from marks")).containsExactly("3");
  }

  @Test
  void dataPastTheLimitFailsTheCallAndIsNotStored() {
    define("big", Step.instant("grow", job -> job.data().set("blob", "x".repeat(5 << 20))));
    long id = enqueue("big");
    tick();
    assertThat(job(id).error()).contains("4 MiB");
    assertThat(job(id).data()).isEmpty();
    assertThatThrownBy(() -> enqueue(NewJob.of("big").with("blob", "é".repeat(3 << 20))))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("4 MiB");
  }
}
