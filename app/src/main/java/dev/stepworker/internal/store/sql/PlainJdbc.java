package dev.stepworker.internal.store.sql;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jdbi.v3.core.cache.JdbiCache;
import org.jdbi.v3.core.cache.internal.DefaultJdbiCacheBuilder;
import org.jdbi.v3.core.statement.ParsedSql;
import org.jspecify.annotations.Nullable;

/**
 * Runs a statement without Jdbi. It is only for claims and checkpoints, which run for every job:
 * Jdbi copies its configuration for each statement, which is slow enough to show in the throughput
 * of short jobs. All other SQL goes through {@link Sql#createQuery} and {@link Sql#createUpdate}.
 */
public final class PlainJdbc {
  /** Reads a row, or all of them, as the method that takes it says. */
  @FunctionalInterface
  public interface Reader<T> {
    T read(ResultSet rows) throws SQLException;
  }

  /** SQL with question marks, and their values in order. */
  public record BoundSql(String sql, List<@Nullable Object> values) {
    /** From SQL with named parameters. */
    public static BoundSql named(String sql, Map<String, ?> values) {
      ParsedSql parsed = PARSED.get(sql);
      List<@Nullable Object> inOrder = new ArrayList<>();
      for (String name : parsed.getParameters().getParameterNames()) {
        if (!values.containsKey(name)) {
          throw new IllegalArgumentException("no value for :" + name);
        }
        inOrder.add(values.get(name));
      }
      return new BoundSql(parsed.getSql(), inOrder);
    }
  }

  private interface Outcome<T> {
    T of(PreparedStatement executed) throws SQLException;
  }

  private static final JdbiCache<String, ParsedSql> PARSED =
      DefaultJdbiCacheBuilder.builder()
          .maxSize(StatementCache.MOST)
          .buildWithLoader(sql -> JdbiSetup.PARSER.parse(sql, null));

  private final Connection connection;
  private final StatementCache statements;
  private final QueuedStatements queued;

  PlainJdbc(Connection connection, StatementCache statements, QueuedStatements queued) {
    this.connection = connection;
    this.statements = statements;
    this.queued = queued;
  }

  /** Gives the number of rows that it changed. */
  public int update(BoundSql statement) {
    return run(statement, PreparedStatement::getUpdateCount);
  }

  /** Calls the reader for each row. */
  public <T> List<T> list(BoundSql query, Reader<T> reader) {
    return scan(
        query,
        rows -> {
          List<T> list = new ArrayList<>();
          while (rows.next()) {
            list.add(reader.read(rows));
          }
          return list;
        });
  }

  /** Calls the reader once, before the first row. */
  public <T> T scan(BoundSql query, Reader<T> reader) {
    return run(
        query,
        executed -> {
          try (ResultSet rows = executed.getResultSet()) {
            return reader.read(rows);
          }
        });
  }

  private <T> T run(BoundSql own, Outcome<T> outcome) {
    int resultsToSkip = queued.size();
    BoundSql all = queued.takeInFrontOf(own);
    try {
      PreparedStatement statement = statements.take(connection, all.sql());
      try {
        for (int i = 0; i < all.values().size(); i++) {
          StoredValues.bind(statement, i + 1, all.values().get(i));
        }
        statement.execute();
        for (int i = 0; i < resultsToSkip; i++) {
          statement.getMoreResults();
        }
        return outcome.of(statement);
      } finally {
        statements.giveBack(statement);
      }
    } catch (SQLException e) {
      throw new SqlFailure(e);
    }
  }
}
