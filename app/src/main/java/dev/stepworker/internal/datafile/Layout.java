package dev.stepworker.internal.datafile;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.FileFormat;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Where the table of a CSV file starts, and what separates its cells. */
record Layout(char separator, long headerLine) {
  private static final Pattern SEP_LINE = Pattern.compile("(?i)\"?sep=([^\"])\"?(\\1|[,;\\s])*");
  private static final List<Character> SEPARATORS = List.of(',', ';', '\t', '|');

  static Layout of(Source source, FileFormat format) {
    Matcher declared;
    try (Text text = new Text(source)) {
      declared = SEP_LINE.matcher(text.start().lines().findFirst().orElse(""));
    }
    Optional<Character> separator = format.separator();
    long first = 1;
    if (declared.matches()) {
      separator = separator.or(() -> Optional.of(declared.group(1).charAt(0)));
      first = afterSepLine(source);
    }
    boolean fixed = format.headerRow().isPresent();
    long from = fixed ? format.headerRow().get() : first;
    Preview preview =
        separator.isPresent()
            ? Preview.read(source, separator.get(), from)
            : choose(source, from, fixed);
    return new Layout(
        preview.separator(), fixed ? from : new HeaderSearch(source, preview).line(from));
  }

  static String describe(char separator) {
    return separator == '\t' ? "tab" : "'" + separator + "'";
  }

  private static long afterSepLine(Source source) {
    try (Lines lines = new Lines(source, line -> line)) {
      return requireNonNull(lines.next()).line() + 1;
    }
  }

  /** The separator that makes a table of the rows, starting highest in the file. */
  private static Preview choose(Source source, long from, boolean fixed) {
    List<Preview> all = SEPARATORS.stream().map(each -> Preview.read(source, each, from)).toList();
    List<Preview> best =
        all.stream().filter(each -> fixed ? each.top() == 0 : each.isTable()).toList();
    if (best.isEmpty()) {
      // One column, or else rows that will be reported as ragged.
      return all.stream()
          .filter(each -> each.top() == 0)
          .findFirst()
          .or(() -> all.stream().filter(Preview::isPadded).findFirst())
          .orElse(all.get(0));
    }
    int top = best.stream().mapToInt(Preview::top).min().orElseThrow();
    best = best.stream().filter(each -> each.top() == top).toList();
    List<Preview> even = best.stream().filter(Preview::isEven).toList();
    best = even.isEmpty() ? best : even;
    if (best.size() > 1) {
      throw source.problem(
          best.get(0).rows().get(top).line(),
          "cannot tell whether "
              + describe(best.get(0).separator())
              + " or "
              + describe(best.get(1).separator())
              + " separates the columns: set separator");
    }
    return best.get(0);
  }
}
