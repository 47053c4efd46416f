package dev.stepworker.internal.store.postgres;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.Worker;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.UnavailableException;
import dev.stepworker.support.TestPostgres;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The worker in databases that are not new, plain and writable. */
class PostgresDatabaseTest {
  private static final String SCHEMAS =
      "select string_agg(schemaname, ',' order by schemaname) from pg_tables where tablename ="
          + " 'jobs'";

  private final List<String> made = new ArrayList<>();

  @TempDir Path home;

  @BeforeEach
  void define() throws IOException {
    Files.writeString(
        Files.createDirectories(home.resolve("workflows")).resolve("w.yaml"),
        "steps: [{name: a, run: 'echo ✓'}]");
  }

  @AfterEach
  void drop() throws SQLException {
    for (String url : made) {
      TestPostgres.drop(url);
    }
  }

  private String database(String options) {
    made.add(TestPostgres.directDatabase(options));
    return made.get(made.size() - 1);
  }

  private String encoded(String encoding) {
    return database("encoding '" + encoding + "' locale 'C' template template0");
  }

  private Worker open(String url) {
    return Worker.builder(home).database(url).open();
  }

  private long enqueue(String url) {
    try (Worker worker = open(url)) {
      return worker.enqueue(NewJob.of("w"));
    }
  }

  private void assertRuns(String url, long id) {
    try (Worker worker = open(url)) {
      worker.tick();
      assertThat(worker.job(id).state()).hasToString("done");
      assertThat(worker.log(id, 0).text()).contains("✓");
    }
  }

  @Test
  void theTablesAreFoundAlongTheSearchPath() throws SQLException {
    String url = database("");
    long id = enqueue(url);
    TestPostgres.ask(url, "create schema authorization current_user");
    assertRuns(url, id);
    assertThat(TestPostgres.ask(url, SCHEMAS)).isEqualTo("public");
  }

  @Test
  void aTableThatAppearsEarlierInThePathHidesNoneOfTheWorkers() throws SQLException {
    String url = database("");
    try (Worker worker = open(url)) {
      long id = worker.enqueue(NewJob.of("w"));
      TestPostgres.ask(url, "create schema authorization current_user create table jobs (x int)");
      worker.tick();
      assertThat(worker.job(id).state()).hasToString("done");
    }
  }

  @Test
  void aSchemaOfItsOwnKeepsTheWorkerApartFromTheUsersTables() throws SQLException {
    String url = database("");
    TestPostgres.ask(url, "create table events (x int); create table jobs (x int)");
    String own = url + "?options=-csearch_path%3Dstepworker";
    assertThatThrownBy(() -> enqueue(own)).hasMessageContaining("create schema");
    TestPostgres.ask(url, "create schema stepworker; create schema \"Odd, one\"");
    assertRuns(own, enqueue(own));
    String odd = url + "?options=-csearch_path%3D%22Odd,%5C%20one%22,public";
    assertRuns(odd, enqueue(odd));
    assertThat(TestPostgres.ask(url, SCHEMAS)).isEqualTo("Odd, one,public,stepworker");
  }

  @Test
  void aDatabaseThatCannotStoreEveryCharacterIsRefusedUntouched() throws SQLException {
    String url = encoded("LATIN1");
    assertThatThrownBy(() -> enqueue(url))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("LATIN1", "createdb --encoding UTF8")
        .hasMessageNotContaining("pg_dump");
    assertThat(TestPostgres.ask(url, SCHEMAS)).isNull();
  }

  @Test
  void theOwnerOfSuchADatabaseWithJobsIsToldHowToCopyThem() throws SQLException {
    String url = encoded("LATIN1");
    TestPostgres.ask(url, "create table stepworker as select 1 as format_version, 'a' as identity");
    assertThatThrownBy(() -> enqueue(url)).hasMessageContainingAll("LATIN1", "pg_dump");
  }

