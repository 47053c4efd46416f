package dev.stepworker.internal.store.sql;

import dev.stepworker.internal.store.sql.PlainJdbc.BoundSql;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jdbi.v3.core.statement.StatementContext;
import org.jdbi.v3.core.statement.StatementCustomizer;
import org.jdbi.v3.core.statement.TemplateEngine;
import org.jspecify.annotations.Nullable;

/**
 * Statements that go to PostgreSQL together with the next one, which saves a round trip for each.
 * When Jdbi runs a statement, this puts the queued ones in front of it, and afterwards skips their
 * results.
 */
final class QueuedStatements implements TemplateEngine, StatementCustomizer {
  private final List<String> statements = new ArrayList<>();
  private final Map<String, Object> values = new HashMap<>();
  private int resultsToSkip;

  void add(String sql, Map<String, ?> itsValues) {
    statements.add(sql);
    values.putAll(itsValues);
  }

  int size() {
    return statements.size();
  }

  /** What {@link #render} does for Jdbi, for a statement that runs without it. */
  BoundSql takeInFrontOf(BoundSql next) {
    if (statements.isEmpty()) {
      return next;
    }
    BoundSql first = BoundSql.named(String.join("; ", statements), values);
    statements.clear();
    values.clear();
    List<@Nullable Object> all = new ArrayList<>(first.values());
    all.addAll(next.values());
    return new BoundSql(first.sql() + "; " + next.sql(), all);
  }

  @Override
  public String render(String sql, StatementContext context) {
    resultsToSkip = statements.size();
    if (statements.isEmpty()) {
      return sql;
    }
    String all = String.join("; ", statements) + "; " + sql;
    for (Map.Entry<String, Object> value : values.entrySet()) {
      context.getBinding().addNamed(value.getKey(), StoredValues.argument(value.getValue()));
    }
    statements.clear();
    values.clear();
    return all;
  }

  @Override
  public void afterExecution(PreparedStatement statement, StatementContext context)
      throws SQLException {
    for (; resultsToSkip > 0; resultsToSkip--) {
      statement.getMoreResults();
    }
  }
}
