package dev.stepworker.cli.admin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.stepworker.cli.Console;
import dev.stepworker.internal.value.Json;
import dev.stepworker.support.TestPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PostgresCommandsTest {
  @TempDir Path dir;
  final String plain = TestPostgres.freshDatabase();
  final String url = TestPostgres.guarded(plain, TestPostgres.PASSWORD);
  Console cli;

  @BeforeEach
  void makeHome() throws IOException {
    cli = new Console(dir);
    cli.write("worker.yaml", "host: alpha");
    cli.write("workflows/w.yaml", "steps: [{name: say, run: 'true'}]");
    cli.call("enqueue", "w");
  }

  @Test
  void moveNamesTheSettingToChangeAndNeverThePassword() {
    assertThat(cli.refusal("move", url)).doesNotContain("s3cr");
    assertThat(cli.refusal("move", "--to", url, url)).doesNotContain("s3cr");
    assertThat(cli.refusal("move", "--to", url, "--to", url)).doesNotContain("s3cr");
    assertThat(cli.refusal("move", "--to", url.replace("postgres:", "mysql:")))
        .contains("postgres://")
        .doesNotContain("s3cr");
    assertThat(cli.call("move", "--to", url))
        .contains("Moved 1 job ", "'database' in " + dir.resolve("worker.yaml"))
        .doesNotContain("s3cr");
    assertThat(cli.refusal("run-next"))
        .contains("has moved to postgres://guarded@")
        .doesNotContain("s3cr");
    assertThat(cli.refusal("enqueue", "w")).contains("has moved");
    assertThat(cli.call("status", "--db", url)).contains("1 pending").doesNotContain("s3cr");
  }

  @Test
  void backupPointsToPgDump() {
    assertThat(cli.refusal("backup", dir + "/copy", "--db", url)).contains("pg_dump");
  }

  @Test
  void statusShowsMachinesWhenTheDatabaseIsSharedOrThereAreSeveral() throws IOException {
    cli.call("run-next");
    assertThat(cli.call("status")).doesNotContain("MACHINE");
    assertThat(cli.call("status", "--json")).contains("\"machines\"", "\"alpha\"");
    cli.write("worker.yaml", "host: beta");
    cli.call("run-next");
    assertThat(cli.call("status")).contains("MACHINE", "alpha", "beta");

    cli.env.put("WORKER_DB", plain);
    cli.write(
        "workflows/w.yaml",
        "steps: [{name: say, run: 'touch held; while [ -e held ]; do sleep 0.05; done'}]");
    cli.call("enqueue", "w");
    Console ticker = new Console(dir);
    CompletableFuture<String> tick =
        CompletableFuture.supplyAsync(() -> ticker.call("run-next", "--db", plain));
    await().atMost(Duration.ofMinutes(1)).until(() -> Files.exists(dir.resolve("held")));
    String shown = cli.call("status");
    Object machines = Json.parseObject(cli.call("status", "--json")).get("machines");
    Files.delete(dir.resolve("held"));
    tick.join();
    assertThat(shown).containsPattern("beta .* 1/4 +1 ");
    assertThat(Json.write(machines))
        .contains("\"host\":\"beta\"", "\"last_tick\":", "\"parallel\":4", "\"running\":[1]");
  }
}
