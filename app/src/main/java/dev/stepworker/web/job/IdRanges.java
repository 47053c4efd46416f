package dev.stepworker.web.job;

import dev.stepworker.api.BadInputException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.LongStream;

/** Many ids as one short text for a form, such as {@code 1-40 42}. */
final class IdRanges {
  /** This many ids fit in a request, even if no two of them form a range. */
  static final int MOST = 100_000;

  private IdRanges() {}

  static String write(Collection<Long> ids) {
    long[] sorted = ids.stream().mapToLong(Long::longValue).sorted().toArray();
    StringJoiner text = new StringJoiner(" ");
    int first = 0;
    for (int i = 0; i < sorted.length; i++) {
      if (i + 1 == sorted.length || sorted[i + 1] != sorted[i] + 1) {
        text.add(sorted[first] + (first == i ? "" : "-" + sorted[i]));
        first = i + 1;
      }
    }
    return text.toString();
  }

  static List<Long> read(String text) {
    List<Long> ids = new ArrayList<>();
    for (String range : text.isEmpty() ? new String[0] : text.split(" ", -1)) {
      if (!range.matches("\\d{1,18}(-\\d{1,18})?")) {
        throw damaged();
      }
      String[] ends = range.split("-", -1);
      long first = Long.parseLong(ends[0]);
      long last = Long.parseLong(ends[ends.length - 1]);
      if (last < first || last - first >= MOST - ids.size()) {
        throw damaged();
      }
      LongStream.rangeClosed(first, last).forEach(ids::add);
    }
    return ids;
  }

  private static BadInputException damaged() {
    return new BadInputException("the form does not name its jobs: choose them again in the list");
  }
}
