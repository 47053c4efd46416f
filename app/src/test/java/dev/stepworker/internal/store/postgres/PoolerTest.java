package dev.stepworker.internal.store.postgres;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.stepworker.Worker;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.support.TestPgBouncer;
import dev.stepworker.support.TestPostgres;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** PgBouncer in transaction mode with a single session, which all its clients therefore share. */
@Timeout(120)
class PoolerTest {
  private static final String SESSION =
      """
      select concat_ws(' ', 'pid=' || pg_backend_pid(),
        (select 'prepared=' || count(*) from pg_prepared_statements),
        (select 'locks=' || count(*) from pg_locks where locktype = 'advisory' and pid = pg_backend_pid()),
        (select string_agg(name || '=' || setting, ' ') from pg_settings where name !~ '^plpgsql'))
      """;
  private static final String SETTINGS =
      """
      select concat_ws(' ', current_setting('lock_timeout'), current_setting('synchronous_commit'),
        current_setting('idle_in_transaction_session_timeout'), current_setting('enable_seqscan'),
        current_setting('transaction_isolation'), current_schema(),
        exists (select from pg_prepared_statements))
      """;

  private final String direct = TestPostgres.directDatabase("");
  private TestPgBouncer pooler;
  private String pooled;

  @TempDir Path home;

  @BeforeAll
  static void needPgBouncer() {
    assumeTrue(TestPgBouncer.isExpected(), "pgbouncer is not installed");
  }

  @BeforeEach
  void start() throws IOException {
    pooler = new TestPgBouncer(URI.create(direct).getPort(), 1);
    pooled = pooler.before(direct);
    Files.writeString(
        Files.createDirectories(home.resolve("workflows")).resolve("w.yaml"),
        "steps: [{name: a, run: 'true'}]");
  }

  @AfterEach
  void stop() throws SQLException {
    pooler.close();
    TestPostgres.drop(direct);
  }

  private void setForDatabase(String setting) throws SQLException {
    TestPostgres.ask(
        direct, "alter database " + URI.create(direct).getPath().substring(1) + " set " + setting);
  }

  private List<String> session() throws SQLException {
    return List.of(TestPostgres.ask(pooled, SESSION).split(" "));
  }

  private void runJob(Worker.Builder builder, String workflow) {
    try (Worker worker = builder.open()) {
      long id = worker.enqueue(NewJob.of(workflow));
      worker.tick();
      assertThat(worker.job(id).state()).as(worker.log(id, 0).text()).hasToString("done");
    }
  }

  @Test
  void workersLeaveThePoolsSessionAsItWas() throws SQLException {
    List<String> before = session();
    for (int i = 0; i < 3; i++) {
      runJob(Worker.builder(home).database(pooled), "w");
    }
    try (Worker worker = Worker.builder(home).database(pooled).open()) {
      assertThatThrownBy(() -> worker.enqueue(NewJob.of("w").after(999)))
          .hasMessageContaining("999");
    }
    assertThat(session()).filteredOn(part -> !before.contains(part)).isEmpty();
  }

  @Test
  void eachTransactionHasTheWorkersSettingsAndOnlyADirectOneKeepsStatements() throws SQLException {
    setForDatabase("synchronous_commit = off");
    setForDatabase("default_transaction_isolation = serializable");
    List<String> seen = new CopyOnWriteArrayList<>();
    Workflow workflow =
        Workflow.named("look")
            .step(Step.instant("a", job -> job.onCheckpoint(db -> seen.add(settings(db)))))
            .build();
    runJob(Worker.builder(home).database(direct), "w");
    TestPostgres.ask(direct, "create schema authorization current_user");
    for (String url : List.of(pooled, direct)) {
      runJob(Worker.builder(home).database(url).plugin(registry -> registry.add(workflow)), "look");
    }
    assertThat(seen)
        .containsExactly(
            "10s on 8s off read committed public f", "10s on 8s off read committed public t");
  }

  private static String settings(Connection connection) throws SQLException {
    try (Statement sql = connection.createStatement();
        ResultSet row = sql.executeQuery(SETTINGS)) {
      row.next();
      return row.getString(1);
    }
  }

  @Test
  void theSqlActionAndSourceWorkInTheDatabasesZoneAndLeaveNothing() throws Exception {
    setForDatabase("timezone = 'Pacific/Kiritimati'");
    setForDatabase("datestyle = german");
    TestPostgres.ask(direct, "create table seen (id int, zone text, day date)");
    Files.writeString(home.resolve("worker.yaml"), "databases: {shop: '" + pooled + "'}");
    Files.writeString(
        home.resolve("workflows/w.yaml"),
        """
        steps:
          - name: each
            for-each: {database: shop, sql: 'select generate_series(1, 100) as id', key: id}
            uses: sql
            with:
              database: shop
              sql: insert into seen values (:id, current_setting('timezone'), '1.2.2027') returning id
              params: {id: "${{ item.id }}"}
        """);
    List<String> before = session();
    runJob(Worker.builder(home), "w");
    runJob(Worker.builder(home), "w");
    assertThat(session()).filteredOn(part -> !before.contains(part)).isEmpty();
    assertThat(TestPostgres.ask(direct, "select concat(count(*), min(zone), min(day)) from seen"))
        .isEqualTo("200Pacific/Kiritimati2027-02-01");
  }

  @Test
  void aSearchPathWithoutASchemaIsNamed() throws SQLException {
    setForDatabase("search_path = missing");
    assertThatThrownBy(() -> runJob(Worker.builder(home).database(pooled), "w"))
        .hasMessageContaining("create schema");
  }

  @Test
  void aSchemaWithAnOddNameWorks() throws SQLException {
    String schema = "\"What? 'x'; \"\"y\"\"\"";
    TestPostgres.ask(direct, "create schema " + schema);
    setForDatabase("search_path = " + schema + ", public");
    runJob(Worker.builder(home).database(pooled), "w");
    assertThat(TestPostgres.ask(direct, "select count(*) from " + schema + ".jobs")).isEqualTo("1");
  }

  @Test
  void whatThePoolerRefusesIsNamedWithTheFix() {
    assertThatThrownBy(
            () -> runJob(Worker.builder(home).database(TestPostgres.guarded(pooled, "wrong")), "w"))
        .hasMessageContainingAll("cannot sign in", "PGPASSWORD");
    String options = pooled + "?options=-cgeqo%3Doff";
    assertThatThrownBy(() -> runJob(Worker.builder(home).database(options), "w"))
        .hasMessageContaining("alter role");
  }
}
