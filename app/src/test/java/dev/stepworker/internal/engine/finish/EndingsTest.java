package dev.stepworker.internal.engine.finish;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.Job;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.TickOptions;
import dev.stepworker.model.TickResult;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Plays each of the {@link WaysToEnd}, with the same checks of its clean-up and its lock. */
@Tag("many-cases")
class EndingsTest extends EndingsTestBase {
  private final List<String> seenInLastPart = new CopyOnWriteArrayList<>();
  private long dependant;
  private long rival;
  private boolean started;

  @ParameterizedTest
  @MethodSource("dev.stepworker.internal.engine.finish.WaysToEnd#all")
  void theCleanupRunsOnceAndTheJobEndsOnlyAfterIt(String end, String calls, WaysToEnd.Way way)
      throws Exception {
    define("next", Step.instant("next", job -> {}));
    define(Workflow.named("rival").lock("disk").step(Step.instant("rival", job -> {})));
    behaviour.put("g", this::lookAround);

    way.play(this);
    runToEnd();

    assertThat(String.join(" ", trace)).isEqualTo(calls);
    assertThat(seenInLastPart).containsExactly("running, events [], key held, others' turns 0");
    assertThat(position(id)).isEqualTo(end);
    assertThat(job(id).ending()).isNull();
    assertThat(events()).containsExactly("job." + end);
    assertThat(enqueue(NewJob.of("w").key("k").paused())).isNotEqualTo(id);
    tick();
    assertThat(position(rival)).isEqualTo("done");
    assertThat(position(dependant)).isEqualTo(end.equals("done") ? "done" : "pending next");
    assertThat(String.join(" ", trace)).isEqualTo(calls);
  }

  @Override
  void create(Workflow.Builder builder) {
    super.create(builder);
    dependant = enqueue(NewJob.of("next").after(id));
    rival = enqueue("rival");
  }

  /** Between two turns, another job tries to get the lock. */
  @Override
  TickResult turn() {
    if (started) {
      tick(TickOptions.defaults().filter(JobFilter.id(rival)));
      assertThat(position(rival)).isEqualTo("pending rival");
    }
    started = true;
    return super.turn();
  }

  private Outcome lookAround(Job job) {
    seenInLastPart.add(
        "%s, events %s, key %s, others' turns %d"
            .formatted(
                job(id).state(),
                events(),
                enqueue(NewJob.of("w").key("k")) == id ? "held" : "free",
                open().tick().turns()));
    return Outcome.done();
  }

  Outcome overruns(Job job) throws InterruptedException {
    clock.advance(Duration.ofMinutes(11));
    return hangs(job);
  }

  void startAnd(Step b, Control... controls) {
    start(b);
    Stream.of(controls).forEach(this::apply);
  }

  /** Step b fails, and that part of the clean-up then behaves so. */
  void failWith(String part, Step.Decision code) {
    behaviour.put(part, code);
    start(b(EndingsTest::breaks));
  }

  void whileRunning(Control control) throws InterruptedException {
    create(around(b(this::hangs)));
    whileItHangs(() -> apply(control));
  }

  void ignoreInterrupt() throws Exception {
    Semaphore go = new Semaphore(0);
    create(
        around(
            b(
                job -> {
                  clock.advance(Duration.ofMinutes(11));
                  go.acquireUninterruptibly();
                  return Outcome.done();
                })));
    assertThat(turn().stuck()).containsExactly(id);
    assertThat(turn().turns()).as("turns beside the call").isZero();
    go.release();
    until(() -> column("select id from jobs where owner is not null").isEmpty());
  }

  void undoHeldByRate() {
    Step limited = b().rate(1, Duration.ofDays(1));
    redefine(named().step(limited));
    worker().run(enqueue("w"));
    startAnd(limited, UNDO);
  }

  void undoAfterPause() {
    once(
        "a",
        job -> {
          apply(new Control.Pause());
          return Outcome.done();
        });
    startAnd(b(), UNDO);
  }

  /** Aborts while this file, which is broken, is all that the home has. */
  void undoWithOnly(String file) throws IOException {
    start(b().asLong());
    redefine(null);
    Path broken = write("workflows/" + file, "steps: 3");
    apply(UNDO);
    turn();
    assertThat(job(id).ending()).isEqualTo(JobState.ABORTED);
    Files.delete(broken);
    redefine(around(b()));
  }

  /** Step a has run as under release 0.1.0, with neither clean-up nor a journal. */
  void asFormatOne(Step b) throws SQLException {
    start(named().step(step("a")).step(step("b").asLong()));
    sql("update jobs set journal = null");
    redefine(around(b));
  }

  void signalIn(String name, Step b) {
    once(
        name,
        job -> {
          worker().stop();
          return Outcome.done();
        });
    start(b);
    assertThat(job(id).state()).isEqualTo(JobState.PENDING);
    redefine(around(b));
  }

  void loseLeaseIn(String name) {
    write("worker.yaml", SETTINGS + "lease: 3s");
    once(
        name,
        job -> {
          sql("delete from leases");
          return hangs(job);
        });
    assertThatThrownBy(() -> start(b())).hasMessageContaining("lease");
    write("worker.yaml", SETTINGS);
  }
}
