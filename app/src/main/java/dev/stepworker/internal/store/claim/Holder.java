package dev.stepworker.internal.store.claim;

import static dev.stepworker.internal.store.sql.Columns.flag;

import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.ParentLink;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;

/**
 * A job that has, or asks for, a lock or a share of a concurrency limit.
 *
 * @param ancestors the ids from its first ancestor down to its parent
 * @param hasChildren whether it has ever started a child
 */
public record Holder(long id, List<Long> ancestors, boolean hasChildren) {
  static final String COLUMNS = "id, ancestors, has_children";

  public static Holder of(JobRow job) {
    return new Holder(job.id(), job.ancestors(), job.hasChildren());
  }

  static Holder read(ResultSet row) throws SQLException {
    String path = row.getString("ancestors");
    return new Holder(
        row.getLong("id"),
        path == null ? List.of() : ParentLink.parseAncestors(path),
        flag(row, "has_children"));
  }
}
