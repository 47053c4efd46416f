package dev.stepworker.internal.schedule;

import dev.stepworker.internal.value.Times;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.time.zone.ZoneOffsetTransition;
import java.util.List;
import java.util.stream.Stream;

/**
 * A cron line's occurrences in a zone. A time that a clock change skips occurs once, right after
 * the change. A time that a clock change repeats occurs only the first time. A line whose hour is
 * {@code *} follows real time instead.
 */
public final class Timetable {
  private final Cron cron;
  private final ZoneId zone;

  public Timetable(String cron, ZoneId zone) {
    this.cron = Cron.parse(cron);
    this.zone = zone;
  }

  /**
   * Returns a text that changes when the line or the zone is edited, but not when the line is only
   * spelled differently.
   */
  public String meaning() {
    return cron.meaning() + " " + zone.normalized().getId();
  }

  /** The first occurrence after {@code time}. */
  public Instant next(Instant time) {
    for (Stretch stretch = stretch(time.plusNanos(1)); ; stretch = stretch(stretch.end())) {
      Instant first =
          stretch.endsGap()
              ? stretch.start()
              : cron.first(stretch.from()).toInstant(stretch.offset());
      if (first.isBefore(stretch.end())) {
        return first;
      }
    }
  }

  /** At most that many occurrences after {@code time}, up to the last time that is stored. */
  public List<Instant> next(Instant time, int most) {
    return after(time).limit(most).takeWhile(each -> !each.isAfter(Times.LATEST)).toList();
  }

  /**
   * Counts the occurrences after one time, up to and including another. The work grows with the
   * number of days between them.
   */
  long count(Instant after, Instant through) {
    long count = 0;
    Instant until = through.plusNanos(1);
    for (Instant start = after.plusNanos(1); start.isBefore(until); ) {
      Stretch stretch = stretch(start);
      start = stretch.end().isBefore(until) ? stretch.end() : until;
      count += cron.count(stretch.from(), wholeMinute(start, stretch.offset()));
      if (stretch.endsGap()
          && !cron.first(stretch.from()).toInstant(stretch.offset()).equals(stretch.start())) {
        count++;
      }
    }
    return count;
  }

  /** The last {@code most} of those that {@link #count} counts, oldest first. */
  List<Instant> last(Instant after, Instant through, int most) {
    Duration window = Duration.ofHours(1);
    while (through.minus(window).isAfter(after) && count(through.minus(window), through) < most) {
      window = window.multipliedBy(2);
    }
    List<Instant> times =
        after(through.minus(window).isAfter(after) ? through.minus(window) : after)
            .takeWhile(each -> !each.isAfter(through))
            .toList();
    return times.subList(Math.max(0, times.size() - most), times.size());
  }

  private Stream<Instant> after(Instant time) {
    return Stream.iterate(next(time), this::next);
  }

  /**
   * From {@code start} to the zone's next clock change.
   *
   * @param from the first local minute in it that may occur
   * @param endsGap whether it starts at the end of a gap that swallowed an occurrence
   */
  private record Stretch(
      Instant start, Instant end, ZoneOffset offset, LocalDateTime from, boolean endsGap) {}

  private Stretch stretch(Instant start) {
    ZoneOffset offset = zone.getRules().getOffset(start);
    ZoneOffsetTransition last = zone.getRules().previousTransition(start.plusNanos(1));
    ZoneOffsetTransition coming = zone.getRules().nextTransition(start);
    LocalDateTime from = wholeMinute(start, offset);
    boolean endsGap = false;
    if (last != null && !cron.isEveryHour()) {
      LocalDateTime reached = wholeMinute(last.getInstant(), last.getOffsetBefore());
      if (last.isOverlap() && from.isBefore(reached)) {
        from = reached;
      }
      endsGap = last.isGap() && last.getInstant().equals(start) && cron.count(reached, from) > 0;
    }
    return new Stretch(
        start, coming == null ? Instant.MAX : coming.getInstant(), offset, from, endsGap);
  }

  /** Rounds up. */
  private static LocalDateTime wholeMinute(Instant time, ZoneOffset offset) {
    return LocalDateTime.ofInstant(time.minusNanos(1), offset)
        .truncatedTo(ChronoUnit.MINUTES)
        .plusMinutes(1);
  }
}
