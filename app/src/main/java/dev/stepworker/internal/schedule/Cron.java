package dev.stepworker.internal.schedule;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Names;
import dev.stepworker.internal.value.Texts;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.Month;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeSet;

/** The local times that a crontab line names, as Vixie cron reads it. Knows nothing of zones. */
public final class Cron {
  private static final int MOST_CHARACTERS = 1000;
  private static final int MINUTES_A_DAY = 24 * 60;
  private static final Map<String, String> WORDS =
      Map.of(
          "@yearly", "0 0 1 1 *",
          "@annually", "0 0 1 1 *",
          "@monthly", "0 0 1 * *",
          "@weekly", "0 0 * * 0",
          "@daily", "0 0 * * *",
          "@midnight", "0 0 * * *",
          "@hourly", "0 * * * *");

  private final List<String> warnings = new ArrayList<>();
  private final long minutes;
  private final long hours;
  private final long days;
  private final long months;
  private final long weekdays;
  private final boolean eitherDay;
  private final boolean everyHour;

  private Cron(String[] fields) {
    minutes = CronField.MINUTE.parse(fields[0], warnings);
    hours = CronField.HOUR.parse(fields[1], warnings);
    days = CronField.DAY.parse(fields[2], warnings);
    months = CronField.MONTH.parse(fields[3], warnings);
    weekdays = CronField.WEEKDAY.parse(fields[4], warnings);
    eitherDay = !fields[2].startsWith("*") && !fields[4].startsWith("*");
    everyHour = fields[1].startsWith("*") && Long.bitCount(hours) == 24;
    if (eitherDay) {
      warnings.add(
          "as in crontab, this runs when either day matches: on day "
              + fields[2]
              + " of the month, and also on every weekday "
              + fields[4]
              + "; to require both, write * for one and test it in a step");
    } else if (!hasDate()) {
      throw new BadInputException(
          "this never runs, as month " + fields[3] + " has no day " + fields[2] + ": change one");
    }
  }

  /** Refuses what crontab would, and a line that never matches. */
  public static Cron parse(String text) {
    if (text.length() > MOST_CHARACTERS) {
      throw new BadInputException("a cron line has at most " + MOST_CHARACTERS + " characters");
    }
    String line = text.strip();
    String[] fields = (line.startsWith("@") ? spelledOut(line) : line).split("\\s+", -1);
    if (fields.length != 5) {
      throw new BadInputException(
          Texts.quote(line)
              + " is not the five fields of crontab (minute hour day month weekday): "
              + (fields.length > 5
                  ? "leave out seconds, years, the user and the command"
                  : "write it like \"30 2 * * *\" or \"@daily\""));
    }
    return new Cron(fields);
  }

  private static String spelledOut(String word) {
    if (word.equalsIgnoreCase("@reboot")) {
      throw new BadInputException(
          "@reboot is not a time, and no tick sees a boot: keep a line"
              + " '@reboot worker enqueue WORKFLOW' in the crontab");
    }
    String line = WORDS.get(word.toLowerCase(Locale.ROOT));
    if (line == null) {
      throw new BadInputException(
          "unknown word " + Texts.quote(word) + Names.choices(word, new TreeSet<>(WORDS.keySet())));
    }
    return line;
  }

  /** What crontab accepts, but its author may not mean. */
  public List<String> warnings() {
    return List.copyOf(warnings);
  }

  /** Returns a text that is equal for two spellings of the same line. */
  String meaning() {
    return List.of(minutes, hours, days, months, weekdays, eitherDay, everyHour).toString();
  }

  /** Whether the hour is {@code *}. */
  boolean isEveryHour() {
    return everyHour;
  }

  /** The first match at or after {@code from}, a whole minute. There is one within 40 years. */
  LocalDateTime first(LocalDateTime from) {
    int start = minuteOfDay(from);
    for (LocalDate date = from.toLocalDate(); ; date = date.plusDays(1), start = 0) {
      for (int minute = matches(date) ? start : MINUTES_A_DAY; minute < MINUTES_A_DAY; minute++) {
        if (has(hours, minute / 60) && has(minutes, minute % 60)) {
          return date.atTime(minute / 60, minute % 60);
        }
      }
    }
  }

  /** The matches from one whole minute up to but not including another, counted by the day. */
  long count(LocalDateTime from, LocalDateTime until) {
    if (!from.isBefore(until)) {
      return 0;
    }
    long wholeDays = 0;
    for (LocalDate date = from.toLocalDate();
        date.isBefore(until.toLocalDate());
        date = date.plusDays(1)) {
      wholeDays += matches(date) ? 1 : 0;
    }
    return wholeDays * Long.bitCount(hours) * Long.bitCount(minutes)
        - earlierThatDay(from)
        + earlierThatDay(until);
  }

  private int earlierThatDay(LocalDateTime time) {
    if (!matches(time.toLocalDate())) {
      return 0;
    }
    return below(hours, time.getHour()) * Long.bitCount(minutes)
        + (has(hours, time.getHour()) ? below(minutes, time.getMinute()) : 0);
  }

  private boolean matches(LocalDate date) {
    boolean day = has(days, date.getDayOfMonth());
    boolean weekday = has(weekdays, date.getDayOfWeek().getValue() % 7);
    return has(months, date.getMonthValue()) && (eitherDay ? day || weekday : day && weekday);
  }

  /**
   * Whether any of the months has any of the days. Weekdays need no check, since every date falls
   * on every weekday in some year.
   */
  private boolean hasDate() {
    for (Month month : Month.values()) {
      if (has(months, month.getValue()) && below(days, month.maxLength() + 1) > 0) {
        return true;
      }
    }
    return false;
  }

  private static int minuteOfDay(LocalDateTime time) {
    return time.getHour() * 60 + time.getMinute();
  }

  private static boolean has(long bits, int value) {
    return (bits >> value & 1) == 1;
  }

  private static int below(long bits, int value) {
    return Long.bitCount(bits & ((1L << value) - 1));
  }
}
