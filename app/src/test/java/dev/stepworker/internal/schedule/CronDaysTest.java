package dev.stepworker.internal.schedule;

import static java.time.temporal.TemporalAdjusters.dayOfWeekInMonth;
import static java.time.temporal.TemporalAdjusters.lastDayOfMonth;
import static java.time.temporal.TemporalAdjusters.lastInMonth;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

/** Holds the day fields against the calendar of {@code java.time}. */
class CronDaysTest {
  /** A field's text, and the dates that it should match. */
  private record Field(String text, Predicate<LocalDate> dates) {}

  private static final Field STAR = new Field("*", date -> true);

  @Property(seed = "17", tries = 200, shrinking = ShrinkingMode.OFF)
  void linesMatchTheDatesThatTheCalendarGives(@ForAll long seed) {
    Random random = new Random(seed);
    // Some of these ranges cross 2100, which has no leap day.
    LocalDate first = LocalDate.of(2060, 1, 1).plusDays(random.nextInt(45 * 365));
    LocalDate end = first.plusYears(4);
    List<String> lines = new ArrayList<>();
    Set<Instant> expected = new TreeSet<>();
    for (int i = random.nextInt(3); i >= 0; i--) {
      // Few different hours, so that lines often name the same minute.
      int hour = 1 + random.nextInt(2);
      int restricted = random.nextInt(3);
      Field days = restricted == 0 ? STAR : list(random, CronDaysTest::day);
      Field weekdays = restricted == 1 ? STAR : list(random, CronDaysTest::weekday);
      lines.add("30 " + hour + " " + days.text() + " * " + weekdays.text());
      first
          .datesUntil(end)
          .filter(
              restricted == 2
                  ? days.dates().or(weekdays.dates())
                  : days.dates().and(weekdays.dates()))
          .forEach(date -> expected.add(date.atTime(hour, 30).toInstant(ZoneOffset.UTC)));
    }
    Timetable times = new Timetable(lines, ZoneOffset.UTC);
    Instant after = first.atStartOfDay().toInstant(ZoneOffset.UTC);
    Instant through = end.atStartOfDay().toInstant(ZoneOffset.UTC);
    assertThat(times.after(after).takeWhile(through::isAfter).toList())
        .as("%s from %s", lines, first)
        .isNotEmpty()
        .isEqualTo(List.copyOf(expected));
    assertThat(times.count(after, through))
        .as("%s from %s", lines, first)
        .isEqualTo(expected.size());
  }

  private static Field list(Random random, Function<Random, Field> part) {
    Field one = part.apply(random);
    if (random.nextBoolean()) {
      return one;
    }
    Field more = list(random, part);
    return new Field(one.text() + "," + more.text(), one.dates().or(more.dates()));
  }

  private static Field day(Random random) {
    int number = 1 + random.nextInt(31);
    return switch (random.nextInt(3)) {
      case 0 -> new Field("L", date -> date.equals(date.with(lastDayOfMonth())));
      case 1 -> new Field("LW", date -> date.equals(lastFromMondayToFriday(date)));
      default -> new Field(Integer.toString(number), date -> date.getDayOfMonth() == number);
    };
  }

  private static LocalDate lastFromMondayToFriday(LocalDate inMonth) {
    return Stream.of(1, 2, 3, 4, 5)
        .map(day -> inMonth.with(lastInMonth(DayOfWeek.of(day))))
        .max(Comparator.naturalOrder())
        .orElseThrow();
  }

  private static Field weekday(Random random) {
    int number = random.nextInt(8);
    DayOfWeek day = DayOfWeek.SUNDAY.plus(number);
    String name = random.nextBoolean() ? day.name().substring(0, 3) : Integer.toString(number);
    int place = 1 + random.nextInt(5);
    return switch (random.nextInt(3)) {
      case 0 -> new Field(name + "L", date -> date.equals(date.with(lastInMonth(day))));
      case 1 ->
          new Field(
              name + "#" + place, date -> date.equals(date.with(dayOfWeekInMonth(place, day))));
      default -> new Field(name, date -> date.getDayOfWeek() == day);
    };
  }
}
