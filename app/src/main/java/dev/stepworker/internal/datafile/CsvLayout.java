package dev.stepworker.internal.datafile;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.FileFormat;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Where the table of a CSV file starts, and what separates its cells.
 *
 * @param spaced whether a space follows each separator, as in "name, city", and is no part of a
 *     cell
 */
record CsvLayout(char separator, long headerLine, boolean spaced) {
  private static final Pattern SEP_LINE = Pattern.compile("(?i)\"?sep=([^\"])\"?(\\1|[,;\\s])*");
  private static final List<Character> SEPARATORS = List.of(',', ';', '\t', '|');

  static CsvLayout of(DecodedFile source, FileFormat format) {
    Matcher declared = SEP_LINE.matcher(source.start(100).lines().findFirst().orElse(""));
    Optional<Character> separator = format.separator();
    long first = 1;
    if (declared.matches()) {
      separator = separator.or(() -> Optional.of(declared.group(1).charAt(0)));
      first = afterSepLine(source);
    }
    boolean fixed = format.headerRow().isPresent();
    long from = fixed ? format.headerRow().get() : first;
    CsvPreview preview =
        separator.isPresent()
            ? CsvPreview.read(source, separator.get(), from)
            : choose(source, from, fixed);
    long header = fixed ? from : new HeaderSearch(source, preview).line(from);
    List<CsvCells> table = preview.rows().stream().filter(row -> row.line() >= header).toList();
    return new CsvLayout(preview.separator(), header, isSpaced(table));
  }

  /** Spaces in the header alone say nothing about the cells. */
  private static boolean isSpaced(List<CsvCells> table) {
    if (table.size() < 2 || table.get(0).width() < 2) {
      return false;
    }
    // Some writers put no space before a quoted cell, so most cells decide, not all.
    List<String> cells =
        table.stream()
            .skip(1)
            .flatMap(row -> row.values().stream().skip(1))
            .filter(cell -> !cell.isEmpty())
            .toList();
    return table.get(0).filled().stream().skip(1).allMatch(name -> name.startsWith(" "))
        && cells.stream().filter(cell -> cell.startsWith(" ")).count() * 2 > cells.size();
  }

  static String describe(char separator) {
    return separator == '\t' ? "tab" : "'" + separator + "'";
  }

  private static long afterSepLine(DecodedFile source) {
    try (LineRows lines = new LineRows(source, line -> line)) {
      return requireNonNull(lines.next()).line() + 1;
    }
  }

  /** The separator that makes a table of the rows, starting highest in the file. */
  private static CsvPreview choose(DecodedFile source, long from, boolean fixed) {
    List<CsvPreview> all =
        SEPARATORS.stream().map(each -> CsvPreview.read(source, each, from)).toList();
    List<CsvPreview> best =
        all.stream().filter(each -> fixed ? each.top() == 0 : each.isTable()).toList();
    if (best.isEmpty()) {
      // One column, or else rows that will be reported as ragged.
      return all.stream()
          .filter(each -> each.top() == 0)
          .findFirst()
          .or(() -> all.stream().filter(CsvPreview::isPadded).findFirst())
          .orElse(all.get(0));
    }
    int top = best.stream().mapToInt(CsvPreview::top).min().orElseThrow();
    best = best.stream().filter(each -> each.top() == top).toList();
    List<CsvPreview> even = best.stream().filter(CsvPreview::isEven).toList();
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
