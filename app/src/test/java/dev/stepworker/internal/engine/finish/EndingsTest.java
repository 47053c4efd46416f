package dev.stepworker.internal.engine.finish;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.argumentSet;

import dev.stepworker.api.Job;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.OnError;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Retry;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobState;
import dev.stepworker.support.TestPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Every way in which a job can end, each with the same checks of its clean-up. */
class EndingsTest extends EndingsTestBase {
  private static final Duration MINUTE = Duration.ofMinutes(1);
  private static final Retry TWICE = Retry.defaults().maxAttempts(2);

  private static final String FINALLY = "f g";
  private static final String UNDO_A = "undo-a f g";
  private static final String UNDO_B = "undo-b undo-a f g";

  private final List<String> seenInLastPart = new CopyOnWriteArrayList<>();
  private long dependant;

  /** Brings the job to the point from which ticks alone lead to its end. */
  interface Way {
    void play(EndingsTest test) throws Exception;
  }

  private static Arguments way(String name, String end, String calls, Way way) {
    return argumentSet(name, end, calls, way);
  }

  static Stream<Arguments> successes() {
    return Stream.of(
        way("the last step is done", "done", FINALLY, t -> t.start(t.b())),
        way("finishJob", "done", FINALLY, t -> t.start(t.b(job -> Outcome.finishJob()))),
        way(
            "all steps are skipped",
            "done",
            FINALLY,
            t ->
                t.start(t.named().step(t.b().when("false")).onEnd(t.step("f")).onEnd(t.step("g")))),
        way(
            "a failure is tolerated",
            "done",
            FINALLY,
            t -> t.start(t.b(EndingsTest::breaks).onError(OnError.CONTINUE))));
  }

  static Stream<Arguments> failures() {
    return Stream.of(
        way("attempts", "failed b", UNDO_B, t -> t.start(t.b(EndingsTest::breaks).retry(TWICE))),
        way("Outcome.fail", "failed b", UNDO_B, t -> t.start(t.b(job -> Outcome.fail("no")))),
        way("timeout", "failed b", UNDO_B, t -> t.start(t.b(t::overruns))),
        way("a call ignores its interrupt", "failed b", UNDO_B, EndingsTest::ignoreInterrupt),
        way("breaker", "failed b", UNDO_B, t -> t.start(t.b(job -> Outcome.repeat()).breaker(3))),
        way(
            "a step's give-up-after",
            "failed b",
            UNDO_B,
            t -> t.start(t.b(job -> Outcome.suspend()).giveUpAfter(MINUTE))),
        way(
            "the workflow's give-up-after in a call",
            "failed b",
            UNDO_B,
            t ->
                t.start(
                    t.around(t.b(t::overruns).timeout(Duration.ofDays(1))).giveUpAfter(MINUTE))),
        way(
            "the workflow's give-up-after in a sleep",
            "failed b",
            UNDO_A,
            t -> t.start(t.around(Step.sleep("b", "9d")).giveUpAfter(MINUTE))),
        way(
            "the workflow's give-up-after before a retry",
            "failed b",
            UNDO_B,
            t -> t.start(t.around(t.b(EndingsTest::breaks).retry(TWICE)).giveUpAfter(MINUTE))),
        way(
            "a bad loop source",
            "failed b",
            UNDO_B,
            t -> t.start(t.b().forEach(Source.command("exit 3")))),
        way(
            "max-failed",
            "failed b",
            UNDO_B,
            t ->
                t.start(
                    t.b(EndingsTest::breaks)
                        .forEach(Source.list(List.of(1, 2, 3)))
                        .onError(OnError.CONTINUE)
                        .maxFailed(1))),
        way("an if fails", "failed b", UNDO_A, t -> t.start(t.b().when("data.missing > 1"))),
        way("a wait-for times out", "failed b", UNDO_A, t -> t.start(waitForPing())),
        way(
            "a checkpoint is refused",
            "failed b",
            UNDO_B,
            t -> t.start(t.b(EndingsTest::spoilsCheckpoint))),
        way(
            "the setup hook fails",
            "failed a",
            FINALLY,
            t -> t.start(t.around(t.b()).setup(EndingsTest::breaks))),
        way(
            "the shutdown hook fails too",
            "failed b",
            UNDO_B,
            t -> t.start(t.around(t.b(EndingsTest::breaks)).shutdown(EndingsTest::breaks))),
        way(
            "a job of format 1 fails",
            "failed b",
            UNDO_B,
            t -> t.asFormatOne(t.b(EndingsTest::breaks).asLong())));
  }

