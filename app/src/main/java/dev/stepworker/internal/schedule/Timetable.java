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
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * The occurrences of a schedule's cron lines in a zone. A time that a clock change skips occurs
 * once, right after the change. A time that a clock change repeats occurs only the first time. A
 * line whose hour is {@code *} follows real time instead.
 */
public final class Timetable {
  private final List<Cron> lines;
  private final CronLines all;
  private final CronLines everyHour;
  private final CronLines fixedHours;
  private final ZoneId zone;

  public Timetable(List<String> cron, ZoneId zone) {
    if (cron.isEmpty()) {
      throw new IllegalArgumentException("no cron line");
    }
    lines = cron.stream().map(Cron::parse).toList();
    all = new CronLines(lines);
    everyHour = new CronLines(lines.stream().filter(Cron::isEveryHour).toList());
    fixedHours = new CronLines(lines.stream().filter(line -> !line.isEveryHour()).toList());
    this.zone = zone;
  }

  /**
   * Returns a text that changes when a line or the zone is edited, but not when the lines are only
   * spelled or ordered differently.
   */
  public String meaning() {
    Set<String> meanings = new TreeSet<>(lines.stream().map(Cron::meaning).toList());
    return String.join(" ", meanings) + " " + zone.normalized().getId();
  }

  /** The first occurrence after {@code time}. */
  public Instant next(Instant time) {
    for (Stretch stretch = stretch(time.plusNanos(1)); ; stretch = stretch(stretch.end())) {
      Instant first = stretch.endsGap() ? stretch.start() : firstMatch(stretch);
      if (first.isBefore(stretch.end())) {
        return first;
      }
    }
  }

  private Instant firstMatch(Stretch stretch) {
    LocalDateTime first = all.first(stretch.fixedFrom());
    if (!everyHour.isEmpty() && stretch.from().isBefore(stretch.fixedFrom())) {
      LocalDateTime repeated = everyHour.first(stretch.from());
      first = repeated.isBefore(first) ? repeated : first;
    }
    return first.toInstant(stretch.offset());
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
      LocalDateTime end = wholeMinute(start, stretch.offset());
      LocalDateTime repeatedUntil = stretch.fixedFrom().isBefore(end) ? stretch.fixedFrom() : end;
      count += everyHour.count(stretch.from(), repeatedUntil) + all.count(stretch.fixedFrom(), end);
      if (stretch.endsGap() && !firstMatch(stretch).equals(stretch.start())) {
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

  /** The occurrences after one time, up to and including another; empty if there are none. */
  public Optional<OccurrenceSpan> span(Instant after, Instant through) {
    return last(after, through, 1).stream()
        .findFirst()
        .map(last -> new OccurrenceSpan(next(after), last, count(after, through)));
  }

  /** All occurrences after {@code time}, oldest first and without end. */
  public Stream<Instant> after(Instant time) {
    return Stream.iterate(next(time), this::next);
  }

  /**
   * From {@code start} to the zone's next clock change.
   *
   * @param from the first local minute in it
   * @param fixedFrom the first of its local minutes that has not come before
   * @param endsGap whether it starts at the end of a gap that swallowed an occurrence
   */
  private record Stretch(
      Instant start,
      Instant end,
      ZoneOffset offset,
      LocalDateTime from,
      LocalDateTime fixedFrom,
      boolean endsGap) {}

  private Stretch stretch(Instant start) {
    ZoneOffset offset = zone.getRules().getOffset(start);
    ZoneOffsetTransition last = zone.getRules().previousTransition(start.plusNanos(1));
    ZoneOffsetTransition coming = zone.getRules().nextTransition(start);
    LocalDateTime from = wholeMinute(start, offset);
    LocalDateTime fixedFrom = from;
    boolean endsGap = false;
    if (last != null) {
      LocalDateTime reached = wholeMinute(last.getInstant(), last.getOffsetBefore());
      if (last.isOverlap() && from.isBefore(reached)) {
        fixedFrom = reached;
      }
      endsGap =
          last.isGap() && last.getInstant().equals(start) && fixedHours.count(reached, from) > 0;
    }
    return new Stretch(
        start,
        coming == null ? Instant.MAX : coming.getInstant(),
        offset,
        from,
        fixedFrom,
        endsGap);
  }

  /** Rounds up. */
  private static LocalDateTime wholeMinute(Instant time, ZoneOffset offset) {
    return LocalDateTime.ofInstant(time.minusNanos(1), offset)
        .truncatedTo(ChronoUnit.MINUTES)
        .plusMinutes(1);
  }
}
