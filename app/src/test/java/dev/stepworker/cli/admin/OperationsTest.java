package dev.stepworker.cli.admin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.stepworker.cli.Console;
import dev.stepworker.internal.value.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OperationsTest {
  @TempDir Path dir;
  Console cli;

  @BeforeEach
  void makeHome() throws IOException {
    cli = new Console(dir);
    cli.write("workflows/my-job.v2.yaml", "steps: [{name: say, run: 'true'}]");
    cli.call("enqueue", "my-job.v2");
  }

  @Test
  void promtoolAcceptsTheMetrics() throws IOException {
    assumeTrue(
        "true".equals(System.getenv("CI"))
            || Stream.of(System.getenv("PATH").split(":"))
                .anyMatch(folder -> Files.isExecutable(Path.of(folder, "promtool"))),
        "promtool, from Prometheus, is not on the PATH");
    String metrics = cli.call("status", "--prometheus");
    assertThat(metrics).contains("stepworker_unfinished_jobs{workflow=\"my-job.v2\"} 1\n");
    Process promtool =
        new ProcessBuilder("promtool", "check", "metrics")
            .redirectInput(Files.writeString(dir.resolve("metrics"), metrics).toFile())
            .redirectErrorStream(true)
            .start();
    assertThat(promtool.getInputStream()).hasContent("");
    assertThat(promtool.onExit().join().exitValue()).isZero();
  }

  @Test
  void metricsCoverAllJobsAndHaveOneFormat() {
    for (String other : List.of("1", "--json", "--check", "--watch", "--tag=x")) {
      assertThat(cli.refusal("status", "--prometheus", other)).contains("--prometheus");
    }
  }

  @Test
  void aBackupIsSilentForCronAndCanBeOpened() {
    String copy = dir + "/copy.db";
    assertThat(cli.call("backup", copy)).isEmpty();
    assertThat(cli.refusal("backup", copy)).contains("--force");
    assertThat(Json.parseObject(cli.call("backup", copy, "--force", "--json")))
        .containsEntry("file", copy);
    assertThat(cli.call("status", "--db", copy))
        .contains("1 pending", "worker --db " + copy + " cron install");
  }
}
