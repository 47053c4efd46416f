package dev.stepworker.internal.schedule;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Names;
import dev.stepworker.internal.value.Texts;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeSet;

/** The local times that one cron line names, as Vixie cron reads it. Knows nothing of zones. */
public final class Cron {
  private static final int MOST_CHARACTERS = 1000;

  /** The years after which dates fall on the same weekdays again. */
  private static final int CALENDAR_CYCLE = 28;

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
  private final CronDays days;
  private final long months;
  private final boolean everyHour;

  private Cron(String[] fields) {
    minutes = CronField.MINUTE.parse(fields[0], warnings);
    hours = CronField.HOUR.parse(fields[1], warnings);
    days = new CronDays(fields[2], fields[4], warnings);
    months = CronField.MONTH.parse(fields[3], warnings);
    everyHour = fields[1].startsWith("*") && Long.bitCount(hours) == 24;
    if (!hasDate()) {
      String weekday = days.countedMeaning().isEmpty() ? "" : " that is weekday " + fields[4];
      throw new BadInputException(
          "this never runs, as month "
              + fields[3]
              + " has no day "
              + fields[2]
              + weekday
              + ": change one");
    }
    if (days.isEitherEnough()) {
      warnings.add(
          "as in crontab, this runs when either day matches: on day "
              + fields[2]
              + " of the month, and also on weekday "
              + fields[4]
              + (days.resemblesLastWorkday()
                  ? "; for the last weekday of the month, write LW for the day and * for the"
                      + " weekday"
                  : "; to require both, write * for one and test it in a step"));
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
    return List.of(
            minutes, hours, days.days(), months, days.weekdays(), days.isEitherEnough(), everyHour)
        + days.countedMeaning();
  }

  /** Whether the hour is {@code *}. */
  boolean isEveryHour() {
    return everyHour;
  }

  boolean matches(LocalDate date) {
    return CronField.has(months, date.getMonthValue()) && days.matches(date);
  }

  /** The minutes that it names in that hour of a matching date, as bits. */
  long minutesOf(int hour) {
    return CronField.has(hours, hour) ? minutes : 0;
  }

  private boolean hasDate() {
    LocalDate start = LocalDate.of(2000, 1, 1);
    for (LocalDate date = start;
        date.getYear() < start.getYear() + CALENDAR_CYCLE;
        date = date.plusDays(1)) {
      if (matches(date)) {
        return true;
      }
    }
    return false;
  }
}
