package dev.stepworker.internal.store.schedule;

import static dev.stepworker.internal.store.sql.Columns.NUMBER;
import static dev.stepworker.internal.store.sql.Columns.TEXT;
import static dev.stepworker.internal.store.sql.Columns.flag;
import static dev.stepworker.internal.store.sql.Columns.instant;
import static dev.stepworker.internal.store.sql.Columns.instantOrNull;
import static dev.stepworker.internal.store.sql.Columns.longOrNull;

import dev.stepworker.internal.store.machine.Machines;
import dev.stepworker.internal.store.sql.Sql;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jdbi.v3.core.statement.StatementContext;

/** The schedules, and which of the homes on this database define each. */
public final class Schedules {
  private static final String COLUMNS =
      "workflow, cron, zone, through, next_at, queue, last_run, last_job, missed, skipped,"
          + " held_since, skipped_in_a_row, outage_from, outage_to, outage_missed, peak, withdrawn";
  private static final String SELECT = "select " + COLUMNS + " from schedules ";

  /** No cron line holds this, while one may have a line break between its fields. */
  private static final String BETWEEN_LINES = ";";

  public static final String UNFINISHED_JOB =
      """
      select id from jobs where workflow = :workflow and finished_at is null
        and not (state = 'pending' and coalesce(waits_for, '') in ('time', 'retry') and due_at > :now
          and (last_turn_at is null or last_turn_at > :future))
        and not exists (select 1 from backfills where job_id = jobs.id and held = 1)
      order by id limit 1
      """;

  private final Sql sql;

  public Schedules(Sql sql) {
    this.sql = sql;
  }

  /** Call it before reading what will be changed. It holds until the transaction ends. */
  public void lock() {
    sql.lock("schedules");
  }

  public List<ScheduleRow> all() {
    return sql.createQuery(SELECT + "order by workflow").map(Schedules::read).list();
  }

  /** The earliest time at which a schedule is due, or since which one is held up by a job. */
  public Optional<Instant> earliestWait() {
    return sql.createQuery(
            """
            select case when held_since < next_at then held_since else next_at end as since
            from schedules where withdrawn = 0 order by since limit 1
            """)
        .map((row, context) -> instant(row, "since"))
        .findFirst();
  }

  public Optional<ScheduleRow> find(String workflow) {
    return sql.createQuery(SELECT + "where workflow = :workflow")
        .bind("workflow", workflow)
        .map(Schedules::read)
        .findFirst();
  }

  /** Those of a home that are due, have a queue, or have been dealt with beyond {@code future}. */
  public List<ScheduleRow> needingALook(String home, Instant now, Instant future) {
    return sql.createQuery(
            SELECT
                + """
                where (next_at <= :now or queue <> '' or through > :future)
                  and workflow in (select workflow from schedule_holders where home = :home)
                order by next_at, workflow
                """)
        .bind("now", now)
        .bind("future", future)
        .bind("home", home)
        .map(Schedules::read)
        .list();
  }

  /**
   * The oldest job that an occurrence would overlap. A job that waits for a later time does not
   * count if it has had no turn yet. Nor does it if its last turn lies beyond {@code future}, which
   * means that the clock was wrong then. Nor does a job that a backfill holds.
   */
  public Optional<Long> unfinishedJob(String workflow, Instant now, Instant future) {
    return sql.createQuery(UNFINISHED_JOB)
        .bind("workflow", workflow)
        .bind("now", now)
        .bind("future", future)
        .map(NUMBER)
        .findFirst()
        // An aborted job's call may still be running.
        .or(
            () ->
                sql.createQuery(
                        "select id from jobs where owner is not null and workflow || '' = :workflow"
                            + " limit 1")
                    .bind("workflow", workflow)
                    .map(NUMBER)
                    .findFirst());
  }

  public void save(ScheduleRow row) {
    ScheduleRow.Outage outage = row.outage;
    sql.createUpdate("delete from schedules where workflow = :workflow")
        .bind("workflow", row.workflow)
        .execute();
    sql.createUpdate(Sql.insert("schedules", COLUMNS))
        .bind("workflow", row.workflow)
        .bind("cron", String.join(BETWEEN_LINES, row.cron))
        .bind("zone", row.zone.getId())
        .bind("through", row.through)
        .bind("next_at", row.next)
        .bind(
            "queue",
            row.queue.stream()
                .map(time -> Long.toString(time.toEpochMilli()))
                .collect(Collectors.joining(" ")))
        .bind("last_run", row.lastRun)
        .bind("last_job", row.lastJob)
        .bind("missed", row.missed)
        .bind("skipped", row.skipped)
        .bind("held_since", row.heldSince)
        .bind("skipped_in_a_row", row.skippedInARow)
        .bind("outage_from", outage == null ? null : outage.from())
        .bind("outage_to", outage == null ? null : outage.to())
        .bind("outage_missed", outage == null ? null : outage.missed())
        .bind("peak", row.peak)
        .bind("withdrawn", row.withdrawn)
        .execute();
  }

