package dev.stepworker.internal.store.event;

import dev.stepworker.internal.store.sql.Sql;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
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
  static final String COLUMNS_WITHOUT_FIELDS = COLUMNS.replace("fields", "'{}'");

  static EventRow read(ResultSet row) throws SQLException {
    return new EventRow(
        row.getLong(1),
        row.getString(2),
        Instant.ofEpochMilli(row.getLong(3)),
        row.getLong(4),
        Sql.instantOrNull(row, 5),
        new Origin(Sql.longOrNull(row, 6), null, row.getInt(7)),
        row.getString(8),
        row.getString(9),
        row.getString(10));
  }
}
