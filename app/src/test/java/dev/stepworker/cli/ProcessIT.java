package dev.stepworker.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.stepworker.support.ProcessHome;
import dev.stepworker.support.ProcessHome.Result;
import dev.stepworker.support.ProcessHome.Running;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ProcessIT {
  @RegisterExtension final ProcessHome home = new ProcessHome();

  @BeforeEach
  void writeWorkflow() {
    home.write(
        "workflows/spin.yaml",
        "steps: [{name: spin, while: 'true', breaker: 0, run: 'echo x >> trace; echo spinning'}]");
  }

  @ParameterizedTest
  @ValueSource(strings = {"TERM", "INT", "HUP"})
  void aSignalStopsATickAtNoCostToTheJob(String signal) {
    long job = home.enqueue("spin");
    // A build that runs in the background hands down SIGINT and SIGHUP as ignored.
    Running tick =
        home.shell(
            "exec perl -e '$SIG{INT} = $SIG{HUP} = \"DEFAULT\"; exec @ARGV' \"$0\" run-next"
                + " --budget 1h");
    home.until(() -> !home.lines("trace").isEmpty());
    tick.signal(signal);
    assertThat(tick.finish()).isEqualTo(new Result(0, "", ""));
    assertThat(home.job(job)).containsEntry("state", "pending").containsEntry("attempts", 0L);
  }

  @Test
  void aStoppedRunLeavesTheJobToCron() {
    Running run = home.start("run", "spin");
    home.until(() -> run.out().contains("spinning"));
    run.signal("TERM");
    assertThat(run.finish().code()).isEqualTo(1);
    assertThat(run.err()).contains("Cron carries on", "run --job 1");
    assertThat(home.job(1)).containsEntry("state", "pending");
  }

  @Test
  void aTickExitsThoughAStepIgnoresItsInterrupt() {
    home.write(
        "plugins/Stuck.java",
        """
        import dev.stepworker.api.*;

        public final class Stuck implements Plugin {
          public void register(Registry registry) {
            registry.add(Workflow.named("stuck").step(Step.instant("hang", job -> {
              Runtime.getRuntime().addShutdownHook(new Thread(Stuck::hang));
              hang();
            }).timeout(java.time.Duration.ofMillis(100))).build());
          }

          static void hang() {
            new java.util.concurrent.Semaphore(0).acquireUninterruptibly();
          }
        }
        """);
    long job = home.enqueue("stuck");
    home.tick();
    assertThat(home.job(job).get("state")).isNotEqualTo("done");
    assertThat(home.job(job).get("last_turn_at")).isNotNull();
  }

  @Test
  void aClosedPipeIsQuiet() {
    home.write("rows", "{}\n".repeat(2000));
    Result result =
        home.shell(
                """
                "$0" enqueue spin --file "$WORKER_HOME/rows" >/dev/null
                { "$0" status --json --limit 2000; echo "exit $?" >&2; } | head -n 1
                """)
            .finish();
    assertThat(result).isEqualTo(new Result(0, "{\n", "exit 0\n"));
  }

  @Test
  void lostOutputIsAFailure() {
    assumeTrue(Files.exists(Path.of("/dev/full")));
    Result result = home.shell("\"$0\" status >/dev/full").finish();
    assertThat(result.code()).isEqualTo(1);
    assertThat(result.err()).contains("could not be written");
  }
}
