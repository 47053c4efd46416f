package dev.stepworker.cli.run;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.cli.Console;
import dev.stepworker.support.TestPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Cron mails every line, so ticks tell once of what stops them all. */
class LastingFailuresTest {
  @TempDir Path home;

  @Test
  void anOutageIsToldOnceAndSoIsItsEnd() throws SQLException {
    Console cli = new Console(home);
    String url = TestPostgres.freshDatabase();
    cli.env.put("WORKER_DB", url);
    cli.call("run-next");
    allowConnections(url, false);
    assertThat(cli.expect(69, "run-next").err()).contains("cannot reach").hasLineCount(1);
    assertThat(cli.expect(69, "run-next").err()).isEmpty();
    assertThat(cli.expect(69, "run-next", "--verbose").err()).hasLineCount(1);
    allowConnections(url, true);
    assertThat(cli.expect(0, "run-next").err()).contains("available again").hasLineCount(1);
    assertThat(cli.expect(0, "run-next").err()).isEmpty();
    allowConnections(url, false);
    assertThat(cli.expect(69, "run-next", "--verbose").err()).hasLineCount(1);
  }

  @Test
  void aDamagedDatabaseIsToldOnceAndAgainIfItComesBack() throws IOException {
    Console cli = new Console(home);
    cli.call("run-next");
    Path file = home.resolve("state/worker.db");
    byte[] sound = Files.readAllBytes(file);
    for (int round = 0; round < 2; round++) {
      Files.writeString(file, "not a database");
      assertThat(cli.expect(1, "run-next").err()).contains("is damaged");
      assertThat(cli.expect(1, "run-next").err()).isEmpty();
      assertThat(cli.expect(1, "run-next", "--verbose").err()).contains("is damaged");
      Files.write(file, sound);
      cli.call("run-next");
    }
  }

  private static void allowConnections(String url, boolean allow) throws SQLException {
    int name = url.lastIndexOf('/') + 1;
    try (Connection connection = TestPostgres.connect(url.substring(0, name) + "postgres");
        Statement sql = connection.createStatement()) {
      sql.execute("alter database " + url.substring(name) + " allow_connections " + allow);
    }
  }
}