  static Stream<Arguments> aborts() {
    return Stream.of(
        way("Outcome.abort", "aborted b", FINALLY, t -> t.start(t.b(job -> Outcome.abort("no")))),
        way("abort while running", "aborted b", FINALLY, t -> t.whileRunning(ABORT)),
        way("undo while running", "aborted b", UNDO_B, t -> t.whileRunning(UNDO)),
        way(
            "abort while sleeping",
            "aborted b",
            FINALLY,
            t -> t.startAnd(Step.sleep("b", "9d"), ABORT)),
        way(
            "abort before a retry",
            "aborted b",
            FINALLY,
            t -> t.startAnd(t.b(EndingsTest::breaks).retry(TWICE), ABORT)),
        way(
            "undo before a retry",
            "aborted b",
            UNDO_B,
            t -> t.startAnd(t.b(EndingsTest::breaks).retry(TWICE), UNDO)),
        way("undo during a wait-for", "aborted b", UNDO_A, t -> t.startAnd(waitForPing(), UNDO)),
        way(
            "abort while paused",
            "aborted b",
            FINALLY,
            t -> t.startAnd(t.b().asLong(), new Control.Pause(), ABORT)),
        way(
            "abort and then undo",
            "aborted b",
            UNDO_A,
            t -> t.startAnd(t.b().asLong(), ABORT, UNDO)),
        way(
            "undo while a dead worker owns it",
            "aborted b",
            UNDO_B,
            t -> t.startAnd(t.b(t::dies), UNDO)),
        way("undo without a definition", "aborted b", UNDO_A, t -> t.undoWithOnly("other.yaml")),
        way("undo with a broken definition", "aborted b", UNDO_A, t -> t.undoWithOnly("w.yaml")),
        way(
            "undo of a job of format 1",
            "aborted b",
            UNDO_A,
            t -> {
              t.asFormatOne(t.b().asLong());
              t.apply(UNDO);
            }));
  }

  static Stream<Arguments> workersThatGo() {
    return Stream.of(
        way("max-crashes in a step", "failed b", UNDO_B, t -> t.start(t.b(t::dies))),
        way(
            "max-crashes in the setup hook",
            "failed a",
            FINALLY,
            t -> t.start(t.around(t.b()).setup(t::dies))),
        way(
            "max-crashes in an undo",
            "failed b",
            "undo-b undo-b f g",
            t -> t.failWith("undo-b", t::dies)),
        way(
            "max-crashes in a finally step",
            "failed b",
            "undo-b undo-a f f g",
            t -> t.failWith("f", t::dies)),
        way(
            "one death in an undo",
            "failed b",
            "undo-b undo-a undo-a f g",
            t -> {
              t.once("undo-a", t::dies);
              t.start(t.b(EndingsTest::breaks));
            }),
        way("a signal in a step", "done", FINALLY, t -> t.signalIn("b", t.b())),
        way(
            "a signal in an undo",
            "failed b",
            UNDO_B,
            t -> t.signalIn("undo-b", t.b(EndingsTest::breaks))));
  }

  static Stream<Arguments> lostLeases() {
    return Stream.of(
        way("a lease is lost in a step", "done", FINALLY, t -> t.loseLeaseIn("b")),
        way("a lease is lost in a finally step", "done", "f f g", t -> t.loseLeaseIn("f")));
  }

