package dev.stepworker.internal.store.job;

import static dev.stepworker.internal.store.sql.Columns.NUMBER;
import static dev.stepworker.internal.store.sql.Columns.constant;
import static dev.stepworker.internal.store.sql.Columns.instant;
import static dev.stepworker.internal.store.sql.Columns.instantOrNull;

import dev.stepworker.internal.store.sql.Sql;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jdbi.v3.core.statement.Query;
import org.jdbi.v3.core.statement.StatementContext;

/** Questions about many jobs. */
public final class JobSearch {
  /** Some jobs that have something in common: how many, and the lowest id. */
  public record Group(ReadyGroup group, long count, long firstId, Instant dueSince) {}

  private static final String UNFINISHED = "state in ('pending', 'running', 'paused')";

  private static final String DUE =
      "state = 'pending' and (blockers = 0 or awaited_lock is not null) and due_at <= :time";

  private static final int LATELY = 5000;

  private final Sql sql;

  public JobSearch(Sql sql) {
    this.sql = sql;
  }

  public Map<JobState, Long> counts(JobFilter filter) {
    Map<JobState, Long> counts = new EnumMap<>(JobState.class);
    for (JobState state : JobState.values()) {
      counts.put(state, 0L);
    }
    Map<JobState, JobFilterSql> parts = JobFilterSql.byState(filter);
    if (!parts.isEmpty()) {
      parts.forEach(
          (state, part) ->
              counts.put(
                  state, sql.createQuery(countSql(part)).bindMap(part.values()).map(NUMBER).one()));
      return counts;
    }
    sql.createQuery(countSql(filter))
        .bindMap(JobFilterSql.of(filter).values())
        .map(
            (row, context) ->
                Map.entry(constant(row, "state", JobState.class), row.getLong("total")))
        .forEach(entry -> counts.put(entry.getKey(), entry.getValue()));
    if (filter.isEmpty()) {
      long others = counts.values().stream().mapToLong(Long::longValue).sum();
      counts.put(
          JobState.DONE, sql.createQuery("select count(*) from jobs").map(NUMBER).one() - others);
    }
    return counts;
  }

  /** Without a grouping, which would triple the time for a million jobs. */
  public static String countSql(JobFilterSql inOneState) {
    return "select count(*) from jobs where " + inOneState.sql();
  }

  public static String countSql(JobFilter filter) {
    // Most jobs are done, and counting a whole table is far quicker than counting a part of it.
    String states =
        filter.isEmpty()
            ? " and state in ('pending', 'running', 'paused', 'failed', 'aborted')"
            : "";
    return "select state, count(*) as total from jobs where "
        + JobFilterSql.of(filter).sql()
        + states
        + " group by state";
  }

  public List<JobRow> newest(JobFilter filter, int limit) {
    boolean byState = !filter.states().isEmpty() || JobFilterSql.hasTimeSpan(filter);
    if (byState && filter.ids().isEmpty() && limit > 0) {
      // Look among the latest jobs first. They usually hold enough matches, while the index on the
      // state would have the database sort every job in that state.
      long top =
          Math.min(filter.idBelow(), sql.createQuery("select max(id) from jobs").map(NUMBER).one());
      List<JobRow> lately =
          newest(
              JobFilterSql.ofFew(filter.idAbove(Math.max(filter.idAbove(), top - LATELY))), limit);
      if (lately.size() == limit || top - LATELY <= filter.idAbove()) {
        return lately;
      }
    }
    if (!JobFilterSql.hasTimeSpan(filter)) {
      return newest(JobFilterSql.of(filter), limit);
    }
    return JobFilterSql.partsOf(filter).stream()
        .flatMap(part -> newest(part, true, limit).stream())
        .sorted(Comparator.comparingLong(JobRow::id).reversed())
        .limit(limit)
        .toList();
  }

  /** How many jobs ended in this state from {@code start} on, and before {@code end}. */
  public long finished(JobState state, Instant start, Instant end) {
    return sql.createQuery(
            "select count(*) from jobs where state = :state and finished_at >= :start and"
                + " finished_at < :end")
        .bind("state", state)
        .bind("start", start)
        .bind("end", end)
        .map(NUMBER)
        .one();
  }

  private List<JobRow> newest(JobFilterSql where, int limit) {
    return newest(where, false, limit);
  }

