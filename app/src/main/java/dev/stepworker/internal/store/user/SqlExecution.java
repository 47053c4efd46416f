package dev.stepworker.internal.store.user;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Json;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One call of the sql action. */
final class SqlExecution {
  /** PostgreSQL's states for: not in a transaction, no commit here, an enum's value is too new. */
  private static final Set<String> NEEDS_OWN_STEP = Set.of("25001", "2D000", "55P04");

  private final TransactionPlan plan;
  private final Map<String, @Nullable Object> params;
  private @Nullable Object lastRows;
  private long changed;

  SqlExecution(TransactionPlan plan, Map<String, @Nullable Object> params) {
    this.plan = plan;
    this.params = params;
    // Before anything runs, since what stands outside the transaction cannot be rolled back.
    plan.all().forEach(each -> each.values(params));
  }

  Object run(UserSession session) throws SQLException {
    // The connection serves the turn's later steps too. If they inherited the setting, they would
    // act differently after a crash.
    boolean restoresKeys =
        plan.all().size() > 1 && plan.all().stream().anyMatch(UserStatement::setsForeignKeys);
    boolean keysWereOn =
        restoresKeys
            && session.query(
                "pragma foreign_keys", List.of(), row -> row.next() && row.getBoolean(1));
    runAll(session, plan.before());
    if (!plan.inside().isEmpty()) {
      runTransaction(session);
    }
    try {
      runAll(session, plan.after());
    } catch (SQLException e) {
      throw amended(e, "the statements before it are committed");
    }
    if (restoresKeys) {
      try (PreparedStatement restore =
          session.prepare("pragma foreign_keys = " + keysWereOn, List.of())) {
        restore.execute();
      }
    }
    return lastRows == null ? (Object) changed : lastRows;
  }

  private void runTransaction(UserSession session) throws SQLException {
    boolean writing = !plan.inside().stream().allMatch(UserStatement::reads);
    session.vendor().begin(session.connection(), writing);
    try {
      runAll(session, plan.inside());
    } catch (SQLException e) {
      throw NEEDS_OWN_STEP.contains(String.valueOf(e.getSQLState()))
          ? amended(e, "the statements of a call share a transaction, so give it a step of its own")
          : e;
    }
    session.vendor().commit(session.connection());
  }

  private static SQLException amended(SQLException error, String remark) {
    return new SQLException(
        error.getMessage() + "\n" + remark, error.getSQLState(), error.getErrorCode(), error);
  }

  private void runAll(UserSession session, List<UserStatement> statements) throws SQLException {
    for (UserStatement each : statements) {
      try (PreparedStatement statement = session.prepare(each.sql(), each.values(params))) {
        if (statement.execute()) {
          lastRows = rows(session, statement);
        } else if (each.writes()) {
          // After any other statement, SQLite repeats the count of the last write.
          changed += Math.max(0, statement.getUpdateCount());
        }
      }
    }
  }

  private static List<Object> rows(UserSession session, Statement statement) throws SQLException {
    try (ResultSet rows = statement.getResultSet()) {
      List<String> names = ResultColumns.of(session, rows, false).names();
      List<Object> list = new ArrayList<>();
      long bytes = 0;
      while (rows.next()) {
        Object row = ResultValues.row(session.vendor(), rows, names);
        bytes += Json.write(row).getBytes(UTF_8).length + 1;
        if (bytes > Json.MAX_DATA_BYTES) {
          throw new BadInputException(
              "the rows are over the limit of 4 MiB for a job's data: select fewer, or loop over"
                  + " them with for-each");
        }
        list.add(row);
      }
      return Collections.unmodifiableList(list);
    }
  }
}
