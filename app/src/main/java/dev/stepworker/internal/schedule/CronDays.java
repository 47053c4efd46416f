package dev.stepworker.internal.schedule;

import dev.stepworker.internal.value.Texts;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The two day fields of a cron line. Beside crontab's values they take days that are counted within
 * the month: {@code L}, {@code LW}, {@code friL} and {@code mon#2}.
 */
final class CronDays {
  private static final Pattern COUNTED_WEEKDAY = Pattern.compile("([a-z0-9]+)(?:l|#([0-9]{1,9}))");
  private static final int MOST_IN_A_MONTH = 5;
  private static final long MONDAY_TO_FRIDAY = 0b0111110;

  /** Stands for the last such weekday, where 1 to 5 stand for the first to the fifth. */
  private static final int LAST = 0;

  private final boolean eitherDay;
  private long days;
  private boolean lastDay;
  private boolean lastWorkday;
  private long weekdays;

  /** Seven bits, one for each weekday, for {@link #LAST} and then for each of 1 to 5. */
  private long countedWeekdays;

  CronDays(String dayField, String weekdayField, List<String> warnings) {
    eitherDay = !dayField.startsWith("*") && !weekdayField.startsWith("*");
    for (String part : parts(dayField)) {
      switch (part) {
        case "l" -> lastDay = true;
        case "lw" -> lastWorkday = true;
        default -> days |= CronField.DAY.parse(part, warnings);
      }
    }
    for (String part : parts(weekdayField)) {
      Matcher counted = COUNTED_WEEKDAY.matcher(part);
      if (counted.matches()) {
        countedWeekdays |=
            CronField.WEEKDAY.parse(counted.group(1), warnings) << (7 * place(counted));
      } else {
        weekdays |= CronField.WEEKDAY.parse(part, warnings);
      }
    }
  }

  private static String[] parts(String field) {
    return field.toLowerCase(Locale.ROOT).split(",", -1);
  }

  private static int place(Matcher counted) {
    if (counted.group(2) == null) {
      return LAST;
    }
    int place = Integer.parseInt(counted.group(2));
    if (place < 1 || place > MOST_IN_A_MONTH) {
      throw CronField.WEEKDAY.wrong(
          counted.group(),
          "does not exist: use #1 to #5, or "
              + Texts.quote(counted.group(1) + "L")
              + " for the last");
    }
    return place;
  }

  /** Whether a date needs to match only one of the two fields. */
  boolean isEitherEnough() {
    return eitherDay;
  }

  /** Whether the fields are {@code L} and {@code mon-fri}, in any spelling. */
  boolean resemblesLastWorkday() {
    return lastDay && days == 0 && weekdays == MONDAY_TO_FRIDAY;
  }

  long days() {
    return days;
  }

  long weekdays() {
    return weekdays;
  }

  /** A text for the counted days, whatever their spelling. It is empty if there are none. */
  String countedMeaning() {
    return lastDay || lastWorkday || countedWeekdays != 0
        ? List.of(lastDay, lastWorkday, countedWeekdays).toString()
        : "";
  }

  boolean matches(LocalDate date) {
    return eitherDay
        ? matchesDay(date) || matchesWeekday(date)
        : matchesDay(date) && matchesWeekday(date);
  }

  private boolean matchesDay(LocalDate date) {
    return CronField.has(days, date.getDayOfMonth())
        || (lastDay && daysLeft(date) == 0)
        || (lastWorkday && isLastWorkday(date));
  }

  private boolean matchesWeekday(LocalDate date) {
    int weekday = date.getDayOfWeek().getValue() % 7;
    int place = (date.getDayOfMonth() + 6) / 7;
    return CronField.has(weekdays, weekday)
        || CronField.has(countedWeekdays, 7 * place + weekday)
        || (CronField.has(countedWeekdays, 7 * LAST + weekday) && daysLeft(date) < 7);
  }

  private static boolean isLastWorkday(LocalDate date) {
    DayOfWeek day = date.getDayOfWeek();
    return day != DayOfWeek.SATURDAY
        && day != DayOfWeek.SUNDAY
        && daysLeft(date) <= (day == DayOfWeek.FRIDAY ? 2 : 0);
  }

  private static int daysLeft(LocalDate date) {
    return date.lengthOfMonth() - date.getDayOfMonth();
  }
}
