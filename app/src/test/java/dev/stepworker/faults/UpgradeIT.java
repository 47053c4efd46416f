package dev.stepworker.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.internal.value.Json;
import dev.stepworker.support.FirstRelease;
import dev.stepworker.support.ProcessHome;
import dev.stepworker.support.TestPostgres;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** Upgrades under running processes of release 0.1.0, which it builds from the history. */
@Tag("any-database")
@EnabledIfSystemProperty(named = "upgrade", matches = "required")
class UpgradeIT extends FaultTestBase {
  private static final String TOKEN = "a-token-for-this-test-only";

  @Test
  void anOlderTickFinishesItsLongStepOnceAndTakesNoFurtherJob() throws SQLException {
    home.write(
        "workflows/long.yaml",
        """
        steps:
          - {name: a, long: true, run: 'echo held >> trace; %s; echo kept=yes >> "$WORKER_OUTPUT"'}
          - {name: b, run: 'echo "b $DATA_KEPT" >> trace'}
          - {name: c, long: true, run: 'echo "c $DATA_KEPT" >> trace'}
        """
            .formatted(HOLD));
    scripts("quick", "echo quick >> trace");
    assertThat(older("enqueue long").finish().out()).isEqualTo("1\n");
    ProcessHome.Running tick = older("run-next --parallel 1");
    awaitTrace("held");

    assertThat(home.tick()).isEqualTo(new ProcessHome.Result(0, "", ""));
    long quick = home.enqueue("quick");
    dropAllConnections();
    assertThat(older("status 1").finish().out()).contains("running");
    release();

    assertThat(tick.finish()).isEqualTo(new ProcessHome.Result(0, "", ""));
    assertThat(trace()).containsExactly("held", "b yes");
    home.tick("--parallel", 1);
    assertThat(trace()).containsExactlyInAnyOrder("held", "b yes", "quick", "c yes");
    assertThat(List.of(position(1), position(quick))).containsOnly("done");
    assertThat(log(1)).doesNotContain("died");
    assertThat(older("run-next").finish().err()).contains("format version 2", "upgrade");
  }

  @Test
  void aJobThatAnOlderPageCreatesIsRunByThisRelease() throws Exception {
    scripts("w", "echo \"$DATA_N\" >> trace");
    home.env().put("WORKER_TOKEN", TOKEN);
    ProcessHome.Running server = older("serve --port 0");
    Pattern address = Pattern.compile("http://127\\.0\\.0\\.1:\\d+");
    home.until(() -> address.matcher(server.out()).find());
    Matcher found = address.matcher(server.out());
    assertThat(found.find()).isTrue();
    long before = create(found.group(), "before");

    home.call("check");
    home.tick();
    long after = create(found.group(), "after");
    home.tick();

    assertThat(trace()).containsExactly("before", "after");
    assertThat(List.of(position(before), position(after))).containsOnly("done");
  }

  private long create(String server, String value) throws IOException, InterruptedException {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create(server + "/api/jobs"))
            .header("Authorization", "Bearer " + TOKEN)
            .header("Content-Type", "application/json")
            .POST(
                HttpRequest.BodyPublishers.ofString(
                    "{\"workflow\": \"w\", \"data\": {\"n\": \"" + value + "\"}}"))
            .build();
    String reply =
        HttpClient.newHttpClient().send(request, HttpResponse.BodyHandlers.ofString()).body();
    assertThat(Json.parseObject(reply)).containsKey("id");
    return (Long) Json.parseObject(reply).get("id");
  }

  private ProcessHome.Running older(String arguments) {
    home.env().put("OLDER", FirstRelease.launcher().toString());
    return home.shell("exec \"$OLDER\" " + arguments);
  }

  /** In a day-long step that happens, and the older release checks the version on connecting. */
  private void dropAllConnections() throws SQLException {
    if (TestPostgres.IS_CHOSEN) {
      try (Connection connection = TestPostgres.connect(home.env().get("WORKER_DB"));
          Statement sql = connection.createStatement()) {
        sql.execute(
            "select pg_terminate_backend(pid) from pg_stat_activity where datname ="
                + " current_database() and pid <> pg_backend_pid()");
      }
    }
  }
}
