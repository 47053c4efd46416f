package dev.stepworker.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewJob;
import dev.stepworker.api.UnavailableException;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.support.ProcessHome;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SignalsIT extends FaultTestBase {
  @Test
  void stepThatIgnoresSignalsNeverOverlapsItsNextRun() {
    scripts("w", ALONE + "; echo start >> trace; grep -q held trace || { " + deaf() + "; }");
    long id = enqueue("w");
    // A build that runs in the background would hand down an ignored SIGINT.
    ProcessHome.Running first = home.shell("exec env --default-signal=INT \"$0\" run-next");
    awaitTrace("held");

    first.signal("INT");
    home.tick();
    assertThat(first.finish()).isEqualTo(new ProcessHome.Result(0, "", ""));
    assertThat(job(id).attempts()).isZero();
    home.tick();

    assertThat(trace()).containsExactly("start", "held", "start");
    assertThat(position(id)).isEqualTo("done");
    assertThat(log(id)).contains("told to stop").doesNotContain("died");
  }

  @Test
  void javaCallThatIgnoresItsInterruptHaltsTheTickAndIsChargedNothing() throws IOException {
    install(Misbehaving.class);
    home.write("worker.yaml", "max-crashes: 1");
    scripts("other", "echo held >> trace; " + HOLD);
    long id = enqueue("deaf");
    long other = enqueue("other");
    ProcessHome.Running first = tickUntil("deaf");
    awaitTrace("held");

    first.signal("TERM");
    release();
    assertThat(first.finish().code()).isZero();

    assertThat(position(other)).isEqualTo("done");
    assertThat(position(id)).isEqualTo("pending s1");
    assertThat(job(id).attempts()).isZero();
    home.write("hear", "");
    home.tick();
    assertThat(position(id)).isEqualTo("done");
    assertThat(log(id)).contains("ignores its interrupt").doesNotContain("died");
  }

  @Test
  void thawedWorkerChangesNothingOfAJobAbortedMeanwhile() {
    scripts(
        "w",
        ALONE + "; echo late=yes >> \"$WORKER_OUTPUT\"; echo held >> trace; " + HOLD,
        "echo second >> trace");
    long id = enqueue("w");
    ProcessHome.Running tick = tickUntil("held");
    home.until(() -> freezesOutsideATransaction(tick));
    release();
    awaitScriptsEnd();

    ProcessHome.Running abort = home.start("abort", id, "--reason", "enough");
    home.until(() -> job(id).state() == JobState.ABORTED);
    JobView aborted = job(id);
    tick.signal("CONT");

    assertThat(tick.finish().code()).isZero();
    abort.finish();
    home.tick();
    assertThat(position(id)).isEqualTo("aborted s1");
    assertThat(job(id).data()).isEmpty();
    assertThat(job(id).reason()).isEqualTo("enough");
    assertThat(job(id).finishedAt()).isEqualTo(aborted.finishedAt());
    assertThat(trace()).containsExactly("held");
  }

  @Test
  void abortEndsTheScriptOfAFrozenWorker() {
    scripts("w", ALONE + "; echo held >> trace; " + HOLD);
    long id = enqueue("w");
    ProcessHome.Running tick = tickUntil("held");
    home.until(() -> freezesOutsideATransaction(tick));

    ProcessHome.Running abort = home.start("abort", id);
    awaitScriptsEnd();
    tick.signal("CONT");

    abort.finish();
    assertThat(tick.finish().code()).isZero();
    assertThat(position(id)).isEqualTo("aborted s1");
    assertThat(job(id).attempts()).isZero();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void abortReturnsOnlyWhenAGrandchildThatIgnoresTermIsGone(boolean workerIsDead) {
    scripts("w", ALONE + "; ( (" + deaf() + ") & wait ) & wait");
    long id = enqueue("w");
    ProcessHome.Running tick = tickUntil("held");
    if (workerIsDead) {
      kill(tick);
    }
    assertThat(scriptLives()).isTrue();

    home.call("abort", id);

    assertThat(scriptLives()).isFalse();
    assertThat(position(id)).isEqualTo("aborted s1");
    assertThat(tick.finish().code()).isEqualTo(workerIsDead ? 137 : 0);
  }

  @Test
  void abortedScriptGetsOneTermAndTimeToCleanUp() {
    scripts(
        "w",
        "trap 'echo term >> trace' TERM; echo held >> trace\n"
            + "until grep -q term trace; do sleep 60 & wait || true; done\n"
            + "kill $! || true; echo cleaned >> trace");
    long id = enqueue("w");
    ProcessHome.Running tick = tickUntil("held");

    home.call("abort", id);

    assertThat(tick.finish().code()).isZero();
    assertThat(trace()).containsExactly("held", "term", "cleaned");
  }

  private boolean freezesOutsideATransaction(ProcessHome.Running tick) {
    tick.signal("STOP");
    try {
      worker().enqueue(NewJob.of("w").paused());
      return true;
    } catch (UnavailableException e) {
      tick.signal("CONT");
      return false;
    }
  }
}
