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
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One call of the sql action. */
final class Execution {
  private static final Set<String> READS = Set.of("select", "values", "table");
  private static final Set<String> WRITES =
      Set.of("insert", "update", "delete", "merge", "replace", "with");
  private static final Set<String> TRANSACTIONS =
      Set.of("begin", "start", "commit", "end", "rollback", "abort");

  private final List<UserStatement> statements;
  private final Map<String, @Nullable Object> params;

  Execution(List<UserStatement> statements, Map<String, @Nullable Object> params) {
    this.statements = statements;
    this.params = params;
    for (UserStatement statement : statements) {
      if (TRANSACTIONS.contains(statement.verb())) {
        throw new BadInputException(
            "each call is one transaction already: remove "
                + statement.verb().toUpperCase(Locale.ROOT)
                + " from the SQL");
      }
    }
  }

  Object run(Session session) throws SQLException {
    String first = statements.get(0).verb();
    // Some statements, such as VACUUM, refuse to run in a transaction.
    boolean transaction = statements.size() > 1 || READS.contains(first) || WRITES.contains(first);
    if (transaction) {
      session
          .vendor()
          .begin(
              session.connection(),
              !statements.stream().allMatch(each -> READS.contains(each.verb())));
    }
    Object rows = null;
    long changed = 0;
    for (UserStatement each : statements) {
      try (PreparedStatement statement = session.prepare(each.sql(), each.values(params))) {
        if (statement.execute()) {
          rows = rows(session, statement);
        } else if (WRITES.contains(each.verb())) {
          // After any other statement, SQLite repeats the count of the last write.
          changed += Math.max(0, statement.getUpdateCount());
        }
      }
    }
    if (transaction) {
      session.vendor().commit(session.connection());
    }
    return rows == null ? (Object) changed : rows;
  }

  private static List<Object> rows(Session session, Statement statement) throws SQLException {
    try (ResultSet rows = statement.getResultSet()) {
      List<String> names = Columns.of(session, rows, false).names();
      List<Object> list = new ArrayList<>();
      long bytes = 0;
      while (rows.next()) {
        Object row = Cells.row(session.vendor(), rows, names);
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
