package dev.stepworker.internal.store.sqlite;

import static dev.stepworker.internal.store.sql.Columns.NUMBER;
import static dev.stepworker.internal.store.sql.Columns.TEXT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.store.ManagedConnection;
import dev.stepworker.internal.store.schema.FormatOneHome;
import dev.stepworker.internal.store.schema.LossCheck;
import dev.stepworker.internal.store.schema.Schema;
import dev.stepworker.internal.store.sql.Migration;
import dev.stepworker.internal.store.sql.Sql;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A later format rebuilds {@code jobs}, the table that most others refer to. */
class SqliteRebuildTest {
  private static final int NEXT = Schema.VERSION + 1;
  private static final String TABLES = "select name from sqlite_schema where type = 'table'";

  @TempDir Path home;
  private Sqlite dialect;

  @BeforeEach
  void copyTheHome() throws IOException {
    FormatOneHome.copyTo(home);
    dialect = new Sqlite(home.resolve("state/worker.db"), home.resolve("cache"), false);
    current(sql -> sql.execute("update jobs set owner = null, state = 'pending' where id = 10"));
  }

  @Test
  void everyTableKeepsItsRows() {
    Map<String, Long> before = current(SqliteRebuildTest::countRows);
    assertThat(List.of("logs", "item_pages", "failed_items", "dependencies", "waits", "job_tags"))
        .allMatch(table -> before.get(table) > 0);

    assertThat(after(rebuild("1 = 1"), SqliteRebuildTest::countRows)).isEqualTo(before);
  }

  @Test
  void foreignKeysAreOnAgainAfterwards() {
    long logs =
        after(
            rebuild("1 = 1"),
            sql -> {
              sql.execute("delete from jobs");
              return sql.createQuery("select count(*) from logs").map(NUMBER).one();
            });
    assertThat(logs).isZero();
  }

  @Test
  void idsOfDeletedJobsDoNotComeBack() {
    current(sql -> sql.execute("delete from jobs where id > 8"));

    long last =
        after(
            rebuild("1 = 1"),
            sql ->
                sql.createQuery("select seq from sqlite_sequence where name = 'jobs'")
                    .map(NUMBER)
                    .findFirst()
                    .orElse(0L));

    assertThat(last).isEqualTo(10);
  }

  @Test
  void oneThatLosesAJobIsUndone() {
    Map<String, Long> before = current(SqliteRebuildTest::countRows);

    assertThatThrownBy(() -> after(rebuild("id <> 4"), sql -> true))
        .isInstanceOf(WorkerException.class)
        .hasMessageContaining("left as it was");

    assertThat(current(SqliteRebuildTest::countRows)).isEqualTo(before);
  }

  private Migration rebuild(String keptJobs) {
    String table =
        current(sql -> texts(sql, "select sql from sqlite_schema where name = 'jobs'")).get(0);
    String columns =
        current(sql -> String.join(", ", texts(sql, "select name from pragma_table_info('jobs')")));
    return new Migration(
        List.of(
            table.replaceFirst("jobs", "new_jobs"),
            "insert into new_jobs (%1$s) select %1$s from jobs where %2$s"
                .formatted(columns, keptJobs),
            "drop table jobs",
            "alter table new_jobs rename to jobs"));
  }

  private <T> T current(Function<Sql, T> work) {
    return with(new Schema(dialect), work);
  }

  private <T> T after(Migration migration, Function<Sql, T> work) {
    return with(
        new Schema(dialect, NEXT, to -> to == NEXT ? migration : Migration.to(to, dialect)), work);
  }

  private <T> T with(Schema schema, Function<Sql, T> work) {
    ManagedConnection connection =
        new ManagedConnection(
            dialect,
            schema,
            new LossCheck(dialect, dialect.name(), Path.of(dialect.name()).getParent()),
            sql -> {});
    try {
      return connection.transact(true, tx -> work.apply(tx.sql()));
    } finally {
      connection.close();
    }
  }

  private static Map<String, Long> countRows(Sql sql) {
    Map<String, Long> counts = new TreeMap<>();
    texts(sql, TABLES)
        .forEach(
            name ->
                counts.put(
                    name, sql.createQuery("select count(*) from " + name).map(NUMBER).one()));
    return counts;
  }

  private static List<String> texts(Sql sql, String query) {
    return sql.createQuery(query).map(TEXT).list();
  }
}
