package dev.stepworker.cli.job;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.Worker;
import dev.stepworker.api.NewJob;
import dev.stepworker.cli.Console;
import dev.stepworker.internal.value.Json;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TimesCommandsTest {
  private static final String DURATION = "[\\d.]+m?s";

  private Console cli;

  @BeforeEach
  void runAJob(@TempDir Path dir) throws IOException {
    cli = new Console(dir);
    cli.write(
        "workflows/w.yaml",
        "steps: [{name: a, run: echo one}, {name: b, run: echo two}]\n"
            + "finally: [{name: f, run: echo three}]");
    cli.call("run", "w");
  }

  @Test
  void statusShowsTheWorkingTimes() {
    assertThat(cli.call("status")).contains("WORKED").containsPattern("done +w +" + DURATION);
    assertThat(cli.call("status", "1"))
        .contains("Started")
        .containsPattern("Worked +" + DURATION)
        .containsPattern("✓ b +" + DURATION)
        .containsPattern("f: done +" + DURATION);
    for (String list : List.of("steps", "cleanup")) {
      assertThat(Json.object(((List<?>) cli.job(1).get(list)).get(0)))
          .containsEntry("attempts", 1L)
          .extractingByKeys("started_at", "finished_at", "seconds")
          .doesNotContainNull();
    }
  }

  @Test
  void logsSayThatAStepHasNotRun() throws IOException {
    cli.write("workflows/later.yaml", "steps: [{name: upload, run: 'true'}]");
    Console.Result result =
        cli.expect(0, "logs", cli.call("enqueue", "later").strip(), "--step", "upload");
    assertThat(result.out()).isEmpty();
    assertThat(result.err()).contains("step upload of job", "has not run");
  }

  @Test
  void logsTakeAStep() {
    assertThat(cli.call("logs", "1", "--step", "b", "--follow"))
        .contains("two")
        .doesNotContain("one", "three");
    assertThat(cli.refusal("logs", "1", "--step", "missing"))
        .contains("no step 'missing'", "a, b, f");
  }

  @Test
  void jobsAreSelectedByATimeOrADuration() {
    assertThat(cli.call("status", "--since", "1h")).contains("1 done");
    assertThat(cli.call("status", "--until", "1h")).contains("No job matches");
    assertThat(cli.refusal("status", "--since", "yesterday"))
        .contains("neither a time nor a duration");
    assertThat(cli.refusal("status", "--since", "1h", "--until", "2h")).contains("swap");
    assertThat(cli.refusal("status", "1", "--since", "1h")).contains("not both");
    assertThat(cli.refusal("delete", "1", "--until", "1h")).contains("not both");

    assertThat(cli.refusal("pause", "--workflow", "w", "--until", "2999-01-01"))
        .contains("add --schedule");
    assertThat(cli.refusal("pause", "--schedule", "w", "--since", "1h"))
        .contains("no IDs, filters");

    cli.call("delete", "--until", "2001-01-01", "--yes");
    assertThat(cli.job(1)).containsEntry("state", "done");
    assertThat(cli.call("delete", "--since", "2001-01-01 08:00", "--yes"))
        .contains("Deleted job 1");
  }

  @Test
  void aCheckLooksAsFarBackAsSinceSays() throws IOException {
    cli.write("workflows/bad.yaml", "retry: {max-attempts: 1}\nsteps: [{name: a, run: 'false'}]");
    Clock earlier = Clock.offset(Clock.systemUTC(), Duration.ofDays(-2));
    try (Worker worker = Worker.builder(cli.home).clock(earlier).open()) {
      worker.run(worker.enqueue(NewJob.of("bad")));
    }
    cli.expect(0, "status", "--check");
    assertThat(cli.expect(1, "status", "--check", "--since", "3d").out()).contains("3d");
    cli.expect(0, "status", "--check", "--since", "3d", "--within", "1d");
  }

  @Test
  void aChildThatIsDoneWithFailedItemsSaysSoInEachListing() throws IOException {
    cli.write("items", "x\n");
    cli.write(
        "workflows/child.yaml",
        "steps: [{name: a, for-each: {lines: items}, on-error: continue, run: 'false'}]");
    cli.write("workflows/parent.yaml", "steps: [{name: a, workflow: child}]");
    cli.run("run", "parent");
    assertThat(cli.call("status", "--workflow", "child")).contains("1 item failed");
    assertThat(cli.call("status", "2")).containsPattern("job 3 .*done.*1 item failed");
  }
}
