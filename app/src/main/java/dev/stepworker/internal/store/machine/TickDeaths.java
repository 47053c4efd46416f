package dev.stepworker.internal.store.machine;

import static dev.stepworker.internal.store.sql.Columns.instant;

import dev.stepworker.internal.store.sql.Columns;
import dev.stepworker.internal.store.sql.Sql;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import org.jdbi.v3.core.statement.StatementContext;
import org.jspecify.annotations.Nullable;

/** What ticks are doing outside any job, and how often they have died at it. */
public final class TickDeaths {
  /**
   * A piece of work.
   *
   * @param eventId the event that it is for, or 0
   * @param definitions their fingerprint on that machine
   */
  public record Activity(
      String subject, long eventId, String machine, String definitions, Instant beganAt) {}

  /**
   * An activity that has not ended.
   *
   * @param site the same for two ticks only if they see each other's locks
   */
  public record Open(long owner, String site, Activity activity) {}

  /** The deaths at one subject since it last went well. */
  public record Count(int number, Activity last, @Nullable String notice) {}

  private static final String COUNTS =
      "select subject, event_id, machine, definitions, died_at as began_at, number, notice"
          + " from deaths where ";

  private final Sql sql;

  public TickDeaths(Sql sql) {
    this.sql = sql;
  }

  /** Replaces the owner's activity in that area. */
  public void begin(String area, Open open) {
    Activity activity = open.activity();
    end(area, open.owner());
    sql.createUpdate(
            "insert into activities (owner, area, site, subject, event_id, machine, definitions,"
                + " began_at) values (:owner, :area, :site, :subject, :eventId, :machine,"
                + " :definitions, :beganAt)")
        .bind("owner", open.owner())
        .bind("area", area)
        .bind("site", open.site())
        .bind("subject", activity.subject())
        .bind("eventId", activity.eventId())
        .bind("machine", activity.machine())
        .bind("definitions", activity.definitions())
        .bind("beganAt", activity.beganAt())
        .execute();
  }

  /** Gives false if the owner had no activity there. */
  public boolean end(String area, long owner) {
    return sql.createUpdate("delete from activities where owner = :owner and area = :area")
            .bind("owner", owner)
            .bind("area", area)
            .execute()
        == 1;
  }

  public List<Open> open(String area) {
    return sql.createQuery(
            "select subject, event_id, machine, definitions, began_at, owner, site from activities"
                + " where area = :area order by began_at")
        .bind("area", area)
        .map((row, context) -> new Open(row.getLong("owner"), row.getString("site"), activity(row)))
        .list();
  }

  /** Counts a death at the activity for that subject. */
  public void add(String area, String subject, Activity activity) {
    sql.createUpdate(
            """
            insert into deaths (area, subject, number, event_id, machine, definitions, died_at)
            values (:area, :subject, 1, :eventId, :machine, :definitions, :beganAt)
            on conflict (area, subject) do update set number = deaths.number + 1,
              event_id = excluded.event_id, machine = excluded.machine,
              definitions = excluded.definitions, died_at = excluded.died_at
            """)
        .bind("area", area)
        .bind("subject", subject)
        .bind("eventId", activity.eventId())
        .bind("machine", activity.machine())
        .bind("definitions", activity.definitions())
        .bind("beganAt", activity.beganAt())
        .execute();
  }

  /** Whether no area has an open activity or a death. */
  public boolean isEmpty() {
    return sql.createQuery("select 1 from activities union all select 1 from deaths limit 1")
        .map(Columns.NUMBER)
        .findFirst()
        .isEmpty();
  }

  public List<Count> counts(String area) {
    return sql.createQuery(COUNTS + "area = :area")
        .bind("area", area)
        .map(TickDeaths::count)
        .list();
  }

  public void forget(String area, String subject) {
    sql.createUpdate("delete from deaths where area = :area and subject = :subject")
        .bind("area", area)
        .bind("subject", subject)
        .execute();
  }

  /** Notes that the subject is set aside, and gives false if another tick has told of it. */
  public boolean tell(String area, String subject, String notice) {
    return sql.createUpdate(
                "update deaths set notice = :notice where area = :area and subject = :subject and"
                    + " notice is null")
            .bind("notice", notice)
            .bind("area", area)
            .bind("subject", subject)
            .execute()
        == 1;
  }

  /** The subjects that people were told of, in all areas. */
  public List<Count> setAside() {
    return sql.createQuery(COUNTS + "notice is not null order by notice")
        .map(TickDeaths::count)
        .list();
  }

  /** The same without those of one area. */
  public List<Count> setAsideOutside(String area) {
    return sql.createQuery(COUNTS + "notice is not null and area <> :area order by notice")
        .bind("area", area)
        .map(TickDeaths::count)
        .list();
  }

  private static Count count(ResultSet row, StatementContext context) throws SQLException {
    return new Count(row.getInt("number"), activity(row), row.getString("notice"));
  }

  private static Activity activity(ResultSet row) throws SQLException {
    return new Activity(
        row.getString("subject"),
        row.getLong("event_id"),
        row.getString("machine"),
        row.getString("definitions"),
        instant(row, "began_at"));
  }
}
