package dev.stepworker.internal.store.job;

import dev.stepworker.internal.store.sql.Sql;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** Questions about many jobs. */
public final class JobSearch {
  /** Some jobs that have something in common: how many, and the lowest id. */
  public record Group(ReadyGroup group, long count, long firstId, Instant dueSince) {}

  private static final String UNFINISHED = "state in ('pending', 'running', 'paused')";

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
    JobFilterSql where = JobFilterSql.of(filter);
    sql.list(
            countSql(filter),
            row -> Map.entry(JobRow.constant(JobState.class, row.getString(1)), row.getLong(2)),
            where.with())
        .forEach(entry -> counts.put(entry.getKey(), entry.getValue()));
    if (filter.isEmpty()) {
      long others = counts.values().stream().mapToLong(Long::longValue).sum();
      counts.put(JobState.DONE, sql.number("select count(*) from jobs") - others);
    }
    return counts;
  }

  public static String countSql(JobFilter filter) {
    // Most jobs are done, and counting a whole table is far quicker than counting a part of it.
    String states =
        filter.isEmpty()
            ? " and state in ('pending', 'running', 'paused', 'failed', 'aborted')"
            : "";
    return "select state, count(*) from jobs where "
        + JobFilterSql.of(filter).sql()
        + states
        + " group by state";
  }

  public List<JobRow> newest(JobFilter filter, int limit) {
    if (!filter.states().isEmpty() && filter.ids().isEmpty() && limit > 0) {
      // The index on the state would sort a million done jobs, when the last few hold enough of
      // them.
      long top = Math.min(filter.idBelow(), sql.number("select max(id) from jobs"));
      List<JobRow> lately =
          newest(
              JobFilterSql.ofFew(filter.idAbove(Math.max(filter.idAbove(), top - LATELY))), limit);
      if (lately.size() == limit || top - LATELY <= filter.idAbove()) {
        return lately;
      }
    }
    return newest(JobFilterSql.of(filter), limit);
  }

  /** How many jobs ended in this state from {@code start} on, and before {@code end}. */
  public long finished(JobState state, Instant start, Instant end) {
    return sql.number(
        "select count(*) from jobs where state = ? and finished_at >= ? and finished_at < ?",
        state,
        start,
        end);
  }

  private List<JobRow> newest(JobFilterSql where, int limit) {
    return sql.list(
        "select "
            + JobRow.COLUMNS
            + " from jobs where id in (select id from jobs where "
            + where.sql()
            + " order by id desc limit ?) order by id desc",
        JobRow::read,
        where.with(limit));
  }

  public List<JobRow> running(JobFilter filter) {
    JobFilterSql where = JobFilterSql.of(filter);
    return sql.list(
        "select " + JobRow.COLUMNS + " from jobs where " + where.sql() + " and state = 'running'",
        JobRow::read,
        where.with());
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
            sql.numbers("select id from jobs where " + where.sql() + " order by id", where.with()));
      }
      return found;
    }
    JobFilterSql where = JobFilterSql.of(filter);
    return sql.numbers("select id from jobs where " + where.sql() + " order by id", where.with());
  }

  /** The newest first. */
  public List<Long> failedSince(JobFilter filter, Instant since) {
    JobFilterSql where = JobFilterSql.of(filter);
    return sql.numbers(
        "select id from jobs where "
            + where.sql()
            + " and state = 'failed' and finished_at >= ? order by finished_at desc, id desc",
        where.with(since));
  }

  /** The pending jobs that were already due at that time, and wait for no other job. */
  public List<Group> dueSince(JobFilter filter, Instant time) {
    JobFilterSql where = JobFilterSql.of(filter);
    return groups(
        where.sql() + " and state = 'pending' and blockers = 0 and due_at <= ?", where.with(time));
  }

  public List<Group> unfinished() {
    return groups(UNFINISHED);
  }

  private List<Group> groups(String where, Object... values) {
    return sql.list(
        "select workflow, standing, step, count(*), min(id), min(due_at) from jobs where "
            + where
            + " group by workflow, standing, step order by min(id)",
        row ->
            new Group(
                new ReadyGroup(
                    row.getString(1),
                    JobRow.constant(StartState.class, row.getString(2)),
                    false,
                    row.getString(3)),
                row.getLong(4),
                row.getLong(5),
                Instant.ofEpochMilli(row.getLong(6))),
        values);
  }
}
