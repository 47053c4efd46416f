package dev.stepworker.internal.store.job;

import dev.stepworker.internal.store.sql.Sql;
import dev.stepworker.model.JobFilter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** A filter on jobs as SQL, to follow a {@code where}. */
public record JobFilterSql(String sql, List<Object> values) {
  /** For a search that the filter itself narrows down. */
  static JobFilterSql of(JobFilter filter) {
    return build(filter, filter.ids(), "", " and id in (select job_id from job_tags where tag in ");
  }

  /**
   * For checking the few jobs that the rest of the statement finds, so it must attract no index.
   */
  public static JobFilterSql ofFew(JobFilter filter) {
    return ofFew(filter, filter.ids());
  }

  /** The same for a part of the filter's ids. */
  static JobFilterSql ofFew(JobFilter filter, List<Long> ids) {
    return build(
        filter,
        ids,
        " || ''",
        " and exists (select 1 from job_tags where job_id = jobs.id and tag in ");
  }

  private static JobFilterSql build(
      JobFilter filter, List<Long> ids, String suffix, String tagged) {
    StringBuilder sql = new StringBuilder("1 = 1");
    List<Object> values = new ArrayList<>();
    oneOf(sql, values, "id", ids);
    if (filter.idAbove() > 0) {
      sql.append(" and id > ?");
      values.add(filter.idAbove());
    }
    if (filter.idBelow() < Long.MAX_VALUE) {
      sql.append(" and id < ?");
      values.add(filter.idBelow());
    }
    if (!filter.containing().isEmpty()) {
      sql.append(
          " and lower(title || ' ' || workflow || ' ' || tags || ' ' || "
              + LargeTexts.read("data")
              + " || ' ' || coalesce(error, '')) like lower(?) escape '!'");
      values.add(Sql.pattern(filter.containing()));
    }
    oneOf(sql, values, "workflow" + suffix, filter.workflows());
    oneOf(sql, values, "state" + suffix, filter.states());
    if (!filter.tags().isEmpty()) {
      sql.append(tagged).append(Sql.marks(filter.tags().size())).append(')');
      values.addAll(filter.tags());
    }
    return new JobFilterSql(sql.toString(), values);
  }

  private static void oneOf(StringBuilder sql, List<Object> values, String column, List<?> wanted) {
    if (!wanted.isEmpty()) {
      sql.append(" and ").append(column).append(" in ").append(Sql.marks(wanted.size()));
      values.addAll(wanted);
    }
  }

  /** This filter's values, followed by those of the rest of the statement. */
  public Object[] with(Object... more) {
    List<Object> all = new ArrayList<>(values);
    Collections.addAll(all, more);
    return all.toArray();
  }
}
