package dev.stepworker.internal.store.schedule;

import static dev.stepworker.internal.store.sql.Columns.constant;
import static dev.stepworker.internal.store.sql.Columns.instant;

import dev.stepworker.internal.schedule.OccurrenceSpan;
import dev.stepworker.internal.schedule.Timetable;
import dev.stepworker.internal.store.sql.Sql;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jdbi.v3.core.statement.StatementContext;

/**
 * The occurrences that got no job, for the history. Occurrences in a row share one row. Write them
 * under {@link Schedules#lock}.
 */
public final class ScheduleGaps {
  /** How many gaps are kept for each workflow. */
  public static final int KEPT = 1000;

  private static final String SELECT =
      "select first_at, last_at, number, cause from schedule_gaps where workflow = :workflow";

  /** Why occurrences got no job. {@code toString} gives the word that is stored and shown. */
  public enum Cause {
    MISSED,
    SKIPPED,
    PAUSED;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** Occurrences in a row that got no job for the same cause. */
  public record Gap(Cause cause, OccurrenceSpan span) {}

  private final Sql sql;

  public ScheduleGaps(Sql sql) {
    this.sql = sql;
  }

  /**
   * Extends the gap before it if that has the same cause, and no occurrence lies between them. Each
   * outage stays a gap of its own, so that it can be taken back if the clock was wrong.
   */
  public void add(ScheduleRow schedule, Cause cause, OccurrenceSpan span) {
    OccurrenceSpan whole =
        latestBefore(schedule.workflow, span.first())
            .filter(gap -> gap.cause() == cause && cause != Cause.MISSED)
            .map(Gap::span)
            .filter(earlier -> occurrenceAfter(schedule, earlier.last()).equals(span.first()))
            .map(
                earlier ->
                    new OccurrenceSpan(
                        earlier.first(), span.last(), earlier.count() + span.count()))
            .orElse(span);
    sql.createUpdate(
            """
            insert into schedule_gaps (workflow, first_at, last_at, number, cause)
            values (:workflow, :first, :last, :number, :cause)
            on conflict (workflow, first_at) do update
              set last_at = excluded.last_at, number = excluded.number, cause = excluded.cause
            """)
        .bind("workflow", schedule.workflow)
        .bind("first", whole.first())
        .bind("last", whole.last())
        .bind("number", whole.count())
        .bind("cause", cause)
        .execute();
    sql.createUpdate(
            """
            delete from schedule_gaps where workflow = :workflow and first_at <= (
              select first_at from schedule_gaps where workflow = :workflow
              order by first_at desc limit 1 offset :kept)
            """)
        .bind("workflow", schedule.workflow)
        .bind("kept", KEPT)
        .execute();
  }

  private static Instant occurrenceAfter(ScheduleRow schedule, Instant time) {
    return new Timetable(schedule.cron, schedule.zone).next(time);
  }

  private Optional<Gap> latestBefore(String workflow, Instant time) {
    return sql.createQuery(SELECT + " and first_at < :time order by first_at desc limit 1")
        .bind("workflow", workflow)
        .bind("time", time)
        .map(ScheduleGaps::read)
        .findFirst();
  }

  /** Takes back the gaps that began after this time. */
  public void removeAfter(String workflow, Instant time) {
    sql.createUpdate("delete from schedule_gaps where workflow = :workflow and first_at > :time")
        .bind("workflow", workflow)
        .bind("time", time)
        .execute();
  }

  /** The workflows that have gaps, by name. */
  public List<String> workflows() {
    return sql.distinct("schedule_gaps", "workflow", "1 = 1");
  }

  public List<Gap> newest(String workflow, int most) {
    return sql.createQuery(SELECT + " order by first_at desc limit :most")
        .bind("workflow", workflow)
        .bind("most", most)
        .map(ScheduleGaps::read)
        .list();
  }

  private static Gap read(ResultSet row, StatementContext context) throws SQLException {
    return new Gap(
        constant(row, "cause", Cause.class),
        new OccurrenceSpan(
            instant(row, "first_at"), instant(row, "last_at"), row.getLong("number")));
  }
}
