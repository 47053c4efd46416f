package dev.stepworker.internal.store;

import dev.stepworker.internal.store.bulk.BulkInserts;
import dev.stepworker.internal.store.claim.AheadClaims;
import dev.stepworker.internal.store.claim.BatchCheckpoints;
import dev.stepworker.internal.store.claim.Checkpoints;
import dev.stepworker.internal.store.claim.Claims;
import dev.stepworker.internal.store.claim.FreedLocks;
import dev.stepworker.internal.store.claim.Limits;
import dev.stepworker.internal.store.claim.LockWaiters;
import dev.stepworker.internal.store.claim.ReadyQueue;
import dev.stepworker.internal.store.claim.TakenLocks;
import dev.stepworker.internal.store.event.EventHolds;
import dev.stepworker.internal.store.event.EventLog;
import dev.stepworker.internal.store.event.EventWaits;
import dev.stepworker.internal.store.event.RuleFailures;
import dev.stepworker.internal.store.event.StoredRules;
import dev.stepworker.internal.store.event.WaitIndexes;
import dev.stepworker.internal.store.history.PastRuns;
import dev.stepworker.internal.store.history.RunSearch;
import dev.stepworker.internal.store.job.Approvals;
import dev.stepworker.internal.store.job.CallParts;
import dev.stepworker.internal.store.job.Children;
import dev.stepworker.internal.store.job.CollectedEntries;
import dev.stepworker.internal.store.job.Dependencies;
import dev.stepworker.internal.store.job.FailureStreaks;
import dev.stepworker.internal.store.job.Families;
import dev.stepworker.internal.store.job.JobCorrections;
import dev.stepworker.internal.store.job.JobEndings;
import dev.stepworker.internal.store.job.JobLogs;
import dev.stepworker.internal.store.job.JobRetention;
import dev.stepworker.internal.store.job.JobSearch;
import dev.stepworker.internal.store.job.Jobs;
import dev.stepworker.internal.store.job.LoopItems;
import dev.stepworker.internal.store.lock.LongWrites;
import dev.stepworker.internal.store.machine.Leases;
import dev.stepworker.internal.store.machine.Machines;
import dev.stepworker.internal.store.machine.TickDeaths;
import dev.stepworker.internal.store.monitor.PingQueue;
import dev.stepworker.internal.store.monitor.ReportedTroubles;
import dev.stepworker.internal.store.monitor.SlowDeadlines;
import dev.stepworker.internal.store.record.RecordColumn;
import dev.stepworker.internal.store.record.RecordLayouts;
import dev.stepworker.internal.store.record.RecordRows;
import dev.stepworker.internal.store.schedule.Backfills;
import dev.stepworker.internal.store.schedule.ScheduleGaps;
import dev.stepworker.internal.store.schedule.SchedulePauses;
import dev.stepworker.internal.store.schedule.Schedules;
import dev.stepworker.internal.store.sql.PostgresSql;
import dev.stepworker.internal.store.sql.Sql;
import dev.stepworker.internal.store.sql.SqlFailure;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One transaction. Its methods give the classes that hold the SQL, such as {@link Jobs}. */
public final class Tx {
  /** A part of a transaction that may fail alone. */
  @FunctionalInterface
  public interface Part {
    void run() throws Exception;
  }

  private final Sql sql;
  private final Deque<Runnable> undo = new ArrayDeque<>();

  private @Nullable FailureStreaks streaks;

  Tx(Sql sql) {
    this.sql = sql;
  }

  public Sql sql() {
    return sql;
  }

  public JobEndings endings() {
    return new JobEndings(sql);
  }

  public CollectedEntries collectedItems() {
    return new CollectedEntries(sql);
  }

  public FailureStreaks streaks() {
    if (streaks == null) {
      streaks = new FailureStreaks(sql);
    }
    return streaks;
  }

  public Children children() {
    return new Children(sql);
  }

  public Jobs jobs() {
    return new Jobs(sql);
  }

  public BulkInserts bulk() {
    return new BulkInserts(sql);
  }

  public LongWrites longWrites() {
    return new LongWrites(sql);
  }

  public JobSearch jobSearch() {
    return new JobSearch(sql);
  }

  public ReadyQueue readyQueue() {
    return new ReadyQueue(sql);
  }

  public Claims claims() {
    return new Claims(sql);
  }

  public AheadClaims aheadClaims() {
    return new AheadClaims(sql);
  }

  public Checkpoints checkpoints() {
    return new Checkpoints(sql);
  }

