package dev.stepworker.internal.store.machine;

import dev.stepworker.internal.store.sql.Sql;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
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
      "select subject, event_id, machine, definitions, died_at, number, notice from deaths where ";

  private final Sql sql;

  public TickDeaths(Sql sql) {
    this.sql = sql;
  }

  /** Replaces the owner's activity in that area. */
  public void begin(String area, Open open) {
    Activity activity = open.activity();
    end(area, open.owner());
    sql.update(
        "insert into activities (owner, area, site, subject, event_id, machine, definitions,"
            + " began_at) values (?, ?, ?, ?, ?, ?, ?, ?)",
        open.owner(),
        area,
        open.site(),
        activity.subject(),
        activity.eventId(),
        activity.machine(),
        activity.definitions(),
        activity.beganAt());
  }

  /** Gives false if the owner had no activity there. */
  public boolean end(String area, long owner) {
    return sql.update("delete from activities where owner = ? and area = ?", owner, area) == 1;
  }

  public List<Open> open(String area) {
    return sql.list(
        "select subject, event_id, machine, definitions, began_at, owner, site from activities"
            + " where area = ? order by began_at",
        row -> new Open(row.getLong(6), row.getString(7), activity(row)),
        area);
  }

  /** Counts a death at the activity for that subject. */
  public void add(String area, String subject, Activity activity) {
    sql.update(
        """
        insert into deaths (area, subject, number, event_id, machine, definitions, died_at)
        values (?, ?, 1, ?, ?, ?, ?)
        on conflict (area, subject) do update set number = deaths.number + 1,
          event_id = excluded.event_id, machine = excluded.machine,
          definitions = excluded.definitions, died_at = excluded.died_at
        """,
        area,
        subject,
        activity.eventId(),
        activity.machine(),
        activity.definitions(),
        activity.beganAt());
  }

  public List<Count> counts(String area) {
    return sql.list(COUNTS + "area = ?", TickDeaths::count, area);
  }

  public void forget(String area, String subject) {
    sql.update("delete from deaths where area = ? and subject = ?", area, subject);
  }

  /** Notes that the subject is set aside, and gives false if another tick has told of it. */
  public boolean tell(String area, String subject, String notice) {
    return sql.update(
            "update deaths set notice = ? where area = ? and subject = ? and notice is null",
            notice,
            area,
            subject)
        == 1;
  }

  /** The subjects that people were told of, in all areas. */
  public List<Count> setAside() {
    return sql.list(COUNTS + "notice is not null order by notice", TickDeaths::count);
  }

  private static Count count(ResultSet row) throws SQLException {
    return new Count(row.getInt(6), activity(row), row.getString(7));
  }

  private static Activity activity(ResultSet row) throws SQLException {
    return new Activity(
        row.getString(1),
        row.getLong(2),
        row.getString(3),
        row.getString(4),
        Instant.ofEpochMilli(row.getLong(5)));
  }
}
