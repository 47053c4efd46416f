package dev.stepworker.internal.actions.http;

import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Reads the Retry-After header. */
final class RetryAfter {
  private static final Duration LONGEST = Duration.ofDays(1);

  /** HTTP's three forms of a date, and the one that some servers write in their place. */
  private static final List<DateTimeFormatter> FORMATS =
      List.of(
          DateTimeFormatter.RFC_1123_DATE_TIME,
          DateTimeFormatter.ofPattern("EEEE, dd-MMM-yy HH:mm:ss 'GMT'", Locale.US)
              .withZone(ZoneOffset.UTC),
          DateTimeFormatter.ofPattern("EEE MMM d HH:mm:ss yyyy", Locale.US)
              .withZone(ZoneOffset.UTC),
          DateTimeFormatter.ISO_INSTANT);

  private RetryAfter() {}

  /** The wait that it asks for, at most a day; empty if it names none. */
  static Optional<Duration> parse(String value, Instant now) {
    Optional<Duration> wait =
        value.matches("\\d+(\\.\\d+)?")
            ? Optional.of(Duration.ofSeconds((long) Math.ceil(Double.parseDouble(value))))
            : date(value).map(time -> Duration.between(now, time));
    return wait.map(
        asked ->
            asked.isNegative() ? Duration.ZERO : asked.compareTo(LONGEST) > 0 ? LONGEST : asked);
  }

  private static Optional<Instant> date(String value) {
    String text = value.replaceAll("\\s+", " ").replace(" UTC", " GMT");
    return FORMATS.stream().flatMap(format -> date(text, format).stream()).findFirst();
  }

  private static Optional<Instant> date(String text, DateTimeFormatter format) {
    try {
      return Optional.of(format.parse(text, Instant::from));
    } catch (DateTimeException e) {
      return Optional.empty();
    }
  }
}