  public BatchCheckpoints batchCheckpoints() {
    return new BatchCheckpoints(sql, streaks());
  }

  public JobLogs logs() {
    return new JobLogs(sql);
  }

  public LoopItems items() {
    return new LoopItems(sql);
  }

  public Approvals approvals() {
    return new Approvals(sql);
  }

  public JobCorrections corrections() {
    return new JobCorrections(sql);
  }

  public CallParts callParts() {
    return new CallParts(sql);
  }

  public Families families() {
    return new Families(sql);
  }

  public Dependencies dependencies() {
    return new Dependencies(sql);
  }

  public Limits limits() {
    return new Limits(sql);
  }

  public TakenLocks takenLocks() {
    return new TakenLocks(sql);
  }

  public LockWaiters lockWaiters() {
    return new LockWaiters(sql);
  }

  public FreedLocks freedLocks() {
    return new FreedLocks(sql);
  }

  public JobRetention jobRetention() {
    return new JobRetention(sql);
  }

  public PastRuns pastRuns() {
    return new PastRuns(sql);
  }

  public RunSearch runSearch() {
    return new RunSearch(sql);
  }

  public Schedules schedules() {
    return new Schedules(sql);
  }

  public ScheduleGaps scheduleGaps() {
    return new ScheduleGaps(sql);
  }

  public SchedulePauses schedulePauses() {
    return new SchedulePauses(sql);
  }

  public Backfills backfills() {
    return new Backfills(sql);
  }

  public Leases leases() {
    return new Leases(sql);
  }

  public EventLog events() {
    return new EventLog(sql);
  }

  public EventWaits waits() {
    return new EventWaits(sql);
  }

  public WaitIndexes waitIndexes() {
    return new WaitIndexes(sql);
  }

  public EventHolds holds() {
    return new EventHolds(sql);
  }

  public TickDeaths deaths() {
    return new TickDeaths(sql);
  }

  public RuleFailures ruleFailures() {
    return new RuleFailures(sql);
  }

  public StoredRules rules() {
    return new StoredRules(sql);
  }

  public RecordLayouts layouts() {
    return new RecordLayouts(sql);
  }

  /** The table of a record type, of which only these columns are read and written. */
  public RecordRows records(String type, List<RecordColumn> columns) {
    return new RecordRows(sql, type, columns);
  }

  public SlowDeadlines slowDeadlines() {
    return new SlowDeadlines(sql);
  }

  public PingQueue pings() {
    return new PingQueue(sql);
  }

  public ReportedTroubles reportedTroubles() {
    return new ReportedTroubles(sql);
  }

  public Machines machines() {
    return new Machines(sql);
  }

  /**
   * Wakes the workers that stay, once this commits. On SQLite they notice every commit. Call it
   * first, since it then costs no round trip. Checkpoints do not, because PostgreSQL commits such
   * transactions one at a time.
   */
  public void announceWork() {
    if (sql.isPostgres()) {
      sql.queue("notify " + PostgresSql.CHANNEL);
    }
  }

  /** Runs {@code action} if this transaction does not commit; the last one given runs first. */
  public void onRollback(Runnable action) {
    undo.push(action);
  }

  void rolledBack() {
    undo.forEach(Runnable::run);
  }

  /** For users' callbacks, which may use the transaction but not end it. */
  public Connection connection() {
    return LentConnection.of(sql.connection());
  }

  /** Runs {@code part}. If it throws, its writes are undone, and this gives the exception. */
  public Optional<Throwable> attempt(Part part) {
    try {
      sql.command("savepoint part");
      try {
        part.run();
        // On PostgreSQL this fails if the part has swallowed an error of the database.
        sql.command("release savepoint part");
        return Optional.empty();
      } catch (Exception | Error e) {
        Throwable failure = e instanceof RuntimeException error ? sql.translate(error) : e;
        // A temporary error in one of our own statements is not the part's fault, so the whole
        // transaction runs again. Any other error counts against the part.
        if (failure instanceof SqlFailure ours && sql.isTemporary(ours)) {
          throw ours;
        }
        undo(failure);
        return Optional.of(failure);
      }
    } catch (SQLException e) {
      throw new SqlFailure(e);
    }
  }

  private void undo(Throwable failure) throws SQLException {
    try {
      sql.forgetStatements();
      sql.command("rollback to savepoint part");
      sql.command("release savepoint part");
    } catch (SQLException e) {
      // The whole transaction is gone, as on a full disk, and the first error says why.
      if (failure instanceof SqlFailure first) {
        throw first;
      }
      throw failure instanceof SQLException first ? first : e;
    }
  }
}