  private List<JobRow> newest(JobFilterSql where, boolean inSpan, int limit) {
    return sql.createQuery(
            "select "
                + JobRow.COLUMNS
                + " from jobs where id in ("
                + newestIdsSql(where, inSpan)
                + ") order by id desc")
        .bindMap(where.values())
        .bind("limit", limit)
        .map(JobRow.MAPPER)
        .list();
  }

  /** The {@code + 0} keeps the database from going through all jobs to find the few in a span. */
  public static String newestIdsSql(JobFilterSql where, boolean inSpan) {
    String order = inSpan ? "id + 0" : "id";
    return "select id from jobs where " + where.sql() + " order by " + order + " desc limit :limit";
  }

  public List<JobRow> running(JobFilter filter) {
    JobFilterSql where = JobFilterSql.of(filter);
    return sql.createQuery(
            "select "
                + JobRow.COLUMNS
                + " from jobs where "
                + where.sql()
                + " and state = 'running'")
        .bindMap(where.values())
        .map(JobRow.MAPPER)
        .list();
  }

  public List<Long> ids(JobFilter filter) {
    // A statement takes only so many values.
    if (filter.ids().size() > 1000) {
      List<Long> all = filter.ids().stream().sorted().toList();
      List<Long> found = new ArrayList<>();
      for (int from = 0; from < all.size(); from += 1000) {
        JobFilterSql where =
            JobFilterSql.ofFew(filter, all.subList(from, Math.min(all.size(), from + 1000)));
        found.addAll(
            sql.createQuery("select id from jobs where " + where.sql() + " order by id")
                .bindMap(where.values())
                .map(NUMBER)
                .list());
      }
      return found;
    }
    return JobFilterSql.partsOf(filter).stream()
        .flatMap(
            part ->
                sql
                    .createQuery("select id from jobs where " + part.sql())
                    .bindMap(part.values())
                    .map(NUMBER)
                    .list()
                    .stream())
        .sorted()
        .toList();
  }

  /** The newest first. */
  public List<Long> failedSince(JobFilter filter, Instant since) {
    JobFilterSql where = JobFilterSql.of(filter);
    return sql.createQuery(
            "select id from jobs where "
                + where.sql()
                + " and state = 'failed' and finished_at >= :since order by finished_at desc, id"
                + " desc")
        .bindMap(where.values())
        .bind("since", since)
        .map(NUMBER)
        .list();
  }

  /** The jobs whose clean-up has failed and is not given up, the latest first. */
  public List<Long> withFailedCleanup(JobFilter filter) {
    JobFilterSql where = JobFilterSql.of(filter);
    return sql.createQuery(
            "select id from jobs where "
                + where.sql()
                + " and state = 'failed' and owes_cleanup = 1 order by finished_at desc, id desc")
        .bindMap(where.values())
        .map(NUMBER)
        .list();
  }

  /** The pending jobs that were already due at that time, and have no dependency left. */
  public List<Group> dueSince(JobFilter filter, Instant time) {
    JobFilterSql where = JobFilterSql.of(filter);
    return groups(where.sql() + " and " + DUE)
        .bindMap(where.values())
        .bind("time", time)
        .map(JobSearch::readGroup)
        .list();
  }

  /** Since when the longest-due of those jobs has been due, without the cost of grouping them. */
  public Optional<Instant> longestDue(Instant now) {
    return sql.createQuery("select min(due_at) as due_since from jobs where " + DUE)
        .bind("time", now)
        .map((row, context) -> Optional.ofNullable(instantOrNull(row, "due_since")))
        .one();
  }

  public Map<String, Long> unfinishedByWorkflow() {
    return sql.createQuery(
            "select workflow, count(*) as total from jobs where finished_at is null group by"
                + " workflow")
        .map((row, context) -> Map.entry(row.getString("workflow"), row.getLong("total")))
        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
  }

  public List<Group> unfinished() {
    return groups(UNFINISHED).map(JobSearch::readGroup).list();
  }

  private Query groups(String where) {
    return sql.createQuery(
        "select workflow, standing, step, count(*) as total, min(id) as first_id,"
            + " min(due_at) as due_since from jobs where "
            + where
            + " group by workflow, standing, step order by min(id)");
  }

  private static Group readGroup(ResultSet row, StatementContext context) throws SQLException {
    return new Group(
        new ReadyGroup(
            row.getString("workflow"),
            constant(row, "standing", StartState.class),
            false,
            row.getString("step")),
        row.getLong("total"),
        row.getLong("first_id"),
        instant(row, "due_since"));
  }
}
