package dev.stepworker.cli.job;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.cli.Console;
import dev.stepworker.internal.value.Json;
import dev.stepworker.support.CleanupWorkflows;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** How the command line shows and steers a job's clean-up. */
class CleanupCommandsTest {
  private static final Pattern CONTROL =
      Pattern.compile("worker (--home \\S+ )?((resume|restart|abort|delete) [^;)\\n]*)");

  @TempDir Path dir;
  private Console cli;

  @BeforeEach
  void makeHome() throws IOException {
    cli = new Console(dir);
    cli.env.put("COLUMNS", "300");
    cli.write("workflows/backup.yaml", CleanupWorkflows.BACKUP);
    cli.write("workflows/order.yaml", CleanupWorkflows.ORDER);
  }

  private void breakSteps(String names) throws IOException {
    for (String name : names.split(" ")) {
      cli.write(name + ".fails", "");
    }
  }

  private String say(String command) {
    Console.Result result = cli.run(command.split(" "));
    assertThat(result.out() + result.err()).doesNotContain("(clean-up)");
    return result.out() + result.err();
  }

  /** The controls that a message suggests. Each must be for the given home, and be accepted. */
  private List<String> suggestions(String command) {
    String message = say("--home " + dir + " " + command);
    return CONTROL
        .matcher(message)
        .results()
        .map(
            found -> {
              assertThat(found.group(1)).as(message).isNotNull();
              cli.expect(0, (found.group(2) + " --dry-run").split(" "));
              return found.group(2);
            })
        .distinct()
        .toList();
  }

  private List<Map<String, Object>> list(Map<String, Object> json, String field) {
    return ((List<?>) json.get(field)).stream().map(Json::object).toList();
  }

