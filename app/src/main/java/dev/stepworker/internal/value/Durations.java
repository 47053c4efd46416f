package dev.stepworker.internal.value;

import dev.stepworker.api.BadInputException;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Durations as users write them: {@code 30s}, {@code 5m}, {@code 1h30m}, {@code 7d}. */
public final class Durations {
  private static final Pattern PART =
      Pattern.compile("\\G\\s*(\\d{1,13}(?:\\.\\d{1,9})?)\\s*(ms|s|m|h|d|w)\\s*");
  private static final List<String> UNITS = List.of("w", "d", "h", "m", "s", "ms");
  private static final List<Long> MILLIS =
      List.of(604_800_000L, 86_400_000L, 3_600_000L, 60_000L, 1000L, 1L);
  private static final BigDecimal LONGEST = BigDecimal.valueOf(36_500 * 86_400_000L);

  private Durations() {}

  public static Duration parse(String text) {
    if (text.strip().equals("0")) {
      return Duration.ZERO;
    }
    Matcher part = PART.matcher(text);
    BigDecimal millis = BigDecimal.ZERO;
    int end = 0;
    while (part.find()) {
      millis =
          millis.add(
              new BigDecimal(part.group(1))
                  .multiply(BigDecimal.valueOf(MILLIS.get(UNITS.indexOf(part.group(2))))));
      end = part.end();
    }
    if (end == 0 || end < text.length()) {
      throw new BadInputException(
          Texts.quote(text) + " is not a duration: write it like 30s, 5m, 1h30m or 7d");
    }
    if (millis.compareTo(LONGEST) > 0) {
      throw new BadInputException(
          Texts.quote(text) + " is too long: a duration is at most 100 years");
    }
    return Duration.ofMillis(millis.longValue());
  }

  /** The exact duration, in a form that {@link #parse} reads unless it is negative. */
  public static String format(Duration duration) {
    return (duration.toMillis() < 0 ? "-" : "") + format(duration.abs().toMillis(), UNITS.size());
  }

  /** The two largest units only, in whole seconds, for people. */
  public static String roughly(Duration duration) {
    return format((duration.abs().toMillis() + 500) / 1000 * 1000, 2);
  }

  private static String format(long millis, int units) {
    StringBuilder text = new StringBuilder();
    long left = millis;
    int used = 0;
    for (int i = UNITS.indexOf("d"); i < UNITS.size() && used < units; i++) {
      long count = left / MILLIS.get(i);
      left %= MILLIS.get(i);
      if (count > 0) {
        text.append(count).append(UNITS.get(i));
      }
      if (!text.isEmpty()) {
        used++;
      }
    }
    return text.isEmpty() ? "0s" : text.toString();
  }
}
