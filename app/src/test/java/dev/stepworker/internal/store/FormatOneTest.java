package dev.stepworker.internal.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.Worker;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.RecordFilter;
import dev.stepworker.internal.config.PrivateFiles;
import dev.stepworker.internal.value.Json;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.model.Progress;
import dev.stepworker.support.EngineTestBase;
import dev.stepworker.support.TestPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FormatOneTest extends FormatOneContract {
  private static final String SCHEMA =
      "select name || ': ' || coalesce(sql, '') from sqlite_schema where tbl_name not like"
          + " 'record%' order by name";

  @Test
  void itCarriesOnAfterAMoveToPostgres() {
    String url = TestPostgres.freshDatabase();
    worker().moveTo(url);
    assertCarriesOn(builder().database(url));
  }

  @Test
  void itsSchemaBecomesThatOfANewDatabase() throws SQLException, IOException {
    List<String> migrated = column(SCHEMA);
    worker().close();
    PrivateFiles.delete(home.resolve("state"));
    write("mended", "");
    assertThat(column(SCHEMA)).isNotEmpty().isEqualTo(migrated);
  }
}
