package dev.stepworker.internal.schedule;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneRules;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

/** Holds the rules against someone who watches the wall clock, minute by minute. */
class ClockChangesTest {
  private static final Duration MINUTE = Duration.ofMinutes(1);

  private record Change(ZoneId zone, ZoneOffsetTransition transition) {}

  /** No hours stands for a star. */
  private record Line(Set<Integer> minutes, Set<Integer> hours, Set<Integer> weekdays) {
    boolean matches(LocalDateTime time) {
      return minutes.contains(time.getMinute())
          && (hours.isEmpty() || hours.contains(time.getHour()))
          && weekdays.contains(time.getDayOfWeek().getValue());
    }

    String text() {
      return join(minutes) + " " + (hours.isEmpty() ? "*" : join(hours)) + " * * " + join(weekdays);
    }

    private static String join(Set<Integer> values) {
      return values.stream().map(String::valueOf).collect(Collectors.joining(","));
    }
  }

  /** Every zone's changes from 1980 to 2040; zones that change alike count once. */
  private static Collection<Change> changes() {
    Map<ZoneOffsetTransition, Change> changes = new LinkedHashMap<>();
    Instant end = Instant.parse("2040-01-01T00:00:00Z");
    for (String id : new TreeSet<>(ZoneId.getAvailableZoneIds())) {
      ZoneRules rules = ZoneId.of(id).getRules();
      for (ZoneOffsetTransition each = rules.nextTransition(Instant.parse("1980-01-01T00:00:00Z"));
          each != null && each.getInstant().isBefore(end);
          each = rules.nextTransition(each.getInstant())) {
        changes.putIfAbsent(each, new Change(ZoneId.of(id), each));
      }
    }
    return changes.values();
  }

  @Property(seed = "4", tries = 2, shrinking = ShrinkingMode.OFF)
  void everyZonesClockChangesFollowTheRules(@ForAll long seed) {
    Random random = new Random(seed);
    Collection<Change> changes = changes();
    assertThat(changes).hasSizeGreaterThan(3000);
    for (Change change : changes) {
      ZoneOffsetTransition transition = change.transition();
      Duration reach = transition.getDuration().abs().plusHours(2);
      Instant start = transition.getInstant().minus(reach).truncatedTo(ChronoUnit.MINUTES);
      Instant end = transition.getInstant().plus(reach);
      List<String> lines = new ArrayList<>();
      Set<Instant> seen = new TreeSet<>();
      for (int i = random.nextInt(3); i >= 0; i--) {
        Line line = line(random, transition);
        lines.add(line.text());
        seen.addAll(watch(line, change.zone(), start, end));
      }
      Timetable times = new Timetable(lines, change.zone());
      // From anywhere: within the repeated hour, at the change itself, or between two minutes.
      for (Instant after :
          List.of(
              start,
              transition.getInstant(),
              transition.getInstant().minusMillis(1),
              start.plusSeconds(random.nextLong(2 * reach.toSeconds())))) {
        List<Instant> expected = seen.stream().filter(after::isBefore).toList();
        List<Instant> next = times.next(after, expected.size() + 1);
        assertThat(
                List.of(
                    next.subList(0, expected.size()),
                    next.get(expected.size()).isAfter(end),
                    times.count(after, end),
                    times.last(after, end, 2)))
            .as("%s in %s after %s", lines, change, after)
            .isEqualTo(
                List.of(
                    expected,
                    true,
                    (long) expected.size(),
                    expected.subList(Math.max(0, expected.size() - 2), expected.size())));
      }
    }
  }

  private static Line line(Random random, ZoneOffsetTransition near) {
    Set<Integer> minutes = new TreeSet<>(List.of(15 * random.nextInt(4), random.nextInt(60)));
    Set<Integer> hours = new TreeSet<>();
    for (int i = random.nextInt(4); i > 0; i--) {
      hours.add(near.getDateTimeBefore().plusHours(random.nextInt(4) - 2).getHour());
    }
    Set<Integer> weekdays = new TreeSet<>(List.of(1, 2, 3, 4, 5, 6, 7));
    weekdays.remove(1 + random.nextInt(7));
    return new Line(minutes, hours, weekdays);
  }

  /** A fixed time is due when the wall clock first reaches or passes it. */
  private static List<Instant> watch(Line line, ZoneId zone, Instant start, Instant end) {
    List<Instant> seen = new ArrayList<>();
    LocalDateTime reached = LocalDateTime.ofInstant(start, zone);
    for (Instant time = start.plus(MINUTE); !time.isAfter(end); time = time.plus(MINUTE)) {
      LocalDateTime wall = LocalDateTime.ofInstant(time, zone);
      boolean passed = false;
      while (reached.isBefore(wall)) {
        reached = reached.plus(MINUTE);
        passed |= line.matches(reached);
      }
      if (line.hours().isEmpty() ? line.matches(wall) : passed) {
        seen.add(time);
      }
    }
    return seen;
  }
}
