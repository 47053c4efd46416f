package dev.stepworker.internal.store.claim;

import dev.stepworker.internal.store.sql.Batches;
import dev.stepworker.internal.store.sql.Parameters;
import dev.stepworker.internal.store.sql.Sql;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Which jobs hold which locks. A row says only that a job has taken a lock. Whether the job still
 * holds it follows from the job's own state, so no ending can leave a lock held.
 */
public final class TakenLocks {
  /**
   * A finished job holds its locks until its call has stopped, as the next must not overlap it.
   * With {@code exists}, PostgreSQL may make this a join that reads every taken lock.
   */
  private static final String STILL_HOLDS =
      "(select standing = 'started' or owner is not null from jobs where id = job_id)";

  private final Sql sql;

  public TakenLocks(Sql sql) {
    this.sql = sql;
  }

  /** Keeps all other workers from taking locks, parking jobs and waking them, until the commit. */
  public void excludeOthers() {
    sql.queueLock("locks");
  }

  /** The holders of each of these locks that has any, by id. */
  public Map<String, List<Holder>> holders(Collection<String> names) {
    Map<String, List<Holder>> holders = new HashMap<>();
    Batches.eachValue(
        names,
        batch -> {
          Parameters given = new Parameters();
          sql.createQuery(holdersSql(given.addList(batch)))
              .bindMap(given.values())
              .map((row, context) -> Map.entry(row.getString("name"), Holder.read(row)))
              .forEach(
                  held ->
                      holders
                          .computeIfAbsent(held.getKey(), name -> new ArrayList<>())
                          .add(held.getValue()));
        });
    return holders;
  }

  public static String holdersSql(String names) {
    // Subqueries, so that no planner begins with the jobs.
    return "select name, job_id as id, (select ancestors from jobs where id = job_id) as ancestors,"
        + " (select has_children from jobs where id = job_id) as has_children from"
        + " taken_locks where name in "
        + names
        + " and "
        + STILL_HOLDS
        + " order by name, job_id";
  }

  /**
   * Notes that these jobs take their locks, and forgets the former holders. The same transaction
   * must then claim the jobs.
   */
  public void add(List<ReadyQueue.Candidate> jobs) {
    Batches.eachValue(
        jobs.stream().flatMap(job -> job.neededLocks().stream()).distinct().toList(),
        batch -> {
          Parameters given = new Parameters();
          sql.createUpdate(
                  "delete from taken_locks where name in "
                      + given.addList(batch)
                      + " and not "
                      + STILL_HOLDS)
              .bindMap(given.values())
              .execute();
        });
    Batches.each(
        jobs.stream()
            .flatMap(job -> job.neededLocks().stream().map(name -> Batches.row(name, job.id()))),
        batch -> {
          Parameters given = new Parameters();
          sql.createUpdate(
                  "insert into taken_locks (name, job_id) values "
                      + given.addRows(batch, List.of("", ""))
                      + " on conflict do nothing")
              .bindMap(given.values())
              .execute();
        });
  }

  /** Gives a job other locks. It must no longer count as started, so that it takes them first. */
  public void replaceLocksOf(long id, List<String> names) {
    sql.createUpdate("delete from taken_locks where job_id = :id").bind("id", id).execute();
    sql.createUpdate("update jobs set locks = :locks where id = :id")
        .bind("locks", String.join("\n", names))
        .bind("id", id)
        .execute();
  }
}
