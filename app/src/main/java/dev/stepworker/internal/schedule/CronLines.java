package dev.stepworker.internal.schedule;

import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;

/** The local times that any of some cron lines names. A minute that two lines name counts once. */
final class CronLines {
  private static final int HOURS = 24;

  private final List<Cron> lines;

  CronLines(List<Cron> lines) {
    this.lines = lines;
  }

  boolean isEmpty() {
    return lines.isEmpty();
  }

  /**
   * The first match at or after {@code from}, a whole minute. There is one within 40 years, unless
   * there are no lines.
   */
  LocalDateTime first(LocalDateTime from) {
    for (LocalDateTime start = from; ; start = start.toLocalDate().plusDays(1).atStartOfDay()) {
      List<Cron> matching = on(start.toLocalDate());
      for (int hour = start.getHour(); hour < HOURS && !matching.isEmpty(); hour++) {
        long passed = hour == start.getHour() ? before(start.getMinute()) : 0;
        long minutes = minutesOf(matching, hour) & ~passed;
        if (minutes != 0) {
          return start.toLocalDate().atTime(hour, Long.numberOfTrailingZeros(minutes));
        }
      }
    }
  }

  /** The matches from one whole minute up to but not including another, counted by the day. */
  long count(LocalDateTime from, LocalDateTime until) {
    if (!from.isBefore(until)) {
      return 0;
    }
    long count = 0;
    for (LocalDate date = from.toLocalDate();
        date.isBefore(until.toLocalDate());
        date = date.plusDays(1)) {
      count += countBefore(on(date), HOURS);
    }
    return count - earlierThatDay(from) + earlierThatDay(until);
  }

  private int earlierThatDay(LocalDateTime time) {
    List<Cron> matching = on(time.toLocalDate());
    return countBefore(matching, time.getHour())
        + Long.bitCount(minutesOf(matching, time.getHour()) & before(time.getMinute()));
  }

  private List<Cron> on(LocalDate date) {
    List<Cron> matching = new ArrayList<>();
    for (Cron line : lines) {
      if (line.matches(date)) {
        matching.add(line);
      }
    }
    return matching;
  }

  private static int countBefore(List<Cron> matching, int endHour) {
    int count = 0;
    for (int hour = 0; hour < endHour; hour++) {
      count += Long.bitCount(minutesOf(matching, hour));
    }
    return count;
  }

  private static long minutesOf(List<Cron> matching, int hour) {
    long minutes = 0;
    for (Cron line : matching) {
      minutes |= line.minutesOf(hour);
    }
    return minutes;
  }

  private static long before(int minute) {
    return (1L << minute) - 1;
  }
}
