package dev.stepworker.internal.engine.finish;

import static dev.stepworker.internal.engine.finish.EndingsTestBase.ABORT;
import static dev.stepworker.internal.engine.finish.EndingsTestBase.UNDO;
import static org.junit.jupiter.params.provider.Arguments.argumentSet;

import dev.stepworker.api.Job;
import dev.stepworker.api.OnError;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Retry;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.model.Control;
import dev.stepworker.support.TestPostgres;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.Arguments;

/**
 * Every way in which a job can end: its name, the end, the calls of the clean-up, and how to get
 * there.
 */
final class WaysToEnd {
  private static final Duration MINUTE = Duration.ofMinutes(1);
  private static final Retry TWICE = Retry.defaults().maxAttempts(2);

  private static final String FINALLY = "f g";
  private static final String UNDO_A = "undo-a f g";
  private static final String UNDO_B = "undo-b undo-a f g";

  private WaysToEnd() {}

  /** Brings the job to the point from which ticks alone lead to its end. */
  interface Way {
    void play(EndingsTest test) throws Exception;
  }

  private static Arguments way(String name, String end, String calls, Way way) {
    return argumentSet(name, end, calls, way);
  }

  private static Stream<Arguments> successes() {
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
            "an approval is given",
            "done",
            FINALLY,
            t -> t.startAnd(approval(), new Control.Approve("ada", Map.of()))),
        way(
            "a failure is tolerated",
            "done",
            FINALLY,
            t -> t.start(t.b(EndingsTestBase::breaks).onError(OnError.CONTINUE))));
  }

  private static Stream<Arguments> failures() {
    return Stream.of(
        way(
            "attempts",
            "failed b",
            UNDO_B,
            t -> t.start(t.b(EndingsTestBase::breaks).retry(TWICE))),
        way("Outcome.fail", "failed b", UNDO_B, t -> t.start(t.b(job -> Outcome.fail("no")))),
        way("breaker", "failed b", UNDO_B, t -> t.start(t.b(job -> Outcome.repeat()).breaker(3))),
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
                    t.b(EndingsTestBase::breaks)
                        .forEach(Source.list(List.of(1, 2, 3)))
                        .onError(OnError.CONTINUE)
                        .maxFailed(1))),
        way("an if fails", "failed b", UNDO_A, t -> t.start(t.b().when("data.missing > 1"))),
        way(
            "an approval is rejected",
            "failed b",
            UNDO_A,
            t -> t.startAnd(approval(), new Control.Reject("ada", "no"))),
        way(
            "a checkpoint is refused",
            "failed b",
            UNDO_B,
            t -> t.start(t.b(WaysToEnd::spoilsCheckpoint))),
        way(
            "the setup hook fails",
            "failed a",
            FINALLY,
            t -> t.start(t.around(t.b()).setup(EndingsTestBase::breaks))),
        way(
            "the shutdown hook fails too",
            "failed b",
            UNDO_B,
            t -> t.start(t.around(t.b(EndingsTestBase::breaks)).shutdown(EndingsTestBase::breaks))),
        way(
            "a job of format 1 fails",
            "failed b",
            UNDO_B,
            t -> t.asFormatOne(t.b(EndingsTestBase::breaks).asLong())));
  }

  private static Stream<Arguments> timeLimits() {
    return Stream.of(
        way("timeout", "failed b", UNDO_B, t -> t.start(t.b(t::overruns))),
        way("a call ignores its interrupt", "failed b", UNDO_B, EndingsTest::ignoreInterrupt),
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
            t -> t.start(t.around(t.b(EndingsTestBase::breaks).retry(TWICE)).giveUpAfter(MINUTE))),
        way("a wait-for times out", "failed b", UNDO_A, t -> t.start(waitForPing())),
        way("an approval times out", "failed b", UNDO_A, t -> t.start(approval().timeout(MINUTE))),
        way(
            "the workflow's give-up-after in an approval",
            "failed b",
            UNDO_A,
            t -> t.start(t.around(approval()).giveUpAfter(MINUTE))));
  }

  private static Stream<Arguments> aborts() {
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
            t -> t.startAnd(t.b(EndingsTestBase::breaks).retry(TWICE), ABORT)),
        way(
            "undo before a retry",
            "aborted b",
            UNDO_B,
            t -> t.startAnd(t.b(EndingsTestBase::breaks).retry(TWICE), UNDO)),
        way("undo during a wait-for", "aborted b", UNDO_A, t -> t.startAnd(waitForPing(), UNDO)),
        way(
            "undo while a rate holds the first call",
            "aborted b",
            UNDO_A,
            EndingsTest::undoHeldByRate),
        way(
            "undo after a pause between two calls",
            "aborted b",
            UNDO_A,
            EndingsTest::undoAfterPause),
        way("undo during an approval", "aborted b", UNDO_A, t -> t.startAnd(approval(), UNDO)),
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

  private static Stream<Arguments> workersThatGo() {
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
              t.start(t.b(EndingsTestBase::breaks));
            }),
        way("a signal in a step", "done", FINALLY, t -> t.signalIn("b", t.b())),
        way(
            "a signal in an undo",
            "failed b",
            UNDO_B,
            t -> t.signalIn("undo-b", t.b(EndingsTestBase::breaks))));
  }

  private static Stream<Arguments> lostLeases() {
    return Stream.of(
        way("a lease is lost in a step", "done", FINALLY, t -> t.loseLeaseIn("b")),
        way("a lease is lost in a finally step", "done", "f f g", t -> t.loseLeaseIn("f")));
  }

  private static Stream<Arguments> troubledCleanups() {
    return Stream.of(
        way(
            "an undo needs a retry",
            "failed b",
            "undo-b " + UNDO_B,
            t -> {
              t.once("undo-b", EndingsTestBase::breaks);
              t.start(t.b(EndingsTestBase::breaks).undo(t.step("undo-b").retry(TWICE)));
            }),
        way(
            "an undo says not yet",
            "failed b",
            "undo-b " + UNDO_B,
            t -> {
              t.once("undo-b", job -> Outcome.suspend());
              t.start(t.b(EndingsTestBase::breaks));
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
            t -> t.failWith("undo-b", WaysToEnd::spoilsCheckpoint)),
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
              t.once("f", EndingsTestBase::breaks);
              t.start(t.b());
            }));
  }

  static Stream<Arguments> all() {
    return Stream.of(
            successes(),
            failures(),
            timeLimits(),
            aborts(),
            workersThatGo(),
            troubledCleanups(),
            TestPostgres.IS_CHOSEN ? lostLeases() : Stream.<Arguments>empty())
        .flatMap(ways -> ways);
  }

  private static Step approval() {
    return Step.approve("b", "Go on?");
  }

  private static Step waitForPing() {
    return Step.waitFor("b", "ping", null, MINUTE);
  }

  private static Outcome spoilsCheckpoint(Job job) {
    job.onCheckpoint(connection -> EndingsTestBase.breaks(job));
    return Outcome.done();
  }
}
