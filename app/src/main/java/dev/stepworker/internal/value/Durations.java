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

  /** Also as CEL and Go write them. */
  private static final Pattern FINE_PART =
      Pattern.compile(
          "\\G\\s*(\\d{1,30}(?:\\.\\d{0,30})?|\\.\\d{1,30})\\s*(ns|[uµμ]s|ms|s|m|h|d|w)\\s*");

  private static final List<String> UNITS = List.of("w", "d", "h", "m", "s", "ms");
  private static final List<Long> MILLIS =
      List.of(604_800_000L, 86_400_000L, 3_600_000L, 60_000L, 1000L, 1L);
  private static final long YEAR_MILLIS = 365 * 86_400_000L;

  private Durations() {}

  /** A setting's or an input's: not negative, in whole milliseconds, and at most 100 years. */
  public static Duration parse(String text) {
    return Duration.ofMillis(millis(text, text, PART, 100).longValue());
  }

  /** Any that an expression or Java code can have stored, such as the gap between two times. */
  public static Duration parseSigned(String text) {
    boolean negative = text.startsWith("-");
    String unsigned = negative || text.startsWith("+") ? text.substring(1) : text;
    BigDecimal millis = millis(text, unsigned, FINE_PART, 100_000_000);
    Duration duration =
        Duration.ofMillis(millis.longValue())
            .plusNanos(millis.remainder(BigDecimal.ONE).movePointRight(6).longValue());
    return negative ? duration.negated() : duration;
  }

  private static BigDecimal millis(String text, String parts, Pattern grammar, int mostYears) {
    if (parts.strip().equals("0")) {
      return BigDecimal.ZERO;
    }
    Matcher part = grammar.matcher(parts);
    BigDecimal millis = BigDecimal.ZERO;
    int end = 0;
    while (part.find()) {
      millis = millis.add(new BigDecimal(part.group(1)).multiply(millisOf(part.group(2))));
      end = part.end();
    }
    if (end == 0 || end < parts.length()) {
      throw new BadInputException(
          Texts.quote(text) + " is not a duration: write it like 30s, 5m, 1h30m or 7d");
    }
    if (millis.compareTo(BigDecimal.valueOf(mostYears * YEAR_MILLIS)) > 0) {
      throw new BadInputException(
          Texts.quote(text) + " is too long: a duration is at most " + mostYears + " years");
    }
    return millis;
  }

  private static BigDecimal millisOf(String unit) {
    return UNITS.contains(unit)
        ? BigDecimal.valueOf(MILLIS.get(UNITS.indexOf(unit)))
        : BigDecimal.ONE.movePointLeft(unit.equals("ns") ? 6 : 3);
  }

  /** The exact duration, in a form that {@link #parseSigned} reads. */
  public static String format(Duration duration) {
    return (duration.toMillis() < 0 ? "-" : "") + format(duration.abs().toMillis(), UNITS.size());
  }

  /** The two largest units only, in whole seconds, for people. */
  public static String roughly(Duration duration) {
    return format((duration.abs().toMillis() + 500) / 1000 * 1000, 2);
  }

  /**
   * How long some work took, for people: {@code 40ms}, {@code 1.5s}, {@code 1m 12s}, {@code 2h}.
   */
  public static String elapsed(Duration duration) {
    long millis = duration.toMillis();
    if (millis < 1000) {
      return millis + "ms";
    }
    long tenths = (millis + 50) / 100;
    if (tenths < 100) {
      return tenths / 10 + "." + tenths % 10 + "s";
    }
    return roughly(duration).replaceFirst("(?<=[a-z])(?=\\d)", " ");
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
