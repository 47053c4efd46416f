package dev.stepworker.internal.store.job;

import static dev.stepworker.internal.store.sql.Columns.NUMBER;
import static dev.stepworker.internal.store.sql.Columns.constant;

import dev.stepworker.internal.store.sql.Sql;
import dev.stepworker.model.JobState;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** Questions about jobs' children and further descendants. None reads the rows of done children. */
public final class Families {
  public static final String NOT_DONE =
      "select state, count(*) as total from jobs where parent_id = :id and state <> 'done' group by"
          + " state";

  public static final String UNSTARTED =
      """
      select min(id) as first_id, ancestors, workflow, locks from jobs
      where ancestors >= '/' and ancestors < '0' and finished_at is null and standing <> 'started'
      group by ancestors, workflow, locks
      """;

  /** A child job that has yet to take its locks and its share of a concurrency limit. */
  public record Unstarted(long id, List<Long> ancestors, String workflow, List<String> locks) {}

  private final Sql sql;

  public Families(Sql sql) {
    this.sql = sql;
  }

  /**
   * The condition for being a descendant of a job, as a range of {@code ancestors}. The character
   * after the slash is 0.
   *
   * @param id the parameter that holds the job's id
   */
  public static String below(String id) {
    String path =
        "(select coalesce(top.ancestors, '/') || top.id || '%s' from jobs as top where top.id = "
            + id
            + ")";
    return "ancestors >= " + path.formatted("/") + " and ancestors < " + path.formatted("0");
  }

  /** A query for the ids of a job's unfinished descendants. */
  public static String descendantIds(String id) {
    return "select id from jobs where finished_at is null and " + below(id);
  }

  /** The same with the job itself. */
  static String memberIds(String id) {
    return "select id from jobs where id = " + id + " union all " + descendantIds(id);
  }

  /** How many of the job's own children are in each state; empty if it has none. */
  public Map<JobState, Long> childCounts(long id) {
    long done =
        sql.createQuery("select count(*) from jobs where parent_id = :id")
            .bind("id", id)
            .map(NUMBER)
            .one();
    if (done == 0) {
      return Map.of();
    }
    Map<JobState, Long> counts = notDoneCounts(id);
    for (JobState state : JobState.values()) {
      done -= counts.computeIfAbsent(state, none -> 0L);
    }
    counts.put(JobState.DONE, done);
    return counts;
  }

  /** The same without the done children, and without the states that no child is in. */
  public Map<JobState, Long> notDoneCounts(long id) {
    Map<JobState, Long> counts = new EnumMap<>(JobState.class);
    sql.createQuery(NOT_DONE)
        .bind("id", id)
        .map(
            (row, context) ->
                Map.entry(constant(row, "state", JobState.class), row.getLong("total")))
        .forEach(count -> counts.put(count.getKey(), count.getValue()));
    return counts;
  }

  /**
   * The oldest of each set of unfinished descendants that stand alike: at the same step, and
   * waiting for the same sort of thing.
   */
  public List<JobRow> typicalDescendants(long id) {
    return sql.createQuery(
            """
            select %s from jobs where id in (
              select min(id) from jobs where finished_at is null and %s
              group by workflow, step, state, waits_for, awaited_lock is null, reason is null)
            order by id
            """
                .formatted(JobRow.COLUMNS, below(":id")))
        .bind("id", id)
        .map(JobRow.MAPPER)
        .list();
  }

  /** Of the siblings that need the same things in order to start, only the oldest is given. */
  public List<Unstarted> unstarted() {
    return sql.createQuery(UNSTARTED + "order by first_id")
        .map(
            (row, context) ->
                new Unstarted(
                    row.getLong("first_id"),
                    ParentLink.parseAncestors(row.getString("ancestors")),
                    row.getString("workflow"),
                    row.getString("locks").lines().toList()))
        .list();
  }
}
