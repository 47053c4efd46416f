package dev.stepworker.internal.store.sql;

import static org.assertj.core.api.Assertions.assertThat;

import org.jdbi.v3.core.statement.ColonPrefixSqlParser;
import org.jdbi.v3.core.statement.ParsedSql;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NamedParameterParserTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "select 1",
        "select :a",
        "update jobs set due_at = :due_at where id in (:p0,:p10) and due_at < :due_at",
        "select :flag::integer::boolean, now()::text",
        "select ':no', 'it''s :no', '', :yes",
        "select \"a:no\", \"b\"\":no'\" from t where x = :yes",
        "select 1 /* it's :no */ - :yes / 2 -- nor :this\n + :also"
      })
  void findsTheSameParametersAsJdbisParser(String sql) {
    ParsedSql expected = new ColonPrefixSqlParser().parse(sql, null);

    ParsedSql parsed = new NamedParameterParser().parse(sql, null);

    assertThat(parsed.getSql()).isEqualTo(expected.getSql());
    assertThat(parsed.getParameters().getParameterNames())
        .isEqualTo(expected.getParameters().getParameterNames());
  }
}
