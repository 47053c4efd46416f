package dev.stepworker.internal.store.claim;

import static dev.stepworker.internal.store.sql.Columns.NUMBER;
import static dev.stepworker.internal.store.sql.Columns.constant;
import static dev.stepworker.internal.store.sql.Columns.flag;
import static java.util.Objects.requireNonNullElse;

import dev.stepworker.internal.store.job.Children;
import dev.stepworker.internal.store.job.JobFilterSql;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.ParentLink;
import dev.stepworker.internal.store.job.Position;
import dev.stepworker.internal.store.job.ReadyGroup;
import dev.stepworker.internal.store.job.StartState;
import dev.stepworker.internal.store.sql.Parameters;
import dev.stepworker.internal.store.sql.PlainJdbc.BoundSql;
import dev.stepworker.internal.store.sql.Sql;
import dev.stepworker.model.JobState;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jdbi.v3.core.statement.StatementContext;
import org.jspecify.annotations.Nullable;

/**
 * Takes, lists and gives up claims on jobs. Each write to a claimed job names its owner, so a stale
 * owner changes nothing.
 */
public final class Claims {
  public static final String ALL =
      "select id, owner, machine, state, pausing, own_place, crashes from jobs"
          + " where owner is not null";

  private static final String IN_USE =
      "select count(*) - ("
          + AheadClaims.WAITING
          + ") as in_use from jobs where owner is not null and machine = (select :machine) and"
          + " own_place is null";
  private static final String SURVEY =
      "select *, ("
          + FreedLocks.ANY
          + ") as freed from ("
          + IN_USE
          + ") as places left join ("
          + ReadyQueue.ALL
          + ") as ready on 1 = 1 order by lane";

  /**
   * A claim as it stands now. Its call may go on only while the state is running.
   *
   * @param crashed whether a worker has died at the job's last checkpoint
   */
  public record Held(
      long jobId,
      long owner,
      String machine,
      JobState state,
      boolean pausing,
      @Nullable String ownPlace,
      boolean crashed) {}

  /**
   * How many of a machine's places are in use, which groups have ready jobs, and whether there are
   * {@link FreedLocks}.
   */
  public record Survey(int placesInUse, List<ReadyGroup> groups, boolean hasFreedLocks) {}

  private record Rank(long priority, long dueAt, long id) {
    static final Comparator<Rank> ORDER =
        Comparator.comparingLong(Rank::priority)
            .reversed()
            .thenComparingLong(Rank::dueAt)
            .thenComparingLong(Rank::id);
  }

  private record Released(String locks, @Nullable String ancestors) {}

  private final Sql sql;

  public Claims(Sql sql) {
    this.sql = sql;
  }

  /** Claims ready jobs at the step that they will run. The rows come in no particular order. */
  public List<JobRow> take(List<Long> ids, ClaimTerms terms) {
    Parameters list = new Parameters();
    BoundSql claim =
        claim("in " + list.addList(ids), new HashMap<>(list.values()), terms, JobRow.COLUMNS);
    return sql.plainJdbc().list(claim, JobRow::read);
  }

  /**
   * The same for the jobs that {@link ReadyQueue#first} would give, in one statement. It leaves out
   * those that must take a lock.
   */
  public List<JobRow> takeFirst(ReadyGroup group, JobScope scope, int most, ClaimTerms terms) {
    return sql.plainJdbc()
        .list(claimFirst(group, scope, most, terms, JobRow.COLUMNS), JobRow::read);
  }

  /** As {@link #takeFirst}, but it gives only the jobs' ids, in the order of the queue. */
  public List<Long> takeFirstUnread(ReadyGroup group, JobScope scope, int most, ClaimTerms terms) {
    List<Rank> ranks =
        sql.plainJdbc()
            .list(
                claimFirst(group, scope, most, terms, "priority, due_at, id"),
                row -> new Rank(row.getLong(1), row.getLong(2), row.getLong(3)));
    ranks.sort(Rank.ORDER);
    return ranks.stream().map(Rank::id).toList();
  }

  private BoundSql claimFirst(
      ReadyGroup group, JobScope scope, int most, ClaimTerms terms, String columns) {
    JobFilterSql where = scope.sql();
    String next =
        "(select id from (" + ReadyQueue.firstSql(where) + sql.skipLocked() + ") as next)";
    String ids =
        sql.inOnce(next) + (group.startState() == StartState.STARTED ? "" : " and locks = ''");
    Map<String, Object> values = new HashMap<>(where.values());
    values.put("group", group.key());
    values.put("most", most);
    return claim(ids, values, terms, columns);
  }

  /** Only a ready job has a value in {@code lane}. The coalesce keeps its index from being used. */
  private static BoundSql claim(
      String ids, Map<String, Object> values, ClaimTerms terms, String columns) {
    values.put("step", terms.step());
    // If this worker dies, the clean-up must still come first in the next tick.
    values.put("cleaningUp", terms.step().equals(Position.CLEAN_UP));
    values.put("owesCleanup", terms.owesCleanup());
    values.put("ownPlace", requireNonNullElse(terms.ownPlace(), ""));
    values.put("owner", terms.owner());
    values.put("lastOwner", lastOwner(terms.owner(), terms.eager()));
    values.put("machine", terms.machine());
    values.put("now", terms.now());
    values.put("giveUpAfter", millisOrZero(terms.giveUpAfter()));
    values.put("slowAfter", millisOrZero(terms.slowAfter()));
    values.put("pings", terms.pings());
    String update =
        """
        update jobs set state = 'running', standing = 'started', reason = null, rushed = :cleaningUp,
          step = :step, owner = :owner, last_owner = :lastOwner, machine = :machine,
          last_turn_at = :now, turns = turns + 1, owes_cleanup = :owesCleanup,
          started_at = case when standing = 'new' or (started_at is null and worked_millis = 0)
            then :now else started_at end,
          worked_millis = case standing when 'new' then 0 else worked_millis end,
          own_place = nullif(:ownPlace, ''),
          ping_turn = coalesce(ping_turn, case when :pings = 1 then turns + 1 end),
          slow_at = case was_slow when 0 then coalesce(give_up_from, :now) + nullif(:slowAfter, 0) end,
          give_up_from = coalesce(give_up_from, :now),
          give_up_at = coalesce(give_up_from, :now) + nullif(:giveUpAfter, 0)
        where coalesce(lane, '') <> '' and id
        """
            + ids
            + " returning "
            + columns;
    return BoundSql.named(update, values);
  }