  private List<Map<String, Object>> causes(long id) {
    return list(Json.parseObject(say("why " + id + " --json")), "causes");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          backup | dump        |                        | failed  | restart 1, resume 1 --in-place
          backup | dump start  |                        | cleanup | resume 1, abort 1 --skip-cleanup
          backup | start       |                        | cleanup | resume 1, abort 1 --skip-cleanup
          backup | dump start  | abort 1 --skip-cleanup | failed  | restart 1, resume 1 --in-place
          backup | start       | abort 1 --skip-cleanup | failed  | restart 1
          order  | ship        |                        | failed  | restart 1 --step reserve
          order  | ship refund |                        | cleanup | resume 1, abort 1 --skip-cleanup
          order  | ship refund | abort 1 --skip-cleanup | failed  | restart 1 --step charge
          """)
  void everyHintForAFailedJobIsAccepted(
      String workflow, String broken, String then, String kind, String hints) throws IOException {
    breakSteps(broken);
    say("run " + workflow);
    if (then != null) {
      assertThat(say(then)).startsWith("Gave up the clean-up of job 1, which stays failed.\n");
    }
    say("enqueue backup --after 1");
    List<String> expected = List.of(hints.split(", "));
    for (String command : List.of("run --job 1", "status 1", "why 1", "why 2")) {
      assertThat(suggestions(command)).as(command).isEqualTo(expected);
    }
    assertThat(causes(1))
        .singleElement()
        .extracting("kind", "command")
        .containsExactly(kind, "worker " + expected.get(0));
    assertThat(suggestions(kind.equals("cleanup") ? "delete 1" : "resume 1")).isEqualTo(expected);
    assertThat(say(expected.get(0))).doesNotContain("cannot");
  }

  @Test
  void noRestartIsSuggestedThatAKeyForbids() throws IOException {
    breakSteps("dump");
    say("enqueue backup --key k");
    say("run --job 1");
    say("enqueue backup --key k");
    for (String command : List.of("status 1", "why 1", "resume 1")) {
      assertThat(suggestions(command)).as(command).isEmpty();
    }
    assertThat(say("why 1")).contains("held by job 2");
  }

  @Test
  void aHintInAnErrorAllowsForTheUndosThatFollow() throws IOException {
    String first = "steps:\n- {name: a, run: 'true', undo: {run: 'true'}}\n";
    cli.write("workflows/w.yaml", first + "- {name: b, for-each: {list: [1]}, run: 'exit 75'}");
    say("enqueue w");
    say("run-next");
    say("run-next");
    cli.write("workflows/w.yaml", first + "- {name: b, run: 'true'}");
    say("set 1 --now");
    say("run-next");
    assertThat(cli.job(1).get("error")).asString().endsWith("or: worker restart 1 --step a");
    cli.call("restart", "1", "--step", "a");
  }

  private static String withoutTimes(String status) {
    return status.replaceAll("(?m) {2,}[\\d.]+m?s$", "");
  }

  @Test
  void eachStepIsShownWithItsOutcome() throws IOException {
    breakSteps("ship");
    assertThat(say("run order"))
        .contains(
            "Job 1 failed at step ship: exit 1",
            "On the way, step text failed.",
            "Clean-up: undo charge (done), undo reserve (done).");
    assertThat(withoutTimes(say("status 1")))
        .contains(
            """
            Steps
              ✓ check
              ↶ reserve: undone
              ✗ text: failed, and the job went on
                  exit 1: no signal
              - wrap: skipped
              ↶ charge: undone
              ✗ ship (long): failed

            Clean-up
              ✓ undo charge: done
              ✓ undo reserve: done
            """);
    List<Map<String, Object>> steps = list(cli.job(1), "steps");
    assertThat(steps)
        .extracting("outcome")
        .containsExactly("done", "undone", "failed", "skipped", "undone", "failed");
    assertThat(steps.get(2)).containsEntry("error", "exit 1: no signal");
    say("restart 1 --step reserve");
    assertThat(list(cli.job(1), "steps"))
        .extracting("outcome")
        .containsExactly("done", null, null, null, null, null);
    Files.delete(dir.resolve("ship.fails"));
    assertThat(say("run --job 1")).contains("Job 1 is done.", "step text failed");
    assertThat(say("status")).contains("step text failed");
  }

  @Test
  void aWorkflowThatHandlesNoFailureIsShownWithoutOutcomes() throws IOException {
    cli.write(
        "workflows/w.yaml",
        "{retry: {max-attempts: 1}, steps: [{name: a, if: 'false', run: 'true'}, {name: b, run:"
            + " 'false'}]}");
    assertThat(say("run w"))
        .endsWith("Job 1 failed at step b: exit 1\nContinue it with: worker resume 1\n");
    assertThat(withoutTimes(say("status 1")))
        .contains("  ✓ a\n  → b, 1 failed attempt\n", "Continue   worker resume 1")
        .doesNotContain("Clean-up");
    assertThat(list(cli.job(1), "steps"))
        .extracting("outcome")
        .containsExactly("skipped", "failed");
    assertThat(say("resume 1")).isEqualTo("Resumed job 1.\n");
    assertThat(list(cli.job(1), "steps")).extracting("outcome").containsExactly("skipped", null);
  }

  @Test
  void anAbortSaysThatTheCleanupIsStillToCome() {
    say("enqueue backup");
    say("run-next");
    assertThat(say("abort 1"))
        .isEqualTo(
            "Aborted job 1.\n"
                + "The clean-up of job 1 runs in the next tick, or now with: worker run --job 1\n");
    assertThat(causes(1)).extracting("kind").containsExactly("cleanup", "next-tick");
    assertThat(say("status"))
        .contains("has yet to clean up after an abort; waits for the next tick");
    assertThat(say("status 1")).contains("Ending     aborted, after its clean-up");
    for (String command : List.of("why 1", "pause 1", "abort 1", "restart 1", "delete 1")) {
      assertThat(suggestions(command)).as(command).containsExactly("abort 1 --skip-cleanup");
    }
    assertThat(say("run --job 1"))
        .contains("clean-up step start\nstarting\n", "Job 1 is aborted at step dump");
  }

  @Test
  void aFailedCleanupIsReportedUntilItIsDone() throws IOException {
    breakSteps("start");
    say("enqueue backup");
    say("run-next");
    assertThat(say("run-next"))
        .contains("job 1 (backup) failed, and its clean-up is unfinished", "(see: worker why 1)");
    assertThat(cli.expect(1, "status", "--check", "--within", "1ms").out())
        .isEqualTo(
            "the clean-up of job 1 (backup) has failed, and is still unfinished (see: worker why"
                + " 1)\n");
    assertThat(say("status")).contains("clean-up: start");
    assertThat(say("resume 1")).contains("Only the clean-up of job 1 is tried again");
    List.of("status", "status 1", "status 1 --json", "why 1", "status --prometheus")
        .forEach(this::say);
    assertThat(cli.job(1)).containsEntry("ending", "done").containsEntry("step", null);
    Files.delete(dir.resolve("start.fails"));
    say("run-next");
    cli.call("status", "--check");
  }

  @Test
  void undoingByAFilterNeedsConsent() {
    say("enqueue order");
    say("enqueue order");
    say("run-next");
    assertThat(cli.refusal("abort", "--workflow", "order", "--undo"))
        .contains("this would abort and undo 2 jobs (1, 2): add --yes");
    cli.interactive = true;
    cli.input = "n\n";
    assertThat(say("abort --workflow order --undo"))
        .contains("Really abort and undo 2 jobs", "nothing was changed");
    assertThat(cli.job(1)).containsEntry("ending", null);
    assertThat(say("abort 2")).startsWith("Aborted job 2.\n").doesNotContain("clean-up");
    assertThat(suggestions("status 2")).containsExactly("resume 2", "abort 2 --undo");
    assertThat(say("abort --workflow order --undo --yes")).contains("job 1, with the undos, runs");
    say("run-next");
    assertThat(list(cli.job(1), "cleanup"))
        .extracting("undoes")
        .containsExactly("charge", "reserve");
  }
}
