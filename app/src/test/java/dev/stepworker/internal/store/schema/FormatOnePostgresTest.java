package dev.stepworker.internal.store.schema;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.Worker;
import dev.stepworker.model.JobFilter;
import dev.stepworker.support.TestPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class FormatOnePostgresTest extends FormatOneContract {
  private static final String SCHEMA =
      """
      select string_agg(line, E'\\n' order by line) from (
        select concat_ws(' ', table_name, column_name, data_type, column_default, is_nullable) as line
          from information_schema.columns where table_schema = 'public'
        union all select indexdef from pg_indexes where schemaname = 'public'
        union all select pg_get_triggerdef(oid) from pg_trigger where not tgisinternal) as lines
      where line not like '%record\\_counter%'
      """;

  @Override
  protected boolean usesPostgres() {
    return true;
  }

  @BeforeEach
  void restoreTheDatabase() throws IOException, SQLException {
    Files.delete(home.resolve("state/worker.db"));
    FormatOneHome.restoreInto(databaseUrl());
  }

  @Test
  void itsSchemaBecomesThatOfANewDatabase() throws SQLException {
    String url = TestPostgres.freshDatabase();
    try (Worker fresh = Worker.builder(home.resolve("other")).database(url).open()) {
      fresh.status(JobFilter.all(), 0);
    }
    try (Connection connection = TestPostgres.connect(url);
        Statement sql = connection.createStatement();
        ResultSet fresh = sql.executeQuery(SCHEMA)) {
      fresh.next();
      assertThat(column(SCHEMA).get(0)).contains("skip_older_claims").isEqualTo(fresh.getString(1));
    }
  }
}
