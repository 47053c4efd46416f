package dev.stepworker.internal.store.job;

import dev.stepworker.internal.store.sql.Parameters;
import dev.stepworker.internal.store.sql.Sql;
import dev.stepworker.internal.value.Times;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import java.time.Instant;
import java.util.Collection;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A filter on jobs as SQL, to follow a {@code where}. Pass its values to {@code bindMap}.
 *
 * @param ofOneFamily whether it finds its few jobs by their ancestors
 */
public record JobFilterSql(String sql, Map<String, ?> values, boolean ofOneFamily) {
  private static final String AMONG_TAGGED =
      " and id in (select job_id from job_tags where tag in ";
  private static final String JOB_TIME = "coalesce(jobs.finished_at, jobs.created_at)";

  /** For a search in which the database may use an index on the filter's columns. */
  static JobFilterSql of(JobFilter filter) {
    return build(filter, filter.ids(), "", AMONG_TAGGED, JOB_TIME);
  }

  /**
   * A span of time is searched state by state, since the index of states also has the jobs' ends,
   * and no index has those alone. Empty without a span, or if ids or parents find the jobs.
   */
  public static Map<JobState, JobFilterSql> byState(JobFilter filter) {
    Map<JobState, JobFilterSql> parts = new EnumMap<>(JobState.class);
    if (hasTimeSpan(filter) && filter.ids().isEmpty() && filter.parents().isEmpty()) {
      (filter.states().isEmpty() ? List.of(JobState.values()) : filter.states())
          .forEach(state -> parts.put(state, inState(filter, state)));
    }
    return parts;
  }

  /** Conditions that select the filter's jobs between them, and none twice. */
  static Collection<JobFilterSql> partsOf(JobFilter filter) {
    Map<JobState, JobFilterSql> parts = byState(filter);
    return parts.isEmpty() ? List.of(of(filter)) : parts.values();
  }

  static boolean hasTimeSpan(JobFilter filter) {
    return filter.since().isPresent() || filter.until().isPresent();
  }

  private static JobFilterSql inState(JobFilter filter, JobState state) {
    String time = state.isUnfinished() ? "created_at" : "finished_at";
    return build(filter, List.of(), " || ''", AMONG_TAGGED, time)
        .and("state = :only", "only", state);
  }

  private JobFilterSql and(String condition, String parameter, Object value) {
    Map<String, Object> more = new HashMap<>(values);
    more.put(parameter, value);
    return new JobFilterSql(sql + " and " + condition, more, ofOneFamily);
  }

  /**
   * For a statement whose other conditions find a few jobs by a better index. The {@code || ''}
   * after a column keeps the database from using that column's index instead.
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
        " and exists (select 1 from job_tags where job_id = jobs.id and tag in ",
        JOB_TIME);
  }

  /** Narrows this to the unfinished descendants of a job. */
  public JobFilterSql amongDescendantsOf(long ancestor) {
    return among(Families.descendantIds(":ancestor"), "ancestor", ancestor);
  }

  /** Narrows this to a job and its unfinished descendants. */
  public JobFilterSql inFamilyOf(long id) {
    return among(Families.memberIds(":family"), "family", id);
  }

  /**
   * A text column for a further condition. For one family, its index is not used, since it may hold
   * a long queue.
   */
  public String column(String name) {
    return ofOneFamily ? name + " || ''" : name;
  }

  private JobFilterSql among(String query, String parameter, long id) {
    Map<String, Object> more = new HashMap<>(values);
    more.put(parameter, id);
    return new JobFilterSql(sql + " and id in (" + query + ")", more, true);
  }

  private static JobFilterSql build(
      JobFilter filter, List<Long> ids, String suffix, String tagged, String time) {
    StringBuilder sql = new StringBuilder("1 = 1");
    Parameters values = new Parameters();
    oneOf(sql, values, "id", ids);
    oneOf(sql, values, "parent_id", filter.parents());
    if (!filter.parents().isEmpty()
        && !filter.states().isEmpty()
        && !filter.states().contains(JobState.DONE)) {
      // Spelled out, so that the database may use the index of such children.
      sql.append(" and state <> 'done'");
    }
    if (filter.idAbove() > 0) {
      sql.append(" and id > ").append(values.add(filter.idAbove()));
    }
    if (filter.idBelow() < Long.MAX_VALUE) {
      sql.append(" and id < ").append(values.add(filter.idBelow()));
    }
    filter
        .since()
        .ifPresent(start -> sql.append(" and " + time + " >= " + values.add(storable(start))));
    filter.until().ifPresent(end -> sql.append(" and " + time + " < " + values.add(storable(end))));
    if (!filter.containing().isEmpty()) {
      sql.append(
          " and lower(title || ' ' || workflow || ' ' || tags || ' ' || "
              + LargeTexts.read("data")
              + " || ' ' || coalesce(error, '')) like lower("
              + values.add(Sql.pattern(filter.containing()))
              + ") escape '!'");
    }
    oneOf(sql, values, "workflow" + suffix, filter.workflows());
    oneOf(sql, values, "state" + suffix, filter.states());
    if (!filter.tags().isEmpty()) {
      sql.append(tagged).append(values.addList(filter.tags())).append(')');
    }
    return new JobFilterSql(sql.toString(), values.values(), false);
  }

  /** {@link Instant#MAX} and its like do not fit into milliseconds. */
  private static Instant storable(Instant time) {
    return time.isBefore(Instant.EPOCH)
        ? Instant.EPOCH
        : time.isAfter(Times.LATEST) ? Times.LATEST : time;
  }

  private static void oneOf(StringBuilder sql, Parameters values, String column, List<?> wanted) {
    if (!wanted.isEmpty()) {
      sql.append(" and ").append(column).append(" in ").append(values.addList(wanted));
    }
  }
}