  @Test
  void sqlAsciiStoresEveryCharacterAndSoWorks() {
    String url = encoded("SQL_ASCII");
    assertRuns(url, enqueue(url));
  }

  @Test
  void aReadOnlyDatabaseIsNotCalledBusy() throws SQLException {
    String url = database("");
    enqueue(url);
    String readOnly = url + "?options=-cdefault_transaction_read_only%3Don";
    assertThatThrownBy(() -> enqueue(readOnly))
        .isInstanceOf(UnavailableException.class)
        .hasMessageContaining("default_transaction_read_only")
        .hasMessageNotContaining("busy");
  }

  @Test
  void aStandbyIsNamedAndCanBePassedOver(@TempDir Path data) throws Exception {
    EmbeddedPostgres.Builder builder =
        TestPostgres.builder().setDataDirectory(data).setCleanDataDirectory(false);
    try (EmbeddedPostgres first = builder.start()) {
      enqueue("postgres://postgres@127.0.0.1:" + first.getPort() + "/postgres");
    }
    Files.createFile(data.resolve("standby.signal"));
    try (EmbeddedPostgres standby = builder.start()) {
      String url = "postgres://postgres@127.0.0.1:" + standby.getPort() + "/postgres";
      try (Worker worker = open(url)) {
        assertThat(worker.job(1).state()).hasToString("pending");
        assertThatThrownBy(worker::tick)
            .isInstanceOf(UnavailableException.class)
            .hasMessageContainingAll("standby", "target_session_attrs=read-write")
            .hasMessageNotContaining("busy");
      }
      String both =
          url.replace("@", "@127.0.0.1:" + URI.create(database("")).getPort() + ",")
              + "?target_session_attrs=";
      String query = "select pg_is_in_recovery()";
      PsqlComparison.of(home, both + "prefer-standby").bothAnswer(query, "t");
      PsqlComparison.of(home, both + "read-only").bothAnswer(query, "t");
      PsqlComparison.of(home, both + "read-write").bothAnswer(query, "f");
      PsqlComparison.of(home, url + "?target_session_attrs=primary").bothRefuse("standby");
    }
  }

  private static String keywords(String url) {
    URI uri = URI.create(url);
    return "host=127.0.0.1 port=%d dbname=%s user=guarded password=%s"
        .formatted(uri.getPort(), uri.getPath().substring(1), TestPostgres.PASSWORD);
  }

  @Test
  void keywordsNameAServerAndNeverAFile() throws Exception {
    String url = database("");
    Files.writeString(
        home.resolve("worker.yaml"),
        "database: %1$s\ndatabases:\n  own: %1$s\n".formatted(keywords(url)));
    Files.writeString(
        home.resolve("workflows/w.yaml"),
        """
        steps:
          - {name: a, run: 'echo "$WORKER_DB"'}
          - {name: b, uses: sql, with: {database: own, sql: create table made (x int)}}
        """);
    try (Worker worker = Worker.builder(home).open()) {
      long id = worker.enqueue(NewJob.of("w"));
      worker.tick();
      assertThat(worker.log(id, 0).text()).contains("password=***");
    }
    assertThat(TestPostgres.ask(url, "select count(*) from made")).isEqualTo("0");
    assertThat(home).isDirectoryNotContaining("glob:**host=*");
  }

  @Test
  void aFileThatIsNamedLikeKeywordsIsNotLeftBehindInSilence() throws IOException {
    String keywords = "host=127.0.0.1 port=1 password=hunter2";
    Files.createFile(home.resolve(keywords));
    Files.writeString(home.resolve("worker.yaml"), "database: " + keywords);
    assertThatThrownBy(
            () -> {
              try (Worker worker = Worker.builder(home).open()) {
                worker.enqueue(NewJob.of("w"));
              }
            })
        .hasMessageContaining("SQLite file")
        .hasMessageNotContaining("hunter2");
  }
}
