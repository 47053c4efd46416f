package dev.stepworker.internal.store.schema;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.internal.config.PrivateFiles;
import dev.stepworker.support.TestPostgres;
import java.io.IOException;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.Test;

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
