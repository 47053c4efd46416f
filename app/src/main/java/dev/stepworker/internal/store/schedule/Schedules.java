package dev.stepworker.internal.store.schedule;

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

/** The schedules, and which of the homes on this database define each. */
public final class Schedules {
  private static final String SELECT =
      """
      select workflow, cron, zone, through, next_at, queue, last_run, last_job, missed, skipped,
        held_since, skipped_in_a_row, outage_from, outage_to, outage_missed, peak, withdrawn
      from schedules
      """;

  public static final String UNFINISHED_JOB =
      """
      select id from jobs where workflow = ? and finished_at is null
        and not (state = 'pending' and coalesce(waits_for, '') in ('time', 'retry') and due_at > ?
          and (last_turn_at is null or last_turn_at > ?))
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
    return sql.list(SELECT + "order by workflow", Schedules::read);
  }

  public Optional<ScheduleRow> find(String workflow) {
    return sql.first(SELECT + "where workflow = ?", Schedules::read, workflow);
  }

  /** Those of a home that are due, have a queue, or have been dealt with beyond {@code future}. */
  public List<ScheduleRow> needingALook(String home, Instant now, Instant future) {
    return sql.list(
        SELECT
            + """
            where (next_at <= ? or queue <> '' or through > ?)
              and workflow in (select workflow from schedule_holders where home = ?)
            order by next_at, workflow
            """,
        Schedules::read,
        now,
        future,
        home);
  }

  /**
   * The oldest job that an occurrence would overlap. One that is booked for later is none, nor one
   * that waits for a time which a clock beyond {@code future} gave it.
   */
  public Optional<Long> unfinishedJob(String workflow, Instant now, Instant future) {
    return sql.first(UNFINISHED_JOB, row -> row.getLong(1), workflow, now, future)
        // An aborted job's call may still be running.
        .or(
            () ->
                sql.first(
                    "select id from jobs where owner is not null and workflow || '' = ? limit 1",
                    row -> row.getLong(1),
                    workflow));
  }

  public void save(ScheduleRow row) {
    ScheduleRow.Outage outage = row.outage;
    sql.update("delete from schedules where workflow = ?", row.workflow);
    sql.update(
        """
        insert into schedules (workflow, cron, zone, through, next_at, queue, last_run, last_job,
          missed, skipped, held_since, skipped_in_a_row, outage_from, outage_to, outage_missed,
          peak, withdrawn)
        values
        """
            + Sql.marks(17),
        row.workflow,
        row.cron,
        row.zone.getId(),
        row.through,
        row.next,
        row.queue.stream()
            .map(time -> Long.toString(time.toEpochMilli()))
            .collect(Collectors.joining(" ")),
        row.lastRun,
        row.lastJob,
        row.missed,
        row.skipped,
        row.heldSince,
        row.skippedInARow,
        outage == null ? null : outage.from(),
        outage == null ? null : outage.to(),
        outage == null ? null : outage.missed(),
        row.peak,
        row.withdrawn);
  }

  /** The fingerprint of the definitions that this home's schedules were last taken from. */
  public String fingerprint(String home) {
    return sql.first(
            "select fingerprint from schedule_homes where home = ?", row -> row.getString(1), home)
        .orElse("");
  }

  public void recordFingerprint(String home, String fingerprint) {
    sql.update(
        """
        insert into schedule_homes (home, fingerprint) values (?, ?)
        on conflict (home) do update set fingerprint = excluded.fingerprint
        """,
        home,
        fingerprint);
  }

  /** For each workflow that this home schedules, the meaning of the times that it gave. */
  public Map<String, String> heldBy(String home) {
    return sql
        .list(
            "select workflow, meaning from schedule_holders where home = ?",
            row -> Map.entry(row.getString(1), row.getString(2)),
            home)
        .stream()
        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
  }

  public void hold(String home, String workflow, String meaning) {
    sql.update(
        """
        insert into schedule_holders (home, workflow, meaning) values (?, ?, ?)
        on conflict (home, workflow) do update set meaning = excluded.meaning
        """,
        home,
        workflow,
        meaning);
  }

  /** The schedule goes with its last holder. Other holders are made to confirm it. */
  public void release(String home, String workflow) {
    sql.update("delete from schedule_holders where home = ? and workflow = ?", home, workflow);
    withdraw(workflow);
  }

  /** Stops a schedule until one of its holders confirms it. Without holders it is removed. */
  public void withdraw(String workflow) {
    int others =
        sql.update(
            """
            update schedule_homes set fingerprint = ''
            where home in (select home from schedule_holders where workflow = ?)
            """,
            workflow);
    sql.update(
        others == 0
            ? "delete from schedules where workflow = ?"
            : "update schedules set withdrawn = 1 where workflow = ?",
        workflow);
  }

  /** The schedules that still count, although no known machine holds them. */
  public List<String> unattended() {
    return sql.list(
        """
        select workflow from schedules where withdrawn = 0 and workflow not in (
          select workflow from schedule_holders
          where replace(home, ?, '') in (select id from machines))
        order by workflow
        """,
        row -> row.getString(1),
        Machines.APPLICATION);
  }

  /** Some of the homes whose machine is forgotten, and whose subscriptions have expired too. */
  public List<String> forgottenHomes() {
    return sql.list(
        """
        select home from schedule_homes where replace(home, ?, '') not in (
          select id from machines union all select replace(home, ?, '') from subscriptions)
        limit 1000
        """,
        row -> row.getString(1),
        Machines.APPLICATION,
        Machines.EMBEDDED);
  }

  /** A schedule that still counts keeps its position, for the next home that has it. */
  public void forget(List<String> homes) {
    for (String home : homes) {
      sql.update("delete from schedule_holders where home = ?", home);
      sql.update("delete from schedule_homes where home = ?", home);
    }
    sql.update(
        """
        delete from schedules
        where withdrawn = 1 and workflow not in (select workflow from schedule_holders)
        """);
  }

  private static ScheduleRow read(ResultSet from) throws SQLException {
    ScheduleRow row =
        new ScheduleRow(
            from.getString(1),
            from.getString(2),
            ZoneId.of(from.getString(3)),
            Instant.ofEpochMilli(from.getLong(4)));
    row.next = Instant.ofEpochMilli(from.getLong(5));
    for (String millis : from.getString(6).split(" ", -1)) {
      if (!millis.isEmpty()) {
        row.queue.add(Instant.ofEpochMilli(Long.parseLong(millis)));
      }
    }
    row.lastRun = Sql.instantOrNull(from, 7);
    row.lastJob = Sql.longOrNull(from, 8);
    row.missed = from.getLong(9);
    row.skipped = from.getLong(10);
    row.heldSince = Sql.instantOrNull(from, 11);
    row.skippedInARow = from.getLong(12);
    Instant outage = Sql.instantOrNull(from, 13);
    if (outage != null) {
      row.outage =
          new ScheduleRow.Outage(outage, Instant.ofEpochMilli(from.getLong(14)), from.getLong(15));
    }
    row.peak = Sql.instantOrNull(from, 16);
    row.withdrawn = from.getLong(17) != 0;
    return row;
  }
}
