package dev.stepworker.internal.sources;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.Step;
import dev.stepworker.internal.value.Json;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.support.TestPostgres;
import java.net.URLEncoder;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;

class PostgresSourceTest extends SqlContract {
  private String url;

  @Override
  String create() throws SQLException {
    url = TestPostgres.freshDatabase();
    own = TestPostgres.connect(url);
    return url;
  }

  @Override
  String endless() {
    return "select pg_sleep(1000)";
  }

  @Test
  void microsecondsAndUuidsWithTiesGiveEveryRowOnce() throws SQLException {
    exec(
        "create table t as select timestamptz '2027-03-28 00:59:59.999995Z' + (n / 70) * interval"
            + " '1 microsecond' as at, md5(n::text)::uuid as id, n from generate_series(1, 700) n");
    assertThat(items(query("select * from t", "at", "id")))
        .map(row -> Json.parseObject(row).get("n").toString())
        .containsExactlyInAnyOrderElementsOf(upTo(700));
  }

  @Test
  void keysOfEveryKindSurviveTheStoredPosition() throws SQLException {
    exec("create type mood as enum ('sad', 'ok', 'happy')");
    Map.of(
            "timestamp", "'-infinity', '2027-03-28 02:30:00.000001', '2027-03-28 02:30:00.000002'",
            "timestamptz", "'0044-03-15 12:00Z BC', '2027-01-01 00:00:00.000001+05:30', 'infinity'",
            "numeric", "'0.1000000000000000000001', '0.1000000000000000000002', 'NaN'",
            "real", "'0.1', '0.10000001', '0.7'",
            "bytea", "'', '\\x00', '\\xff'",
            "mood", "'sad', 'ok', 'happy'",
            "money", "'1', '1000', '1000.01'",
            "text collate \"und-x-icu\"", "'a', 'B', 'c'")
        .forEach(
            (type, values) ->
                assertThat(
                        resumingAfterEach(
                            "select k::"
                                + type
                                + " as k, n from unnest(array["
                                + values
                                + "]) with ordinality u(k, n)",
                            "k"))
                    .as(type)
                    .isEqualTo(upTo(3)));
  }

  @Test
  void valuesArePlain() {
    assertThat(
            result(
                    """
                    select 1.10 as a, 12345678901234567890 as b, timestamptz '2027-01-01 01:00:00.000001+01' as c,
                      timestamp '2027-01-01 01:00' as d, date '2027-01-01' as e, time '09:00' as f, '\\x00ff'::bytea as g,
                      '{"x": [1.10]}'::jsonb as h, array[[1, null], [3, 4]] as i, true as j, 0.1::real as k, 'NaN'::numeric as l,
                      'infinity'::date as m, interval '1 day' as n, array[timestamptz '2027-01-01Z'] as o
                    """,
                    Map.of())
                .replace('"', '\''))
        .isEqualTo(
            "[{'a':1.10,'b':12345678901234567890,'c':'2027-01-01T00:00:00.000001Z','d':'2027-01-01T01:00:00','e':'2027-01-01','f':'09:00:00','g':'AP8=','h':{'x':[1.10]},'i':[[1,null],[3,4]],'j':true,'k':0.1,'l':'NaN','m':'infinity','n':'1"
                + " day','o':['2027-01-01T00:00:00Z']}]");
  }

  @Test
  void castsDollarQuotesAndOperatorsAreNotParameters() {
    assertThat(
            result(
                "do $x$ begin perform ':a'; perform 1; end $x$; select :j::jsonb ? 'a' as a,"
                    + " $$:b;$$ as b, E'\\':c' as c, date '2027-01-02' > :day as d /* /* :e */ ;"
                    + " */",
                Map.of("j", Map.of("a", 1), "day", "2027-01-01")))
        .isEqualTo("[{\"a\":true,\"b\":\":b;\",\"c\":\"':c\",\"d\":true}]");
    assertThat(result("vacuum", Map.of())).isEqualTo("0");
  }

  @Test
  void aCancelledStatementEndsOnTheServerToo() {
    aTimeoutCancelsALongStatement();
    until(
        () ->
            number(
                    "select count(*) from pg_stat_activity where datname = current_database() and"
                        + " wait_event = 'PgSleep'")
                == 0);
  }

  @Test
  void aLostConnectionCostsAnAttemptAndNoRow() throws SQLException {
    numbers(50);
    long id =
        start(
            Step.forEach(
                "each",
                query("select id from t", "id"),
                (job, item) -> {
                  if (trace.isEmpty()) {
                    exec(
                        "select pg_terminate_backend(pid, 10000) from pg_stat_activity where"
                            + " datname = current_database() and pid <> pg_backend_pid() and"
                            + " backend_type = 'client backend'");
                  }
                  trace.add(String.valueOf(item.fields().get("id")));
                }));
    tick();
    clock.advance(Duration.ofMinutes(2));
    assertThat(job(finish(id)).state()).isEqualTo(JobState.DONE);
    assertThat(trace).isEqualTo(upTo(50));
  }

  @Test
  void thePasswordComesFromTheUrlOrTheSecretsAndNeverShows() {
    String user = "//" + TestPostgres.GUARDED_USER;
    write(
        "worker.yaml",
        "databases: {shop: '" + url.replace("//postgres", user + ":wrong-one") + "'}\n");
    JobView refused = action("select 1", Map.of());
    assertThat(refused.error())
        .contains("cannot connect to database 'shop'", "password authentication failed")
        .doesNotContain("wrong-one");
    assertThat(refused.state()).isEqualTo(JobState.PENDING);
    write(
        "worker.yaml",
        "databases: {shop: '"
            + url.replace(
                "//postgres", user + ":" + URLEncoder.encode(TestPostgres.PASSWORD, UTF_8))
            + "'}\n");
    assertThat(action("select :p::int", Map.of("p", TestPostgres.PASSWORD)).error())
        .contains("integer: \"***\"");
    write("worker.yaml", "databases: {shop: '" + url.replace("//postgres", user) + "'}\n");
    write("secrets.env", "PGPASSWORD=" + TestPostgres.PASSWORD + "\n");
    assertThat(result("select current_user as u", Map.of())).contains(TestPostgres.GUARDED_USER);
  }
}
