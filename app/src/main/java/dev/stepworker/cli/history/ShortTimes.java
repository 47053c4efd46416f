package dev.stepworker.cli.history;

import dev.stepworker.internal.value.Durations;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Times in few characters, for narrow columns. */
record ShortTimes(Instant now, ZoneId zone) {
  private static final DateTimeFormatter THIS_WEEK = pattern("EEE HH:mm");
  private static final DateTimeFormatter DAY = pattern("uuuu-MM-dd");
  private static final DateTimeFormatter MINUTE = pattern("uuuu-MM-dd HH:mm");
  private static final DateTimeFormatter WEEKDAY_AND_MINUTE = pattern("EEE uuuu-MM-dd HH:mm");

  /** Such as {@code 6h ago}, in the largest unit alone. */
  String ago(Instant time) {
    Duration age = time.isAfter(now) ? Duration.ZERO : Duration.between(time, now);
    return Durations.roughly(age).replaceFirst("(?<=[a-z]).+", "") + " ago";
  }

  /** {@code Fri 02:30} within six days of now, and otherwise the date. */
  String near(Instant time) {
    return (Duration.between(now, time).abs().toDays() < 6 ? THIS_WEEK : DAY)
        .format(time.atZone(zone));
  }

  String minute(Instant time) {
    return MINUTE.format(time.atZone(zone));
  }

  String withWeekday(Instant time) {
    return WEEKDAY_AND_MINUTE.format(time.atZone(zone));
  }

  static String elapsed(@Nullable Duration time) {
    return time == null ? "" : Durations.elapsed(time);
  }

  private static DateTimeFormatter pattern(String pattern) {
    return DateTimeFormatter.ofPattern(pattern, Locale.US);
  }
}
