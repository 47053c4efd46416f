package dev.stepworker.cli.job;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.cli.Console;
import dev.stepworker.internal.value.Json;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** How the commands show children and items in flight. */
class FamilyCommandsTest {
  private Console console;

  @BeforeEach
  void openConsole(@TempDir Path home) {
    console = new Console(home);
  }

  private void parentOf(String name, int children, String workflow) throws IOException {
    console.write(
        "workflows/" + name + ".yaml",
        "steps: [{name: fan, for-each: {range: {from: 1, to: %d}}, parallel: %d, workflow: %s}]"
            .formatted(children, children, workflow));
  }

  @Test
  void runNamesTheDescendantThatNeedsAPersonAndStatusShowsTheTree() throws IOException {
    parentOf("top", 1, "middle");
    parentOf("middle", 2, "asks");
    console.write("workflows/asks.yaml", "steps: [{name: ask, approve: {prompt: 'Go on?'}}]");
    assertThat(console.expect(1, "run", "top").err())
        .contains(
            "Job 3 (asks) needs a person: waits for approval: Go on?",
            "approve 3",
            "After that, cron");
    console.call("approve", "3");
    console.expect(1, "run", "--job", "1");
    assertThat(console.call("status", "1"))
        .contains(
            """
            Children: 1 pending
              └─ job 2  middle  pending at step fan  50% 1/2  children: 1 pending, 1 done
                 ├─ job 3  asks  done
                 └─ job 4  asks  pending at step ask  waits for approval: Go on?
            """);
    assertThat(console.call("why", "1"))
        .contains(
            "waits for its child job", "Job 4 (asks, a child of job 2) is pending", "approve 4");
    assertThat(console.job(4)).containsEntry("parent", 2L).containsEntry("children", null);
    assertThat(Json.object(console.job(2).get("children")))
        .containsEntry("done", 1L)
        .containsEntry("failed", 0L);
    assertThat(console.call("status", "--parent", "2")).contains("asks").doesNotContain("middle");
  }

  @Test
  void treeOfManyChildrenIsShortAndBeginsWithThoseThatNeedAttention() throws IOException {
    parentOf("top", 100, "sleeps");
    console.write("workflows/sleeps.yaml", "steps: [{name: hold, sleep: 1h}]");
    console.call("enqueue", "top");
    console.call("run-next");
    console.call("pause", "7");
    String status = console.call("status", "1");
    assertThat(status.lines().filter(line -> line.contains("─ "))).hasSize(20);
    assertThat(status)
        .contains(
            "Children: 1 paused, 99 pending", "├─ job 7  sleeps  paused", "└─ 81 more: 81 pending");
    assertThat(console.expect(1, "run", "--job", "1").err())
        .contains("Job 7 (sleeps) needs a person: paused until");
    console.call("resume", "--parent", "1", "--state", "paused");
    assertThat(console.job(7)).containsEntry("state", "pending");
  }

  @Test
  void itemsInFlightAreMaskedAndCutAndSkippedItemsCount() throws IOException {
    console.write("secrets.env", "TOKEN=hunter2hunter2\n");
    console.write("items.txt", "skip\nfine\nhunter2hunter2" + "x".repeat(5000) + "\nlater\n");
    console.write(
        "workflows/w.yaml",
        """
        steps:
          - name: each
            for-each: {lines: items.txt}
            filter: item != 'skip'
            parallel: 3
            on-error: continue
            retry-items: true
            retry: {max-attempts: 3, delay: 1h}
            run: 'case $ITEM in fine) ;; later) exit 75;; *) exit 3;; esac'
        """);
    console.call("enqueue", "w");
    console.call("run-next");
    for (String command : List.of("status", "why")) {
      assertThat(console.call(command, "1"))
          .containsPattern("item 3  .*retry at .*after 1 failed attempt: .*3")
          .contains("item 4  later  waits for the job's next turn")
          .doesNotContain("hunter2", "x".repeat(100));
    }
    assertThat(console.call("status", "1")).contains("██████████░░░░░░░░░░ 50% 1/4, 1 skipped");
    assertThat(Json.write(console.job(1).get("in_flight")))
        .contains("\"number\":3", "\"attempts\":1", "\"text\":\"later\"")
        .doesNotContain("hunter2", "x".repeat(300));
  }

  @Test
  void whyDoesNotAdviseRepeatingDoneChildrenAndRestartCountsThem() throws IOException {
    console.write(
        "workflows/c.yaml",
        "inputs: {n: int}\nretry: {max-attempts: 1}\nsteps: [{name: a, run: 'test $DATA_N != 3'}]");
    console.write(
        "workflows/top.yaml",
        """
        steps: [{name: fan, for-each: {list: [1, 2, 3]}, workflow: c, with: {n: "${{ item }}"}}]
        finally: [{name: last, run: 'true'}]
        """);
    console.expect(1, "run", "top");
    assertThat(console.call("why", "1")).containsPattern("To clear: .*resume 1 --in-place");
    assertThat(console.expect(1, "resume", "1").err())
        .containsSubsequence("--in-place", "repeats all that is done", "restart 1");
    assertThat(console.call("restart", "1", "--dry-run"))
        .contains("would repeat the work of 2 done child jobs");
    assertThat(console.call("restart", "1", "--step", "fan"))
        .contains("repeats the work of 2 done child jobs");
  }

  @Test
  void controlsSayThatTheyReachTheDescendantsAndAWaitingParentHasNoRate() throws IOException {
    parentOf("top", 2, "asks");
    console.write("workflows/asks.yaml", "steps: [{name: ask, approve: {prompt: 'Go on?'}}]");
    console.expect(1, "run", "top");
    console.call("approve", "2");
    console.expect(1, "run", "--job", "1");
    assertThat(console.call("status", "1")).contains("50% 1/2\n");
    for (String command : List.of("pause", "resume", "abort")) {
      assertThat(console.call(command, "1")).contains("also reaches", "descendants of job 1");
    }
  }
}
