package dev.stepworker.internal.store;

import dev.stepworker.model.JobFilter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** A filter on jobs as SQL, to follow a {@code where}. */
record Where(String sql, List<Object> values) {
  static Where of(JobFilter filter) {
    StringBuilder sql = new StringBuilder("1 = 1");
    List<Object> values = new ArrayList<>();
    oneOf(sql, values, "id", filter.ids());
    oneOf(sql, values, "workflow", filter.workflows());
    oneOf(sql, values, "state", filter.states());
    return new Where(sql.toString(), values);
  }

  private static void oneOf(StringBuilder sql, List<Object> values, String column, List<?> wanted) {
    if (!wanted.isEmpty()) {
      sql.append(" and ").append(column).append(" in ").append(Sql.marks(wanted.size()));
      values.addAll(wanted);
    }
  }

  /** This filter's values, followed by those of the rest of the statement. */
  Object[] with(Object... more) {
    List<Object> all = new ArrayList<>(values);
    Collections.addAll(all, more);
    return all.toArray();
  }
}
