package dev.stepworker.internal.sources;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.Outcome;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.internal.value.Json;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.model.TickResult;
import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What SQL loops and the sql action do on every database. */
@Tag("one-database")
abstract class SqlContract extends LoopTestBase {
  Connection own;

  /** Sets {@link #own}, and gives the location of the same, empty database. */
  abstract String create() throws SQLException;

  /** A query that takes for ever. */
  abstract String endless();

  @BeforeEach
  void nameTheDatabase() throws SQLException {
    write("worker.yaml", "databases: {shop: '" + create() + "'}\n");
  }

  @AfterEach
  void disconnect() throws SQLException {
    own.close();
  }

  void exec(String... statements) throws SQLException {
    try (Statement sql = own.createStatement()) {
      for (String statement : statements) {
        sql.execute(statement);
      }
    }
  }

  long number(String query) throws SQLException {
    try (Statement sql = own.createStatement();
        ResultSet rows = sql.executeQuery(query)) {
      rows.next();
      return rows.getLong(1);
    }
  }

  /** Makes the table t with the ids 1 to {@code count}. */
  void numbers(int count) throws SQLException {
    exec(
        "create table t(id integer, note varchar(50))",
        "insert into t(id) values "
            + IntStream.rangeClosed(1, count)
                .mapToObj(n -> "(" + n + ")")
                .collect(Collectors.joining(",")));
  }

  static Source query(String sql, String... key) {
    return Source.sql("shop", sql, key);
  }

  /** The column n of each row, with a new turn, and so a stored position, after every item. */
  List<String> resumingAfterEach(String sql, String... key) {
    Set<String> waited = new HashSet<>();
    long id =
        start(
            Step.longRunning(
                    "each",
                    job -> {
                      if (waited.add(job.idempotencyKey())) {
                        return Outcome.suspend();
                      }
                      trace.add(String.valueOf(job.item().fields().get("n")));
                      return Outcome.done();
                    })
                .forEach(query(sql, key)));
    for (int i = 0; i < 50 && job(id).state() == JobState.PENDING; i++) {
      tick();
    }
    assertThat(job(id).state()).as(job(id).error()).isEqualTo(JobState.DONE);
    return List.copyOf(trace);
  }

  static List<String> upTo(int count) {
    return IntStream.rangeClosed(1, count).mapToObj(String::valueOf).toList();
  }

  JobView action(String sql, Map<String, ?> params) {
    return run(
        Step.uses("do", "sql", Map.of("database", "shop", "sql", sql, "params", params))
            .saveAs("out"));
  }

  String result(String sql, Map<String, ?> params) {
    JobView job = action(sql, params);
    assertThat(job.state()).as(job.error()).isEqualTo(JobState.DONE);
    return Json.write(job.data().get("out"));
  }

  @Test
  void rowsThatTheBodyDeletesAreAllSeen() throws SQLException {
    numbers(300);
    JobView job =
        run(
            Step.uses(
                    "each",
                    "sql",
                    Map.of(
                        "database",
                        "shop",
                        "sql",
                        "delete from t where id = :id",
                        "params",
                        Map.of("id", "${{ item.id }}")))
                .forEach(query("select id from t; -- all; of them", "id")));
    assertThat(job.progress().done()).as(job.error()).isEqualTo(300);
    assertThat(number("select count(*) from t")).isZero();
  }

  @Test
  void anotherConnectionCanWriteBetweenItems() throws SQLException {
    numbers(100);
    run(
        Step.forEach(
            "each",
            query("select id from t where note is null -- not yet", "ID"),
            (job, item) ->
                exec("update t set note = 'done' where id = " + item.fields().getLong("id"))));
    assertThat(number("select count(note) from t")).isEqualTo(100);
  }

  @Test
  void aCompositeKeyWithTiesAtPageEdgesGivesEveryRowOnce() throws SQLException {
    numbers(700);
    exec("create table u as select id / 250 as a, (id - 1) / 50 as b, id as c from t");
    assertThat(items(query("select * from u order by c desc", "a", "b", "c")))
        .map(row -> Json.parseObject(row).get("c").toString())
        .isEqualTo(upTo(700));
  }

  @Test
  void aKeyThatCannotTellRowsApartIsRefusedBeforeAnyItem() throws SQLException {
    numbers(100);
    assertThat(refusal(query("select id from t", "idd")))
        .contains("'idd' is missing", "did you mean 'id'");
    assertThat(refusal(query("select id, note from t", "id", "note")))
        .contains("'note' is null in 100 rows");
    assertThat(refusal(query("select a.id, b.id from t a join t b on a.id = b.id", "id")))
        .containsAnyOf("'id' is ambiguous", "Duplicate column name");
    exec("insert into t(id) values (99)");
    assertThat(refusal(query("select id from t", "id"))).contains("not unique", "{\"id\":99}");
  }

