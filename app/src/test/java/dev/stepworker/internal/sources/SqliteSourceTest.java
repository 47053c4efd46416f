package dev.stepworker.internal.sources;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.Worker;
import dev.stepworker.api.Step;
import dev.stepworker.model.JobView;
import dev.stepworker.model.Problem;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class SqliteSourceTest extends SqlContract {
  @Override
  String create() throws SQLException {
    own = DriverManager.getConnection("jdbc:sqlite:" + home.resolve("shop.db"));
    exec("pragma synchronous = off", "create table first(a)");
    return "shop.db";
  }

  @Override
  String endless() {
    return "with recursive n(i) as (select 1 union all select i + 1 from n) select count(*) from n";
  }

  @Test
  void keysOfMixedTypesSurviveTheStoredPosition() throws SQLException {
    exec(
        "create table t(k, n)",
        "insert into t values (-9e999, 1), (0.3, 2), (0.1 + 0.2, 3), (2, 4), (9007199254740992.0,"
            + " 5), (9007199254740993, 6), ('', 7), ('10', 8), ('9', 9), ('a' || char(0) || 'b',"
            + " 10), (x'', 11), (x'00', 12), (x'ff', 13)");
    assertThat(resumingAfterEach("select * from t", "k")).isEqualTo(upTo(13));
  }

  @Test
  void aKeyFollowsItsCollation() throws SQLException {
    exec(
        "create table t(k text collate nocase, n)",
        "insert into t values ('a', 1), ('B', 2), ('c', 3)");
    assertThat(resumingAfterEach("select * from t", "k")).isEqualTo(upTo(3));
    exec("insert into t values ('C', 4)");
    assertThat(refusal(query("select * from t", "k"))).contains("not unique");
  }

  @Test
  void keysThatBecomeEqualUnderTheirCollationAreCaught() throws SQLException {
    numbers(60);
    exec("create table u(k text collate nocase)", "insert into u select 'a' || (100 + id) from t");
    JobView job =
        run(
            Step.forEach(
                "each",
                query("select k from u", "k"),
                (call, item) ->
                    exec("insert into u select 'A150' where (select count(*) from u) = 60")));
    assertThat(job.error()).contains("not unique");
  }

  @Test
  void aKeyThatIsNotUtf8IsRefused() {
    assertThat(refusal(query("select cast(x'61e9' as text) as k", "k")))
        .contains("not valid UTF-8");
  }

  @Test
  void valuesArePlain() {
    assertThat(
            result(
                "select 9007199254740993 as a, 1.5 as b, x'00ff' as c, '007' as d, :e as e, :f as"
                    + " [f:g]",
                Map.of("e", List.of(1), "f", true)))
        .isEqualTo(
            "[{\"a\":9007199254740993,\"b\":1.5,\"c\":\"AP8=\",\"d\":\"007\",\"e\":\"[1]\",\"f:g\":1}]");
  }

  @Test
  void aTriggersBodyIsOneStatement() throws SQLException {
    assertThat(
            result(
                "create table t(id); create trigger twice after insert on t begin insert into first"
                    + " values (case when 1 then 1 end); insert into first values (2); end; insert"
                    + " into t values (1); create table u(a)",
                Map.of()))
        .isEqualTo("1");
    assertThat(number("select count(*) from first")).isEqualTo(2);
    assertThat(result("vacuum", Map.of())).isEqualTo("0");
  }

  @Test
  void aMissingFileIsNotCreated() {
    write("worker.yaml", "databases: {shop: other.db}\n");
    assertThat(refusal(query("select 1 as id", "id")))
        .contains("there is no database file " + home + "/other.db");
    assertThat(home.resolve("other.db")).doesNotExist();
  }

  @Test
  void aKeyThatWasEditedMidwayIsRefused() throws SQLException {
    numbers(3);
    write(
        "workflows/edited.yaml",
        "steps: [{name: each, for-each: {sql: 'select id, -id as n from t', database: shop, key:"
            + " id}, run: 'test $ITEM_ID = 1 || exit 75'}]");
    long id = finish(enqueue("edited"));
    write(
        "workflows/edited.yaml",
        "steps: [{name: each, for-each: {sql: 'select id, -id as n from t', database: shop, key:"
            + " n}, run: 'true'}]");
    assertThat(job(finish(id)).error()).contains("key has changed");
  }

  @Test
  void checkNamesWrongLocationsWithoutTheirPasswords() {
    write(
        "worker.yaml",
        "databases:\n"
            + "  a: mysql://u:hunter2@localhost/d\n"
            + "  b: postgres://u:hunter2/x@localhost/d\n");
    assertThat(Worker.checkFiles(home))
        .map(Problem::toString)
        .hasSize(2)
        .noneMatch(line -> line.contains("hunter2"));
  }
}
