package dev.stepworker.internal.store.claim;

import static dev.stepworker.internal.store.sql.Columns.NUMBER;

import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.Position;
import dev.stepworker.internal.store.job.ReadyGroup;
import dev.stepworker.internal.store.sql.Parameters;
import dev.stepworker.internal.store.sql.PlainJdbc.BoundSql;
import dev.stepworker.internal.store.sql.Sql;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The jobs that an owner has claimed before a place was free for them. Their rows look like those
 * of running jobs, so one row for each batch says which of them have not begun.
 */
public final class AheadClaims {
  /** How many of a machine's claims use no place yet. */
  static final String WAITING =
      "select coalesce(sum(waiting), 0) from ahead_claims where machine = (select :machine)";

  /** Whether a ready job, or one that a freed lock may wake, could be more urgent than these. */
  private static final String OUTRANKED =
      """
      (exists (select 1 from (%s) as ready where
          exists (select 1 from jobs where lane = ready.lane and rushed = 1 limit 1)
          or exists (select 1 from jobs where lane = ready.lane and rushed = 0 and priority > :priority limit 1))
        or (%s) is not null)
      """
          .formatted(ReadyQueue.ALL, FreedLocks.ANY);

  /** By the number of jobs that begin. */
  private static final Map<Integer, String> BEGIN = new ConcurrentHashMap<>();

  private final Sql sql;

  public AheadClaims(Sql sql) {
    this.sql = sql;
  }

  /**
   * Whether the group has more than this many jobs with this priority, and no job outranks them.
   */
  public boolean areNext(ReadyGroup group, int priority, int count) {
    String query =
        "select 1 from (select priority from jobs where lane = :group order by "
            + ReadyQueue.ORDER
            + " limit 1 offset (select :count)) as further where priority = :priority and not "
            + OUTRANKED;
    Map<String, Object> values = Map.of("group", group.key(), "priority", priority, "count", count);
    return !sql.plainJdbc().list(BoundSql.named(query, values), row -> true).isEmpty();
  }

  /** Notes a batch of claimed jobs, none of which has begun. They will begin in this order. */
  public void add(long owner, String machine, List<Long> ids) {
    sql.createUpdate("delete from ahead_claims where owner = :owner and waiting = 0")
        .bind("owner", owner)
        .execute();
    sql.createUpdate(Sql.insert("ahead_claims", "owner, first_job, machine, job_ids, waiting"))
        .bind("owner", owner)
        .bind("first_job", ids.get(0))
        .bind("machine", machine)
        .bind("job_ids", ids.stream().map(String::valueOf).collect(Collectors.joining(" ")))
        .bind("waiting", ids.size())
        .execute();
  }

  /** The rows of claimed jobs, by id. */
  public Map<Long, JobRow> read(List<Long> ids) {
    String query = "select " + JobRow.COLUMNS + " from jobs where id in " + marks(ids.size());
    Map<Long, JobRow> jobs = new HashMap<>();
    for (JobRow job :
        sql.plainJdbc().list(new BoundSql(query, new ArrayList<>(ids)), JobRow::read)) {
      jobs.put(job.id(), job);
    }
    return jobs;
  }

  /**
   * Notes that the first of a batch's waiting jobs begin. Gives false, and changes nothing, if a
   * more urgent job is ready, or if one of these was paused, aborted or taken back.
   */
  public boolean begin(long owner, long firstJob, List<Long> ids, int priority) {
    String update = BEGIN.computeIfAbsent(ids.size(), AheadClaims::beginSql);
    List<@Nullable Object> values =
        new ArrayList<>(List.of(ids.size(), owner, firstJob, ids.size()));
    values.addAll(ids);
    values.add(priority);
    return sql.plainJdbc().update(new BoundSql(update, values)) == 1;
  }

  /**
   * The {@code coalesce} and {@code || ''} make the database find each job by its id, and no other
   * index.
   */
  private static String beginSql(int jobs) {
    return """
    update ahead_claims set waiting = waiting - ? where owner = ? and first_job = ?
      and ? = (select count(*) from jobs where id in %s
        and coalesce(jobs.owner, 0) = ahead_claims.owner and state || '' = 'running' and pausing = 0)
      and not %s
    """
        .formatted(marks(jobs), OUTRANKED.replace(":priority", "?"));
  }

  private static String marks(int count) {
    return "(?" + ", ?".repeat(count - 1) + ")";
  }

  /**
   * Makes the owner's jobs that have not begun new again, as if they had never been claimed. One
   * that was paused or aborted meanwhile stays so.
   */
  public void giveBack(long owner, Instant now) {
    List<Long> ids =
        sql
            .createQuery("delete from ahead_claims where owner = :owner returning job_ids, waiting")
            .bind("owner", owner)
            .map((row, context) -> lastOf(row.getString("job_ids"), row.getInt("waiting")))
            .list()
            .stream()
            .flatMap(List::stream)
            .toList();
    if (ids.isEmpty()) {
      return;
    }
    Parameters list = new Parameters();
    List<Long> ended =
        sql.createQuery(
                """
                update jobs set last_owner = null, machine = null, last_turn_at = null,
                  started_at = null, worked_millis = null, give_up_from = null, pausing = 0,
                  standing = case step when :cleanUp then standing else 'new' end,
                  owner = case when state <> 'running' then owner end,
                  state = case when state <> 'running' then state
                    when pausing = 1 then 'paused' else 'pending' end
                where coalesce(owner, 0) = :owner and id in %s
                returning case when owner is null then 0 else id end
                """
                    .formatted(list.addList(ids)))
            .bindMap(list.values())
            .bind("owner", owner)
            .bind("cleanUp", Position.CLEAN_UP)
            .map(NUMBER)
            .list();
    // An aborted job's parent waits for this claim to go.
    ended.stream().filter(id -> id != 0).forEach(id -> new Claims(sql).release(id, owner, now));
  }

  private static List<Long> lastOf(String ids, int count) {
    List<Long> all = Stream.of(ids.split(" ")).map(Long::valueOf).toList();
    return all.subList(all.size() - count, all.size());
  }
}
