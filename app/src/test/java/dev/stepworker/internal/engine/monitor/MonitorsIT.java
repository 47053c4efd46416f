package dev.stepworker.internal.engine.monitor;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.support.ProcessHome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

@Tag("any-database")
class MonitorsIT {
  @RegisterExtension final ProcessHome home = new ProcessHome();
  private final MonitorServer monitor = new MonitorServer();

  @AfterEach
  void stopMonitor() {
    monitor.close();
  }

  @Test
  void aKilledJobHasOneStartOneEndAndOneSlowEvent() {
    home.write("rules/r.yaml", "on: job.slow\nthen: [{name: a, run: echo slow >> heard}]");
    home.write(
        "workflows/w.yaml",
        """
        ping: %s
        slow-after: 1s
        steps: [{name: a, run: 'until test -e go; do sleep 0.1; done'}]
        """
            .formatted(monitor.url("/c")));
    long id = home.enqueue("w");
    ProcessHome.Running tick = home.start("run-next");
    home.until(() -> tick.err().contains("is slow") && !monitor.paths().isEmpty());
    tick.signal("KILL");
    tick.finish();
    home.write("go", "");
    home.until(() -> home.tick().code() == 0 && monitor.paths().contains("/c"));
    assertThat(home.job(id)).containsEntry("state", "done");
    assertThat(monitor.queries()).containsOnly(monitor.queries().get(0));
    assertThat(monitor.paths()).startsWith("/c/start").endsWith("/c").containsOnlyOnce("/c");
    assertThat(home.lines("heard")).containsExactly("slow");
  }

  @Test
  @Tag("one-database")
  void aFailureIsLoggedAndTheUrlIsNowhere() throws IOException {
    Files.setPosixFilePermissions(
        home.write("secrets.env", "URL=" + monitor.url("/error/s3cr3t-k3y")),
        PosixFilePermissions.fromString("rw-------"));
    home.write("worker.yaml", "heartbeat: ${{ secrets.URL }}");
    home.write("workflows/w.yaml", "ping: ${{ secrets.URL }}\nsteps: [{name: a, run: 'true'}]");
    home.enqueue("w");
    String notice = "worker: the ping of w keeps failing: the answer was 500 (check its URL)\n";
    assertThat(home.tick()).isEqualTo(new ProcessHome.Result(0, "", notice));
    assertThat(monitor.paths()).hasSize(3);
    assertThat(home.lines("state/worker.log"))
        .anyMatch(line -> line.endsWith("the ping of job 1 (w) failed: the answer was 500"))
        .anyMatch(line -> line.endsWith("the heartbeat failed: the answer was 500"));
    try (Stream<Path> files = Files.walk(home.dir().resolve("state"))) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        assertThat(Files.readString(file, ISO_8859_1).contains("s3cr3t")).as("%s", file).isFalse();
      }
    }
  }

  @Test
  @Tag("one-database")
  void onlyATickThatSendsLoadsTheHttpClient() {
    home.write("worker.yaml", "heartbeat: " + monitor.url("/beat"));
    home.env().put("WORKER_JAVA_OPTS", "-verbose:class");
    assertThat(loadsHttpClient()).isTrue();
    assertThat(loadsHttpClient()).isFalse();
  }

  private boolean loadsHttpClient() {
    return home.expect(0, "run-next").out().contains("org.apache.hc.");
  }
}
