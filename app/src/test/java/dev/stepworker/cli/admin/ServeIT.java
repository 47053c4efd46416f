package dev.stepworker.cli.admin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.support.ProcessHome;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.URI;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ServeIT {
  @RegisterExtension final ProcessHome home = new ProcessHome();

  @Test
  void itPrintsOneLinkKeepsItsTokenFromStepsAndLeavesAJobToCronWhenStopped() throws IOException {
    home.write(
        "workflows/w.yaml",
        "steps: [{name: a, for-each: {command: seq 100000}, run: 'echo \"${WORKER_TOKEN-none}\" >>"
            + " trace'}]");
    long id = home.enqueue("w");
    home.env().put("WORKER_TOKEN", "a-token-for-this-test");
    ProcessHome.Running server = home.start("serve", "--port", 0);
    home.until(() -> server.out().endsWith("\n"));
    assertThat(server.out())
        .matches("http://127\\.0\\.0\\.1:\\d+/\\?token=a-token-for-this-test\n");
    URI link = URI.create(server.out().strip());
    assertThat(home.expect(1, "serve", "--port", link.getPort()).err())
        .contains("cannot listen", "--port");
    HttpURLConnection run =
        (HttpURLConnection) link.resolve("/api/jobs/" + id + "/run").toURL().openConnection();
    run.setRequestMethod("POST");
    run.setRequestProperty("Authorization", "Bearer a-token-for-this-test");
    assertThat(run.getResponseCode()).isEqualTo(200);
    home.until(() -> !home.lines("trace").isEmpty());
    server.signal("TERM");
    assertThat(server.finish().code()).isZero();
    assertThat(server.err()).isEmpty();
    assertThat(home.lines("trace")).containsOnly("none");
    assertThat(home.job(id)).containsEntry("state", "pending").containsEntry("attempts", 0L);
  }

  @Test
  void aTickLoadsNoneOfThePage() {
    home.write("workflows/w.yaml", "steps: [{name: a, run: 'true'}]");
    home.enqueue("w");
    home.env().put("WORKER_JAVA_OPTS", "-Xlog:class+load");
    assertThat(home.tick().out())
        .contains("dev.stepworker.internal.engine.turn.Turn")
        .doesNotContain("javalin", "jetty", "gg.jte", "kotlin", "stepworker.web");
  }
}
