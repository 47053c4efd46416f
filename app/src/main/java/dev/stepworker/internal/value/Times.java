package dev.stepworker.internal.value;

import dev.stepworker.api.BadInputException;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;

/** Points in time as users write and read them. */
public final class Times {
  /** The last time that the worker stores. */
  public static final Instant LATEST = Instant.ofEpochSecond(253_402_300_799L);

  private Times() {}

  /** ISO 8601, with a {@code T} or a space; in {@code zone} if it has no offset. */
  public static Instant parse(String text, ZoneId zone) {
    String iso = text.strip().replaceFirst(" ", "T");
    try {
      if (iso.length() == "2027-03-01".length()) {
        return LocalDate.parse(iso).atStartOfDay(zone).toInstant();
      }
      var parsed =
          DateTimeFormatter.ISO_DATE_TIME.parseBest(iso, ZonedDateTime::from, LocalDateTime::from);
      ZonedDateTime time =
          parsed instanceof LocalDateTime local ? local.atZone(zone) : (ZonedDateTime) parsed;
      return requireInRange(time.toInstant());
    } catch (DateTimeException e) {
      throw new BadInputException(
          Texts.quote(text)
              + " is not a time: write it like 2027-03-01T09:00 or 2027-03-01T09:00:00Z",
          e);
    }
  }

  /** A time as {@link #parse} reads it, or a duration before now such as {@code 12h}. */
  public static Instant parseOrAgo(String text, Instant now, ZoneId zone) {
    return startsWithYear(text) ? parse(text, zone) : now.minus(distance(text, "ago"));
  }

  /** A time as {@link #parse} reads it, or a duration after now. */
  public static Instant parseOrAhead(String text, Instant now, ZoneId zone) {
    return startsWithYear(text) ? parse(text, zone) : now.plus(distance(text, "from now"));
  }

  /**
   * As {@link #parseOrAgo}, for the included end of a range. A date alone means the end of that
   * day, and today's means now.
   */
  public static Instant parseEndOrAgo(String text, Instant now, ZoneId zone) {
    Instant time = parseOrAgo(text, now, zone);
    if (!text.strip().matches("\\d{4}-\\d\\d-\\d\\d") || time.isAfter(now)) {
      return time;
    }
    Instant nextDay = LocalDate.ofInstant(time, zone).plusDays(1).atStartOfDay(zone).toInstant();
    return nextDay.isAfter(now) ? now : nextDay.minusMillis(1);
  }

  private static boolean startsWithYear(String text) {
    return text.matches("\\s*\\d{4}-.*");
  }

  private static Duration distance(String text, String direction) {
    if (!text.matches("\\s*(0|([\\d.]+\\s*[a-z]{1,2}\\s*){1,9})")) {
      throw new BadInputException(
          Texts.quote(text)
              + " is neither a time nor a duration: write it like 2027-03-01T09:00, or like 12h for"
              + " so long "
              + direction);
    }
    return Durations.parse(text);
  }

  /**
   * The time, if it lies in the years 1 to 9999 in some zone. In UTC, as it is stored, the last day
   * of 9999 can fall in the year 10000.
   *
   * @throws DateTimeException if it does not
   */
  public static Instant requireInRange(Instant time) {
    if (time.atOffset(ZoneOffset.MAX).getYear() < 1
        || time.atOffset(ZoneOffset.MIN).getYear() > 9999) {
      throw new DateTimeException("year out of range");
    }
    return time;
  }

  /** UTC in whole seconds, as in JSON: {@code 2027-03-01T09:00:00Z}. */
  public static String utc(Instant time) {
    return time.truncatedTo(ChronoUnit.SECONDS).toString();
  }

  /** Such as {@code 2027-03-01 10:00:00}. */
  public static String local(Instant time, ZoneId zone) {
    return DateTimeFormatter.ISO_LOCAL_DATE_TIME
        .format(LocalDateTime.ofInstant(time.truncatedTo(ChronoUnit.SECONDS), zone))
        .replace('T', ' ');
  }

  /** Such as "in 5m" or "2h10m ago". */
  public static String relative(Instant time, Instant now) {
    String distance = Durations.roughly(Duration.between(now, time));
    return time.isAfter(now) ? "in " + distance : distance + " ago";
  }
}