  /**
   * The owner that may not give the job another turn. No owner has the id 0, and null would mean
   * that the job was sent to its clean-up.
   */
  private static long lastOwner(long owner, boolean eager) {
    return eager ? 0 : owner;
  }

  private static long millisOrZero(@Nullable Duration limit) {
    return limit == null ? 0 : Math.max(1, limit.toMillis());
  }

  /** Lets the owner of a job that was aborted during its turn go on to its clean-up. */
  public Optional<JobRow> keepForCleanup(long id, long owner, boolean eager) {
    return sql.createQuery(
            """
            update jobs set state = 'running', last_owner = :lastOwner, turns = turns + 1
            where id = :id and owner = :owner and state = 'pending' and standing = 'started'
              and step = :step and last_owner is null
            returning
            """
                + JobRow.COLUMNS)
        .bind("id", id)
        .bind("owner", owner)
        .bind("lastOwner", lastOwner(owner, eager))
        .bind("step", Position.CLEAN_UP)
        .map(JobRow.MAPPER)
        .findFirst();
  }

  /** Gives up a claim, leaving the job at its last checkpoint and counting no attempt. */
  public void release(long id, long owner, Instant now) {
    sql.createQuery(
            """
            update jobs set owner = null, pausing = 0, state = case
              when state <> 'running' then state when pausing = 1 then 'paused' else 'pending' end
            where id = :id and owner = :owner
            returning case standing when 'started' then '' else locks end as locks,
              case when finished_at is not null then ancestors end as ancestors
            """)
        .bind("id", id)
        .bind("owner", owner)
        .map((row, context) -> new Released(row.getString("locks"), row.getString("ancestors")))
        .findFirst()
        // A job that ended during its call has held its locks, and kept its parent waiting, until
        // now.
        .ifPresent(
            job -> {
              new FreedLocks(sql).add(job.locks().lines().toList());
              if (job.ancestors() != null) {
                new Children(sql).wakeAncestor(ParentLink.parseAncestors(job.ancestors()), now);
              }
            });
  }

  /** Counts a death against a running job, and gives the deaths at its checkpoint; else 0. */
  public long countCrash(long id, long owner) {
    return sql.createQuery(
            "update jobs set crashes = crashes + 1 where id = :id and owner = :owner and state ="
                + " 'running' returning crashes")
        .bind("id", id)
        .bind("owner", owner)
        .map(NUMBER)
        .findFirst()
        .orElse(0L);
  }

  /** The claim, if it is still this owner's. In a transaction that writes, it then stays so. */
  public Optional<Held> held(long id, long owner) {
    return sql.createQuery(
            "select id, owner, machine, state, pausing, own_place, crashes from jobs where id = :id"
                + " and owner = :owner"
                + sql.forUpdate())
        .bind("id", id)
        .bind("owner", owner)
        .map(Claims::read)
        .findFirst();
  }

  /** Every claim: one for each place, and a few hundred at most that a tick has made ahead. */
  public List<Held> all() {
    return sql.createQuery(ALL).map(Claims::read).list();
  }

  /** The names of the own places that jobs have, on any machine. */
  public List<String> ownPlacesInUse() {
    return all().stream().map(Held::ownPlace).filter(Objects::nonNull).toList();
  }

  public int placesInUse(String machine) {
    return sql.createQuery(IN_USE).bind("machine", machine).map(NUMBER).one().intValue();
  }

  /**
   * {@link #placesInUse} and {@link ReadyQueue#all} in one statement. In a transaction that writes,
   * no other tick of the machine can then take a place.
   */
  public Survey survey(String machine) {
    sql.queueLock("places " + machine);
    return sql.plainJdbc()
        .scan(BoundSql.named(SURVEY, Map.of("machine", machine)), Claims::readSurvey);
  }

  /** Each row repeats the count. With no ready jobs there is one row, without a group. */
  private static Survey readSurvey(ResultSet rows) throws SQLException {
    int inUse = 0;
    boolean freed = false;
    List<ReadyGroup> groups = new ArrayList<>();
    while (rows.next()) {
      inUse = rows.getInt("in_use");
      freed = rows.getLong("freed") > 0;
      String key = rows.getString("lane");
      if (key != null) {
        groups.add(ReadyGroup.parse(key));
      }
    }
    return new Survey(inUse, groups, freed);
  }

  private static Held read(ResultSet row, StatementContext context) throws SQLException {
    return new Held(
        row.getLong("id"),
        row.getLong("owner"),
        row.getString("machine"),
        constant(row, "state", JobState.class),
        flag(row, "pausing"),
        row.getString("own_place"),
        row.getInt("crashes") > 0);
  }
}
