package dev.stepworker.internal.sources;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Map;
import org.junit.jupiter.api.Test;

class OtherDriverTest extends SqlContract {
  @Override
  String create() throws SQLException {
    String url = "jdbc:h2:mem:" + home.getFileName() + ";USER=me;PASSWORD=hunter2";
    own = DriverManager.getConnection(url);
    return url;
  }

  @Override
  String endless() {
    return "select sum(mod(x, 7)) from system_range(1, 1000000000000)";
  }

  @Test
  void keysOfEveryKindSurviveTheStoredPosition() {
    Map.of(
            "timestamp(9)", "'2027-03-28 02:30:00.000000001'), (2, '2027-03-28 02:30:00.000000002'",
            "timestamp(9) with time zone",
                "'2027-01-01 05:00:00+05:30'), (2, '2027-01-01 00:00:00.000001Z'",
            "numeric(30, 25)", "'0.1000000000000000000001'), (2, '0.1000000000000000000002'",
            "real", "'0.1'), (2, '0.7'",
            "uuid",
                "'00000000-0000-0000-0000-000000000001'), (2,"
                    + " 'ff000000-0000-0000-0000-000000000000'",
            "varbinary", "x'00'), (2, x'ff'")
        .forEach(
            (type, values) ->
                assertThat(
                        resumingAfterEach(
                            "select n, cast(v as "
                                + type
                                + ") as k from (values (1, "
                                + values
                                + ")) u(n, v)",
                            "k"))
                    .as(type)
                    .isEqualTo(upTo(2)));
  }

  @Test
  void aMissingDriverIsNamedWithoutThePassword() {
    write("worker.yaml", "databases: {shop: 'jdbc:other://localhost/d?password=hunter2'}\n");
    assertThat(refusal(query("select 1", "id")))
        .contains("'jdbc:other:'", "plugins/")
        .doesNotContain("hunter2");
  }
}
