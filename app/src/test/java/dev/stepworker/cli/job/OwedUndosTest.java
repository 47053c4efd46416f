package dev.stepworker.cli.job;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No command drops an undo without saying so. */
class OwedUndosTest extends ConsoleTestBase {
  private static final String CHARGE =
      """
      steps:
        - {name: reserve, run: 'true', undo: {run: 'true'}}
        - name: charge
          run: 'true'
          undo: {run: 'echo "refund $WORKER_IDEMPOTENCY_KEY" >> trace; test ! -e refund.fails'}
        - {name: wait, sleep: 1h}
      """;

  private static final String NOT_UNDONE = "steps reserve, charge are not undone";

  private void charge(String more) throws IOException {
    workflow(CHARGE + more);
    say(0, "enqueue w total=100");
    say(0, "run-next");
  }

  @ParameterizedTest
  @ValueSource(strings = {"restart 1", "delete 1"})
  void onlyAnAbortedJobMayLoseItsUndos(String command) throws IOException {
    charge("");
    assertThat(say(1, command)).contains("worker abort 1 --undo").endsWith("worker abort 1\n");
    assertThat(say(0, "abort 1")).contains(NOT_UNDONE, "worker abort 1 --undo");
    assertThat(say(0, "why 1")).contains(NOT_UNDONE, "worker abort 1 --undo");
    assertThat(say(0, command + " --dry-run")).contains(NOT_UNDONE, "worker abort 1 --undo");
    assertThat(say(0, command)).contains(NOT_UNDONE, "never will be").doesNotContain("--undo");
  }

  @Test
  void undoingAnAbortedJobKeepsItsReason() throws IOException {
    charge("");
    say(0, "abort 1 --reason unwanted");
    say(0, "abort 1 --undo");
    say(0, "run-next");
    assertThat(say(0, "status 1")).contains("unwanted").doesNotContain("aborted by");
  }

  @Test
  void nothingIsSaidOfStepsThatAreUndone() throws IOException {
    charge("");
    assertThat(say(0, "abort 1 --undo")).doesNotContain("not undone");
    say(0, "run-next");
    assertThat(say(0, "why 1")).doesNotContain("not undone");
    assertThat(say(0, "delete 1")).isEqualTo("Deleted job 1.\n");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anAbortedJobWhoseFinallyFailedCanBeUndone(boolean givenUp) throws IOException {
    charge("finally: [{name: f, run: test -e f.ok}]");
    assertThat(say(0, "abort 1")).contains(NOT_UNDONE, "worker abort 1 --undo");
    say(1, "run --job 1");
    if (givenUp) {
      say(0, "abort 1 --skip-cleanup");
    }
    assertThat(say(0, "status 1")).contains("worker abort 1 --undo");
    assertThat(say(0, "why 1")).contains(NOT_UNDONE, "worker abort 1 --undo");
    cli.write("f.ok", "");
    say(0, "abort 1 --undo");
    say(1, "run --job 1");
    assertThat(trace()).hasSize(1);
    assertThat(cli.job(1)).containsEntry("state", "aborted").containsEntry("error", null);
  }

  @Test
  void anUndoThatFailedIsAskedForAgainWithItsKey() throws IOException {
    charge("");
    cli.write("refund.fails", "");
    say(0, "abort 1 --undo");
    say(1, "run --job 1");
    say(0, "abort 1 --skip-cleanup");
    say(0, "abort 1 --undo");
    say(1, "run --job 1");
    assertThat(trace()).hasSize(2).containsOnly(trace().get(0));
  }

  @Test
  void setSaysThatUndosSeeTheNewValues() throws IOException {
    charge("");
    assertThat(say(0, "set 1 total=10")).contains(NOT_UNDONE, "see the new values");
    say(0, "enqueue w total=100");
    assertThat(say(0, "set 2 total=10")).isEqualTo("Changed job 2.\n");
  }
}
