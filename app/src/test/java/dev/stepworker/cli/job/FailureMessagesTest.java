package dev.stepworker.cli.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** Messages about locks, approvals and clean-up lead to the next thing to do. */
class FailureMessagesTest extends ConsoleTestBase {
  private void twoJobsAtAnApproval() throws IOException {
    workflow(
        """
        lock: 'c-${{ data.c }}'
        steps: [{name: ask, approve: {prompt: 'Pay ${{ data.total }}?'}}]
        """);
    say(0, "enqueue w c=x total=1");
    say(0, "enqueue w c=x total=2");
    say(0, "run-next");
  }

  @Test
  void aRefusedSetSaysWhatToDoWithTheOldJob() throws IOException {
    twoJobsAtAnApproval();
    assertThat(say(1, "set 1 c=y")).contains("enqueue a new job", "worker abort 1 --undo");
    assertThat(say(1, "set 1 total=3")).contains("enqueue a new job", "worker abort 1 --undo");
    say(0, "abort 1");
    assertThat(say(1, "set 1 c=y")).contains("enqueue a new job").doesNotContain("--undo");
  }

  @Test
  void whyLeadsFromALockToWhatHoldsItsHolder() throws IOException {
    twoJobsAtAnApproval();
    assertThat(say(0, "why 2"))
        .containsSubsequence(
            "is held by job 1", "Job 1 (w)", "Pay 1?", "worker approve 1", "worker reject 1");
  }

  @Test
  void aStoppedRunSaysThatFinallyHasNotRun() throws IOException {
    workflow(
        """
        steps: [{name: stop, run: touch stopped}, {name: dump, sleep: 1h}]
        finally: [{name: start, run: 'true'}]
        """);
    CompletableFuture<String> run = CompletableFuture.supplyAsync(() -> say(1, "run w"));
    await().until(() -> Files.exists(home.resolve("stopped")));
    cli.stop.run();
    assertThat(run.join()).contains("finally steps have not run", "worker abort 1");
  }

  @Test
  void anAbortInACleanupStepIsLoggedAsItsFailure() throws IOException {
    workflow(
        """
        steps: [{name: a, run: 'true'}]
        finally: [{name: f, uses: abort, with: {reason: enough}}]
        """);
    assertThat(say(1, "run w"))
        .contains("clean-up step f failed: enough")
        .doesNotContain("aborted the job");
  }

  @Test
  void aLoopThatNowReadsRecordsNamesTheRestartThatItsUndosAllow() throws IOException {
    cli.write("records/media.yaml", "fields: {path: string}");
    String first = "steps:\n- {name: a, run: 'true', undo: {run: 'true'}}\n";
    workflow(
        first
            + "- {name: b, for-each: {range: {from: 1, to: 2}}, run: 'test $ITEM = 1 || exit 75'}");
    say(0, "enqueue w");
    say(0, "run-next");
    say(0, "run-next");
    workflow(first + "- {name: b, for-each: {records: media}, run: 'true'}");
    assertThat(say(1, "run --job 1"))
        .contains("to begin the loop again: worker restart 1 --step a");
  }
}
