package dev.stepworker.internal.store.schema;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.WorkerException;
import dev.stepworker.support.EngineTestBase;
import dev.stepworker.support.TestPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SchemaTest extends EngineTestBase {
  @Override
  protected boolean startsMigrated() {
    return false;
  }

  @ParameterizedTest
  @ValueSource(strings = {"events", "rules", "schedules", "large_texts", "jobs_key"})
  void anyNameThatAnotherProgramHasIsRefused(String name) throws Exception {
    Files.createDirectories(home.resolve("state"));
    withoutTheWorker("create table " + name + " (mine integer)");

    assertThatThrownBy(this::tick)
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("another program's table '" + name + "'", "of its own");
  }

  @Test
  void anUpgradeThatNeedsSuchANameChangesNothing() throws Exception {
    useFormatOne();
    withoutTheWorker("create table large_texts (mine integer)");

    assertThatThrownBy(this::tick).hasMessageContainingAll("'large_texts'", "rename");

    assertThat(withoutTheWorker("select format_version from stepworker")).isEqualTo("1");
    withoutTheWorker("alter table large_texts rename to mine");
    assertThat(position(1)).isEqualTo("done");
  }

  @Test
  void olderReleasesAreShutOutOnlyOnceTheyHaveNoJob() throws Exception {
    useFormatOne();
    write("mended", "");
    assertThat(position(10)).isEqualTo("running each");
    assertThat(column("select format_version from stepworker")).containsExactly("1");

    tick();
    open().job(10);

    assertThat(column("select format_version from stepworker"))
        .containsExactly("" + Schema.VERSION);
  }

  @Test
  void aProcessThatStaysUpWritesNothingOnceANewerReleaseHasUpgraded() throws SQLException {
    define("w", traced("a"));
    long id = enqueue("w");
    sql("update stepworker set format_version = 999, tables_version = 999");

    assertThatThrownBy(this::tick)
        .isInstanceOf(WorkerException.class)
        .hasMessageContainingAll("format version 999", "restart");
    assertThatThrownBy(() -> enqueue("w")).hasMessageContaining("format version 999");

    assertThat(trace).isEmpty();
    assertThat(withoutTheWorker("select max(id) from jobs")).isEqualTo("" + id);
  }

  private void useFormatOne() throws IOException, SQLException {
    FormatOneHome.copyTo(home);
    if (usesPostgres()) {
      Files.delete(home.resolve("state/worker.db"));
      FormatOneHome.restoreInto(databaseUrl());
    }
  }

  /** Runs a statement without opening the worker, and gives its first value if it has one. */
  private String withoutTheWorker(String statement) throws SQLException {
    try (Connection connection =
            usesPostgres()
                ? TestPostgres.connect(databaseUrl())
                : DriverManager.getConnection("jdbc:sqlite:" + databaseUrl());
        Statement sql = connection.createStatement()) {
      ResultSet rows = sql.execute(statement) ? sql.getResultSet() : null;
      return rows != null && rows.next() ? rows.getString(1) : "";
    }
  }
}
