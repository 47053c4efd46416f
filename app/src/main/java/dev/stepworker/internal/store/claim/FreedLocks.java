package dev.stepworker.internal.store.claim;

import static dev.stepworker.internal.store.sql.Columns.NUMBER;
import static dev.stepworker.internal.store.sql.Columns.TEXT;

import dev.stepworker.internal.store.job.JobFilterSql;
import dev.stepworker.internal.store.sql.Batches;
import dev.stepworker.internal.store.sql.Parameters;
import dev.stepworker.internal.store.sql.Sql;
import java.util.Collection;
import java.util.List;
import java.util.Objects;

/**
 * The locks that may have room for a parked job. Whoever frees a lock only adds a row here, and so
 * waits for nobody. The next claim takes the rows and wakes the waiters. A needless row is
 * harmless.
 */
public final class FreedLocks {
  /** Gives null if there are none. */
  static final String ANY = "select id from freed_locks order by id desc limit 1";

  private static final int MOST_TAKEN = 1000;

  private final Sql sql;

  public FreedLocks(Sql sql) {
    this.sql = sql;
  }

  /** It does not ask for waiters, since another transaction may be parking one right now. */
  void add(Collection<String> names) {
    if (!names.isEmpty()) {
      insert(names, "");
    }
  }

  /** Adds those of the locks that a parked job waits for. */
  public void addIfAwaited(Collection<String> names) {
    insert(names, " where exists (select 1 from jobs where awaited_lock = column1)");
  }

  private void insert(Collection<String> names, String condition) {
    Batches.each(
        names.stream().map(name -> Batches.row(name)),
        batch -> {
          Parameters given = new Parameters();
          sql.createUpdate(
                  "insert into freed_locks (name) select column1 from (values "
                      + given.addRows(batch, List.of(""))
                      + ") as given"
                      + condition)
              .bindMap(given.values())
              .execute();
        });
  }

  /** Adds the locks that the matching jobs are parked for. */
  public void addAwaitedBy(JobScope scope) {
    JobFilterSql where = scope.sql();
    // With ids, the || '' keeps the database from reading all parked jobs.
    String lock =
        scope.filter().ids().isEmpty() && scope.family() == 0
            ? "awaited_lock"
            : "awaited_lock || ''";
    sql.createUpdate(
            "insert into freed_locks (name) select distinct %s from jobs where %s is not null and %s"
                .formatted(lock, lock, where.sql()))
        .bindMap(where.values())
        .execute();
  }

  public boolean isEmpty() {
    return sql.createQuery("select coalesce((" + ANY + "), 0)").map(NUMBER).one() == 0;
  }

  /** Removes the oldest rows, and gives those of their locks that a parked job waits for. */
  public List<String> take() {
    String oldest = "(select id from freed_locks order by id limit " + MOST_TAKEN + ")";
    return sql
        .createQuery(
            "delete from freed_locks where id "
                + sql.inOnce(oldest)
                + " returning (select awaited_lock from jobs where awaited_lock = freed_locks.name"
                + " limit 1)")
        .map(TEXT)
        .list()
        .stream()
        .filter(Objects::nonNull)
        .distinct()
        .toList();
  }
}
