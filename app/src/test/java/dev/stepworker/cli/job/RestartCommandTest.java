package dev.stepworker.cli.job;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.internal.value.Json;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What a restart does about a job's clean-up, approvals, locks and record of steps. */
class RestartCommandTest extends ConsoleTestBase {
  private static final String WITH_LOOP =
      """
      steps:
        - {name: stop, run: 'true'}
        - {name: each, for-each: {list: [1]}, on-error: continue, run: test -e item.ok}
        - {name: dump, run: 'echo dump >> trace; test -e dump.ok'}
      finally:
        - {name: start, run: echo start >> trace}
      """;

  private static final String WITH_APPROVAL =
      """
      inputs: {total: int}
      steps:
        - {name: ask, approve: {prompt: 'Pay ${{ data.total }}?'}, save-as: decision}
        - {name: ship, run: 'false'}
      """;

  private static final String TWO_TURNS = "steps: [{name: a, run: 'true'}, {name: b, sleep: 1h}]\n";

  @Test
  void failedItemsAfterFinallyNeedInPlace() throws IOException {
    workflow(WITH_LOOP);
    say(1, "run w");
    assertThat(say(1, "restart 1 --failed-items"))
        .contains("finally steps have run", "worker restart 1 --failed-items --in-place");
    assertThat(say(1, "restart 1 --failed-items --step each"))
        .contains("worker restart 1 --failed-items --step each --in-place");
    assertThat(say(2, "restart 1 --in-place")).contains("--in-place goes with --failed-items");
    say(0, "restart 1 --failed-items --in-place");
    say(1, "run --job 1");
    assertThat(trace()).containsExactly("dump", "start", "dump", "start");
  }

  @Test
  void failedItemsOfAJobThatWasDoneNeedNothing() throws IOException {
    workflow(WITH_LOOP);
    cli.write("dump.ok", "");
    say(0, "run w");
    say(0, "restart 1 --failed-items");
    say(0, "run --job 1");
    assertThat(trace()).containsExactly("dump", "start", "start");
  }

  @Test
  void aDecisionDoesNotOutliveARestartAtItsApproval() throws IOException {
    workflow(WITH_APPROVAL);
    say(1, "run w total=10");
    say(0, "approve 1");
    say(1, "run --job 1");
    say(0, "restart 1 --step ship");
    assertThat(Json.object(cli.job(1).get("data"))).containsKey("decision");
    assertThat(say(0, "logs 1")).contains("restarted at step ship").doesNotContain("passed over");
    say(0, "restart 1 --step ask");
    say(0, "set 1 total=90000");
    say(0, "restart 1 --step ship");
    assertThat(Json.object(cli.job(1).get("data"))).containsOnlyKeys("total");
  }

  @Test
  void anApprovalThatIsPassedOverIsSkippedAndLogged() throws IOException {
    workflow(WITH_APPROVAL);
    say(1, "run w total=10");
    say(0, "restart 1 --step ship");
    assertThat(say(0, "status 1")).contains("- ask (long): skipped").doesNotContain("✓");
    say(0, "restart 1");
    assertThat(say(0, "logs 1"))
        .contains("the restart passed over the approval ask", "restarted from the beginning");
  }

  @Test
  void aStepThatNeverEndedHasFailedAfterARestartPastIt() throws IOException {
    workflow(
        """
        steps:
          - {name: a, run: exit 75}
          - {name: b, run: 'true'}
          - name: c
            env: {SEEN: '${{ steps.a.outcome }} ${{ steps.b.outcome }}'}
            run: echo "$SEEN" >> trace
        """);
    say(0, "enqueue w");
    say(0, "run-next");
    say(0, "restart 1 --step c");
    say(0, "run --job 1");
    assertThat(trace()).containsExactly("failed skipped");
    assertThat((List<?>) cli.job(1).get("steps"))
        .extracting("outcome")
        .containsExactly("failed", "skipped", "done");
  }

  @Test
  void aRestartWorksTheLocksOutAnew() throws IOException {
    workflow("lock: old\n" + TWO_TURNS);
    say(0, "enqueue w");
    say(0, "enqueue w");
    say(0, "run-next");
    workflow("lock: disk\n" + TWO_TURNS);
    say(0, "restart 1 --step a");
    say(0, "run-next");
    assertThat(cli.job(1)).containsEntry("locks", List.of("disk")).containsEntry("step", "b");
    assertThat(cli.job(2)).containsEntry("locks", List.of("old")).containsEntry("step", "b");
    say(0, "restart 2");
    say(0, "run-next");
    assertThat(say(0, "why 2")).contains("the lock 'disk' is held by job 1");
  }

  @Test
  void aJobKeepsItsLocksUntilItsFinallyHasRun() throws IOException {
    String rest = TWO_TURNS + "finally: [{name: f, run: echo f >> trace}]";
    workflow("lock: old\n" + rest);
    say(0, "enqueue w");
    say(0, "run-next");
    workflow("lock: disk\n" + rest);
    say(0, "restart 1 --step a");
    assertThat(cli.job(1)).containsEntry("locks", List.of("old"));
    say(0, "abort 1");
    say(0, "run-next");
    assertThat(trace()).containsExactly("f");
  }

  @Test
  void aNewLockThatLacksItsValueRefusesTheRestart() throws IOException {
    workflow(TWO_TURNS);
    say(0, "enqueue w");
    workflow("lock: 'c-${{ data.c }}'\n" + TWO_TURNS);
    assertThat(say(1, "restart 1")).contains("cannot work out the lock");
    say(0, "set 1 c=x");
    say(0, "restart 1");
    assertThat(cli.job(1)).containsEntry("locks", List.of("c-x"));
  }
}
