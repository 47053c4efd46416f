package dev.stepworker.internal.store.event;

import static dev.stepworker.internal.store.sql.Columns.instant;
import static dev.stepworker.internal.store.sql.Columns.instantOrNull;
import static dev.stepworker.internal.store.sql.Columns.longOrNull;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import org.jdbi.v3.core.statement.StatementContext;
import org.jspecify.annotations.Nullable;

/** An event as it is stored; the fields, globals and verdicts are JSON. */
public record EventRow(
    long id,
    String name,
    Instant createdAt,
    long sequence,
    @Nullable Instant matchedAt,
    Origin origin,
    String verdicts,
    String globals,
    String fields) {
  static final String COLUMNS =
      "id, name, created_at, sequence, matched_at, cause_job, depth, verdicts, globals, fields";

  /** The same without the fields, which may be too large to hold. */
  static final String COLUMNS_WITHOUT_FIELDS = COLUMNS.replace("fields", "'{}' as fields");

  static EventRow read(ResultSet row, StatementContext context) throws SQLException {
    return new EventRow(
        row.getLong("id"),
        row.getString("name"),
        instant(row, "created_at"),
        row.getLong("sequence"),
        instantOrNull(row, "matched_at"),
        new Origin(longOrNull(row, "cause_job"), null, row.getInt("depth")),
        row.getString("verdicts"),
        row.getString("globals"),
        row.getString("fields"));
  }
}