  /** 96 ends the second page. */
  @Test
  void aDuplicateThatAppearsLaterAtAPagesEdgeIsCaught() throws SQLException {
    assertThat(afterInserting("96")).contains("not unique", "{\"id\":96}");
    assertThat(trace).doesNotContain("{\"id\":96}");
  }

  @Test
  void aNullThatAppearsLaterIsCaught() throws SQLException {
    assertThat(afterInserting("null")).contains("'id' is null");
  }

  private String afterInserting(String id) throws SQLException {
    numbers(120);
    JobView job =
        run(
            Step.forEach(
                "each",
                query("select id from t", "id"),
                (call, item) -> {
                  if (trace.isEmpty()) {
                    exec("insert into t(id) values (" + id + ")");
                  }
                  trace.add(item.text());
                }));
    assertThat(job.state()).isEqualTo(JobState.FAILED);
    return job.error();
  }

  @Test
  void parametersAreBoundAndOnlyOutsideQuotesAndComments() throws SQLException {
    numbers(3);
    String quoted = "x'); drop table t; --";
    write("secrets.env", "NOTE=" + quoted + "\n");
    assertThat(
            result(
                "update t set note = :note where id >= :low",
                Map.of("note", "${{ secrets.NOTE }}", "low", 2)))
        .isEqualTo("2");
    String sql =
        "select id, ':a;' as \"b:c\" /* :d; it's */ from t -- :e\n"
            + " where note not like 'x' escape '\\' and note = :note and id > :low and 'x' = 'x';";
    assertThat(
            items(
                Source.sql(
                    "shop",
                    sql,
                    List.of("id"),
                    Map.of("note", "${{ secrets.NOTE }}", "low", new BigDecimal("2.5")))))
        .containsExactly("{\"id\":3,\"b:c\":\":a;\"}");
  }

  @Test
  void mistakesFailAtOnceAndSayWhatToDo() {
    assertThatThrownBy(() -> refusal(Source.sql("shops", "select 1", "id")))
        .hasMessageContainingAll("no database 'shops'", "did you mean 'shop'");
    assertThat(refusal(query("select id from missing", "id")))
        .contains("database 'shop'")
        .containsIgnoringCase("missing");
    assertThat(refusal(query("select :a as id", "id"))).contains(":a, which has no value");
    assertThat(refusal(query("select 1 as id; select 2", "id"))).contains("not 2 statements");
    assertThat(refusal(query("select 'a as id", "id"))).contains("without an end");
    assertThat(refusal(query("; -- nothing", "id"))).contains("empty");
    assertThat(action("begin; select 1; commit", Map.of()).error()).contains("remove BEGIN");
  }

  @Test
  void severalStatementsAllRunAndCommitTogether() throws SQLException {
    numbers(3);
    assertThat(
            result(
                "insert into t(id) values (:id); delete from t where id < :id;", Map.of("id", 9)))
        .isEqualTo("4");
    assertThat(result("select id, note from t; update t set note = 'a'", Map.of()))
        .isEqualTo("[{\"id\":9,\"note\":null}]");
    assertThat(action("delete from t; delete from missing", Map.of()).error())
        .containsIgnoringCase("missing");
    assertThat(number("select count(note) from t")).isOne();
    assertThat(result("select id from t where id = 0", Map.of())).isEqualTo("[]");
  }

  @Test
  void largeRowsComeInSmallPagesAndOnesOverTheLimitAreNamed() throws SQLException {
    numbers(8);
    exec("create table big(id integer, body text)");
    result("insert into big select id, :body from t", Map.of("body", "x".repeat(700_000)));
    assertThat(action("select * from big", Map.of()).error()).contains("4 MiB", "for-each");
    exec("update big set body = body || body where id = 8");
    JobView job =
        run(
            Step.forEach(
                "each",
                query("select * from big", "id"),
                (call, item) -> trace.add(String.valueOf(item.fields().get("id")))));
    assertThat(trace).isEqualTo(upTo(7));
    assertThat(job.error()).contains("{\"id\":8}", "1 MiB");
  }

  @Test
  void aTimeoutCancelsALongStatement() {
    long id =
        start(
            Step.uses("do", "sql", Map.of("database", "shop", "sql", endless()))
                .timeout(Duration.ofSeconds(2)));
    CompletableFuture<TickResult> tick = tickInBackground();
    until(
        () -> {
          clock.advance(Duration.ofMillis(20));
          return tick.isDone();
        });
    assertThat(job(id).error()).containsPattern("time(d )?out");
  }
}