  static Stream<Arguments> troubledCleanups() {
    return Stream.of(
        way(
            "an undo needs a retry",
            "failed b",
            "undo-b " + UNDO_B,
            t -> {
              t.once("undo-b", EndingsTest::breaks);
              t.start(t.b(EndingsTest::breaks).undo(t.step("undo-b").retry(TWICE)));
            }),
        way(
            "an undo says not yet",
            "failed b",
            "undo-b " + UNDO_B,
            t -> {
              t.once("undo-b", job -> Outcome.suspend());
              t.start(t.b(EndingsTest::breaks));
            }),
        way(
            "the workflow's give-up-after passes in a clean-up",
            "done",
            "f f g",
            t -> {
              t.once("f", job -> Outcome.suspend());
              t.start(t.around(t.b()).giveUpAfter(MINUTE));
            }),
        way("an undo times out", "failed b", "undo-b f g", t -> t.failWith("undo-b", t::overruns)),
        way(
            "an undo's checkpoint is refused",
            "failed b",
            "undo-b f g",
            t -> t.failWith("undo-b", EndingsTest::spoilsCheckpoint)),
        way(
            "an undo calls finishJob",
            "failed b",
            UNDO_B,
            t -> t.failWith("undo-b", job -> Outcome.finishJob())),
        way(
            "a finally step aborts",
            "failed b",
            UNDO_B,
            t -> t.failWith("f", job -> Outcome.abort("no"))),
        way(
            "a finally step fails a job that was done",
            "failed f",
            FINALLY,
            t -> {
              t.once("f", EndingsTest::breaks);
              t.start(t.b());
            }));
  }

  static Stream<Arguments> ways() {
    return Stream.of(
            successes(),
            failures(),
            aborts(),
            workersThatGo(),
            troubledCleanups(),
            TestPostgres.IS_CHOSEN ? lostLeases() : Stream.<Arguments>empty())
        .flatMap(ways -> ways);
  }

  @ParameterizedTest
  @MethodSource("ways")
  void theCleanupRunsOnceAndTheJobEndsOnlyAfterIt(String end, String calls, Way way)
      throws Exception {
    define("next", Step.instant("next", job -> {}));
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
    assertThat(position(dependant)).isEqualTo(end.equals("done") ? "done" : "pending next");
    assertThat(String.join(" ", trace)).isEqualTo(calls);
  }

  @Override
  void create(Workflow.Builder builder) {
    super.create(builder);
    dependant = enqueue(NewJob.of("next").after(id));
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

  private static Step waitForPing() {
    return Step.waitFor("b", "ping", null, MINUTE);
  }

  private static Outcome spoilsCheckpoint(Job job) {
    job.onCheckpoint(connection -> breaks(job));
    return Outcome.done();
  }

  private Outcome overruns(Job job) throws InterruptedException {
    clock.advance(Duration.ofMinutes(11));
    return hangs(job);
  }

  private void startAnd(Step b, Control... controls) {
    start(b);
    Stream.of(controls).forEach(this::apply);
  }

  /** Step b fails, and that part of the clean-up then behaves so. */
  private void failWith(String part, Step.Decision code) {
    behaviour.put(part, code);
    start(b(EndingsTest::breaks));
  }

  private void whileRunning(Control control) throws InterruptedException {
    create(around(b(this::hangs)));
    whileItHangs(() -> apply(control));
  }

  private void ignoreInterrupt() throws Exception {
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

  /** Aborts while this file, which is broken, is all that the home has. */
  private void undoWithOnly(String file) throws IOException {
    start(b().asLong());
    redefine(null);
    Path broken = write("workflows/" + file, "steps: 3");
    apply(UNDO);
    turn();
    assertThat(job(id).ending()).isEqualTo(JobState.ABORTED);
    Files.delete(broken);
    redefine(around(b()));
  }

  /** Release 0.1.0 ran step a, and knew neither clean-up nor a journal. */
  private void asFormatOne(Step b) throws SQLException {
    start(Workflow.named("w").step(step("a")).step(step("b").asLong()));
    sql("update jobs set journal = null");
    redefine(around(b));
  }

  private void signalIn(String name, Step b) {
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

  private void loseLeaseIn(String name) {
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
