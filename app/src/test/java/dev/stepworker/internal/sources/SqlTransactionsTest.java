package dev.stepworker.internal.sources;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.Step;
import dev.stepworker.internal.value.Json;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.support.TestPostgres;
import java.sql.SQLException;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Statements that do nothing or fail inside the transaction of an sql action. */
@Tag("one-database")
class SqlTransactionsTest extends LoopTestBase {
  private String postgres;

  private void sqlite() {
    write("shop.db", "");
    write("worker.yaml", "databases: {shop: shop.db}");
    fill();
  }

  private void postgres() {
    postgres = TestPostgres.freshDatabase();
    write("worker.yaml", "databases: {shop: '" + postgres + "'}");
    fill();
  }

  @AfterEach
  void dropPostgres() throws SQLException {
    if (postgres != null) {
      TestPostgres.drop(postgres);
    }
  }

  private void fill() {
    result(
        """
        create table carts(id integer primary key);
        create table lines(cart integer references carts on delete cascade);
        insert into carts values (1), (2);
        insert into lines values (1), (2)
        """);
  }

  private static Step sql(String name, String sql) {
    return Step.uses(name, "sql", Map.of("database", "shop", "sql", sql)).saveAs("out");
  }

  private String result(String sql) {
    JobView job = run(sql("do", sql));
    assertThat(job.state()).as(job.error()).isEqualTo(JobState.DONE);
    return Json.write(job.data().get("out"));
  }

  private void assertLines(int count) {
    assertThat(result("select count(*) as n from lines")).isEqualTo("[{\"n\":" + count + "}]");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "pragma foreign_keys=on",
        "/* first */ PRAGMA main.foreign_keys = 'ON'",
        "pragma cache_size=100; pragma foreign_keys(1); pragma synchronous=off",
        "pragma journal_mode=wal; pragma foreign_keys=1; pragma defer_foreign_keys=on"
      })
  void aLeadingPragmaTakesEffect(String pragmas) {
    sqlite();
    result(pragmas + "; delete from carts where id = 1");
    assertLines(1);
  }

  @Test
  void theStatementsAfterAPragmaStillCommitTogether() {
    sqlite();
    assertThat(
            run(sql(
                    "do",
                    "pragma foreign_keys=on; delete from carts; insert into lines values (9)"))
                .error())
        .contains("FOREIGN KEY");
    assertLines(2);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "pragma foreign_keys=on; delete from carts where id = 1",
        "pragma foreign_keys=off; delete from lines where cart = 1; pragma foreign_keys=on",
        "delete from lines where cart = 1; pragma foreign_keys=on"
      })
  void foreignKeysOfOneCallDoNotReachTheNextStep(String first) {
    sqlite();
    run(sql("with", first), sql("without", "delete from carts where id = 2"));
    assertLines(1);
  }

  @Test
  void aPragmaInAStepOfItsOwnHoldsForTheTurn() {
    sqlite();
    run(sql("on", "pragma foreign_keys=on"), sql("delete", "delete from carts"));
    assertLines(0);
  }

  @Test
  void aPragmaInTheMiddleIsRefusedUnlessItChangesNothing() {
    sqlite();
    assertThat(
            run(sql("do", "delete from lines; pragma foreign_keys=on; delete from carts")).error())
        .contains("'pragma foreign_keys=on'", "move it to the start");
    assertLines(2);
    assertThat(result("select 1 as a; pragma foreign_keys=off; delete from carts"))
        .isEqualTo("[{\"a\":1}]");
  }

  @Test
  void upkeepOnSqliteRunsAfterTheCommit() {
    sqlite();
    assertThat(result("delete from lines; vacuum")).isEqualTo("2");
    assertThat(result("delete from carts; pragma journal_mode=wal")).contains("wal");
    assertThat(result("insert into carts values (3); pragma wal_checkpoint(truncate)"))
        .contains("\"busy\":0");
    result("attach ':memory:' as old; create table old.c as select * from carts; detach old");
  }

  @Test
  void upkeepOnPostgresRunsOutsideTheTransaction() {
    postgres();
    assertThat(result("delete from carts where id = 1; vacuum analyze carts; vacuum lines"))
        .isEqualTo("1");
    result("set lock_timeout = '9s'; create unique index concurrently one on lines(cart)");
    result("reindex index concurrently one; drop index concurrently one; delete from carts");
    assertLines(0);
  }

  @Test
  void aFailureAfterTheCommitSaysThatTheRestIsCommitted() {
    postgres();
    assertThat(run(sql("do", "delete from lines; vacuum missing")).error())
        .contains("missing", "before it are committed");
    assertLines(0);
  }

  @Test
  void whatPostgresRefusesInATransactionGetsAdvice() {
    postgres();
    result("create type mood as enum ('sad')");
    for (String sql :
        new String[] {
          "delete from lines; vacuum; delete from carts",
          "delete from lines; do $$ begin commit; end $$",
          "alter type mood add value 'ok'; select 'ok'::mood"
        }) {
      assertThat(run(sql("do", sql)).error()).contains("a step of its own");
    }
    assertLines(2);
  }
}
