package dev.stepworker.web.job;

import dev.stepworker.model.Period;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;

/**
 * Finished jobs by the hour, as stacked bars. Lengths are percentages, so that the text keeps its
 * size.
 */
public record Chart(List<Period> hours, ZoneId zone) {
  public long done() {
    return hours.stream().mapToLong(Period::done).sum();
  }

  public long failed() {
    return hours.stream().mapToLong(Period::failed).sum();
  }

  /** A round, even number that no bar passes. */
  public long top() {
    long most =
        Math.max(1, hours.stream().mapToLong(hour -> hour.done() + hour.failed()).max().orElse(0));
    long unit = (long) Math.pow(10, Math.max(0, Long.toString(most).length() - 1));
    long top = (most + unit - 1) / unit * unit;
    return top + top % 2;
  }

  public String x(int index, double within) {
    return percent((index + within) * 100 / hours.size());
  }

  /** Returns the height of a part of a bar. Even a single job is high enough to see. */
  public String height(long count) {
    return percent(share(count));
  }

  /** Returns where the top of the upper part lies when it is stacked on the lower one. */
  public String y(long lower, long upper) {
    return percent(100 - share(lower) - share(upper));
  }

  public String hour(Period period) {
    return DateTimeFormatter.ofPattern("HH:mm", Locale.ROOT).format(period.start().atZone(zone));
  }

  private double share(long count) {
    return count == 0 ? 0 : Math.max(2, count * 100.0 / top());
  }

  private static String percent(double value) {
    return String.format(Locale.ROOT, "%.2f%%", value);
  }
}
