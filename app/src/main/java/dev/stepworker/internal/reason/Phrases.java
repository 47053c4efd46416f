package dev.stepworker.internal.reason;

import dev.stepworker.internal.value.Texts;
import java.time.Instant;
import java.util.List;
import java.util.stream.Collectors;

/** The phrases that several reasons share. */
final class Phrases {
  private static final int MOST_NAMED = 8;
  private static final int LONGEST_QUOTE = 300;

  private Phrases() {}

  /** Such as {@code job 5}, or {@code jobs 5, 6}. */
  static String jobs(List<Long> ids) {
    return (ids.size() == 1 ? "job " : "jobs ")
        + ids.stream()
            .sorted()
            .limit(MOST_NAMED)
            .map(Object::toString)
            .collect(Collectors.joining(", "))
        + (ids.size() > MOST_NAMED ? " and " + (ids.size() - MOST_NAMED) + " more" : "");
  }

  /** A user's text, such as an error, cut to one short line. */
  static String excerpt(String text) {
    return Texts.line(text, LONGEST_QUOTE);
  }

  static String ticksStopped(Instant lastTick, Wording words) {
    return "ticks have stopped: the last was at " + words.time(lastTick);
  }
}