  /** The fingerprint of the definitions that this home's schedules were last taken from. */
  public String fingerprint(String home) {
    return sql.createQuery("select fingerprint from schedule_homes where home = :home")
        .bind("home", home)
        .map(TEXT)
        .findFirst()
        .orElse("");
  }

  public void recordFingerprint(String home, String fingerprint) {
    sql.createUpdate(
            """
            insert into schedule_homes (home, fingerprint) values (:home, :fingerprint)
            on conflict (home) do update set fingerprint = excluded.fingerprint
            """)
        .bind("home", home)
        .bind("fingerprint", fingerprint)
        .execute();
  }

  /** For each workflow that this home schedules, the meaning of the times that it gave. */
  public Map<String, String> heldBy(String home) {
    return sql
        .createQuery("select workflow, meaning from schedule_holders where home = :home")
        .bind("home", home)
        .map((row, context) -> Map.entry(row.getString("workflow"), row.getString("meaning")))
        .list()
        .stream()
        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
  }

  public void hold(String home, String workflow, String meaning) {
    sql.createUpdate(
            """
            insert into schedule_holders (home, workflow, meaning) values (:home, :workflow, :meaning)
            on conflict (home, workflow) do update set meaning = excluded.meaning
            """)
        .bind("home", home)
        .bind("workflow", workflow)
        .bind("meaning", meaning)
        .execute();
  }

  /** The schedule goes with its last holder. Other holders are made to confirm it. */
  public void release(String home, String workflow) {
    sql.createUpdate("delete from schedule_holders where home = :home and workflow = :workflow")
        .bind("home", home)
        .bind("workflow", workflow)
        .execute();
    withdraw(workflow);
  }

  /** Stops a schedule until one of its holders confirms it. Without holders it is removed. */
  public void withdraw(String workflow) {
    int others =
        sql.createUpdate(
                """
                update schedule_homes set fingerprint = ''
                where home in (select home from schedule_holders where workflow = :workflow)
                """)
            .bind("workflow", workflow)
            .execute();
    sql.createUpdate(
            others == 0
                ? "delete from schedules where workflow = :workflow"
                : "update schedules set withdrawn = 1 where workflow = :workflow")
        .bind("workflow", workflow)
        .execute();
    if (others == 0) {
      new SchedulePauses(sql).remove(workflow);
    }
  }

  /** The schedules that still count, although no known machine holds them. */
  public List<String> unattended() {
    return sql.createQuery(
            """
            select workflow from schedules where withdrawn = 0 and workflow not in (
              select workflow from schedule_holders
              where replace(home, :application, '') in (select id from machines))
            order by workflow
            """)
        .bind("application", Machines.APPLICATION)
        .map(TEXT)
        .list();
  }

  /** Some of the homes whose machine is forgotten, and whose subscriptions have expired too. */
  public List<String> forgottenHomes() {
    return sql.createQuery(
            """
            select home from schedule_homes where replace(home, :application, '') not in (
              select id from machines union all select replace(home, :embedded, '') from subscriptions)
            limit 1000
            """)
        .bind("application", Machines.APPLICATION)
        .bind("embedded", Machines.EMBEDDED)
        .map(TEXT)
        .list();
  }

  /** A schedule that still counts keeps its position, for the next home that has it. */
  public void forget(List<String> homes) {
    for (String home : homes) {
      sql.createUpdate("delete from schedule_holders where home = :home")
          .bind("home", home)
          .execute();
      sql.createUpdate("delete from schedule_homes where home = :home")
          .bind("home", home)
          .execute();
    }
    String ended = "withdrawn = 1 and workflow not in (select workflow from schedule_holders)";
    sql.execute(
        "delete from schedule_pauses where workflow in (select workflow from schedules where "
            + ended
            + ")");
    sql.execute("delete from schedules where " + ended);
  }

  private static ScheduleRow read(ResultSet from, StatementContext context) throws SQLException {
    ScheduleRow row =
        new ScheduleRow(
            from.getString("workflow"),
            List.of(from.getString("cron").split(BETWEEN_LINES, -1)),
            ZoneId.of(from.getString("zone")),
            instant(from, "through"));
    row.next = instant(from, "next_at");
    for (String millis : from.getString("queue").split(" ", -1)) {
      if (!millis.isEmpty()) {
        row.queue.add(Instant.ofEpochMilli(Long.parseLong(millis)));
      }
    }
    row.lastRun = instantOrNull(from, "last_run");
    row.lastJob = longOrNull(from, "last_job");
    row.missed = from.getLong("missed");
    row.skipped = from.getLong("skipped");
    row.heldSince = instantOrNull(from, "held_since");
    row.skippedInARow = from.getLong("skipped_in_a_row");
    Instant outage = instantOrNull(from, "outage_from");
    if (outage != null) {
      row.outage =
          new ScheduleRow.Outage(outage, instant(from, "outage_to"), from.getLong("outage_missed"));
    }
    row.peak = instantOrNull(from, "peak");
    row.withdrawn = flag(from, "withdrawn");
    return row;
  }
}
