package dev.stepworker.testing;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.value.Times;
import java.time.Clock;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds where two snapshots differ. It ignores what differs between any two runs, such as the
 * machine's time.
 */
final class SnapshotComparison {
  private static final int MOST_SHOWN = 10;
  private static final int LONGEST = 600;
  private static final Object MISSING = new Object();

  /** The kit's clock is the same in each run, but scripts and Java code can read the machine's. */
  private static final Pattern TIME =
      Pattern.compile(
          "\\d{4}-\\d\\d-\\d\\d[T"
              + " ]\\d\\d:\\d\\d:\\d\\d(?:[.,]\\d{1,9})?(?:Z|[+-]\\d\\d:\\d\\d)?|(?<!\\d)(\\d{10})(?:\\.\\d+|(?:\\d{3}){0,3})(?!\\d)");

  /** A script's own files are in a folder with a random name, which its errors may show. */
  private static final Pattern CALL_FOLDER =
      Pattern.compile(Pattern.quote(ScratchHome.DATABASE) + "-run/\\d+");

  private final Set<String> ignored;
  private final long startSecond = machineSecond();

  /**
   * Must be called before the first run, since times from now on count as read from the machine's
   * clock.
   */
  SnapshotComparison(Set<String> ignored) {
    this.ignored = ignored;
  }

  /**
   * Returns a user's value without the ignored fields, and with sets in a fixed order. It is a deep
   * copy, since the next run may reuse what an observer gave.
   */
  @Nullable Object normalized(@Nullable Object value) {
    Object plain = value instanceof Map || value instanceof Collection ? value : Json.plain(value);
    if (plain instanceof Map<?, ?> map) {
      Map<String, @Nullable Object> copy = new LinkedHashMap<>();
      map.forEach((key, each) -> copy.put(String.valueOf(key), normalized(each)));
      copy.keySet().removeAll(ignored);
      return copy;
    }
    if (plain instanceof Collection<?> elements) {
      List<@Nullable Object> copy = new ArrayList<>();
      elements.forEach(each -> copy.add(normalized(each)));
      if (plain instanceof Set) {
        copy.sort(Comparator.comparing(this::masked));
      }
      return copy;
    }
    return plain;
  }

  /** Empty if they are alike. */
  String differences(Map<String, @Nullable Object> expected, Map<String, @Nullable Object> actual) {
    List<String> found = new ArrayList<>();
    compare("", expected, actual, found);
    return found.stream().limit(MOST_SHOWN).collect(Collectors.joining())
        + (found.size() > MOST_SHOWN ? "\n  and " + (found.size() - MOST_SHOWN) + " more" : "");
  }

  private void compare(
      String path, @Nullable Object expected, @Nullable Object actual, List<String> found) {
    if (expected instanceof Map<?, ?> one && actual instanceof Map<?, ?> other) {
      Set<Object> keys = new LinkedHashSet<>(one.keySet());
      keys.addAll(other.keySet());

      for (Object key : keys) {
        compare(
            path.isEmpty() ? key.toString() : path + " > " + key,
            one.containsKey(key) ? one.get(key) : MISSING,
            other.containsKey(key) ? other.get(key) : MISSING,
            found);
      }
    } else if (expected instanceof List<?> one && actual instanceof List<?> other) {
      if (one.size() != other.size()
          || !IntStream.range(0, one.size()).allMatch(i -> isAlike(one.get(i), other.get(i)))) {
        found.add(shown(path, one, other));
      }
    } else if (!Objects.equals(expected, actual) && !masked(expected).equals(masked(actual))) {
      found.add(shown(path, expected, actual));
    }
  }

  private boolean isAlike(@Nullable Object expected, @Nullable Object actual) {
    List<String> found = new ArrayList<>();
    compare("", expected, actual, found);
    return found.isEmpty();
  }

  private static String shown(String path, @Nullable Object expected, @Nullable Object actual) {
    String one = text(expected);
    String other = text(actual);
    // A long value would be cut off before its difference.
    int same = Arrays.mismatch(one.toCharArray(), other.toCharArray());
    int from = same < LONGEST / 2 ? 0 : same - LONGEST / 6;
    String gap = from == 0 ? "" : "...";
    return "\n  "
        + path
        + "\n    expected: "
        + gap
        + Texts.line(one.substring(from), LONGEST)
        + "\n    actual:   "
        + gap
        + Texts.line(other.substring(from), LONGEST);
  }

  private static String text(@Nullable Object value) {
    return MISSING.equals(value) ? "(none)" : Json.write(value);
  }

  private String masked(@Nullable Object value) {
    return TIME.matcher(CALL_FOLDER.matcher(text(value)).replaceAll("<call>"))
        .replaceAll(time -> isDuringTest(time.group(), time.group(1)) ? "<now>" : "$0");
  }

  /**
   * Whether this time lies within the test's real running time, and so may be ignored. Other times
   * are compared, since a repeated call that moves a date on twice is a bug to find.
   */
  private boolean isDuringTest(String text, @Nullable String epochSecond) {
    long now = machineSecond();
    try {
      return Stream.of(ZoneOffset.UTC, ZoneId.systemDefault())
          .map(
              zone ->
                  epochSecond != null
                      ? Long.parseLong(epochSecond)
                      : Times.parse(text.replace(' ', 'T').replace(',', '.'), zone)
                          .getEpochSecond())
          .anyMatch(second -> second >= startSecond && second <= now);
    } catch (BadInputException e) {
      return false;
    }
  }

  private static long machineSecond() {
    return Clock.systemUTC().instant().getEpochSecond();
  }
}
