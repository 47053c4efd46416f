package dev.stepworker.internal.datafile;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Texts;
import java.util.List;
import java.util.regex.Pattern;

/** Finds the header below any title. A wrong guess would lose rows, so a doubt is an error. */
record HeaderSearch(DecodedFile source, CsvPreview preview) {
  private static final Pattern IDENTIFIER = Pattern.compile("[a-z_][a-z0-9_]*");
  private static final Pattern SENTENCE = Pattern.compile("\\S\\s+\\S+\\s+\\S|\\s\\d|:\\s");

  /** A number other than a year, a date, an address or a path: not a column's name. */
  private static final Pattern VALUE =
      Pattern.compile(
          "(?!(19|20)\\d\\d$)[-+]?\\d[-\\d.,/:"
              + " TZ+]*+|[^@\\s]++@[^.\\s]++\\.\\S+|\\w++://.*|/\\w.*");

  /** The header's line, or {@code from} if there are no rows. */
  long line(long from) {
    List<CsvCells> rows = preview.rows();
    if (rows.isEmpty()) {
      return from;
    }
    int index = preview.isTable() ? belowTitles() : oneColumn();
    CsvCells header = rows.get(index);
    for (String cell : header.filled()) {
      if (isValue(cell)) {
        throw source.problem(
            header.line(),
            Texts.quote(cell)
                + " looks like a value, not a column's name: add a header, or set header-row to the"
                + " header's line"
                + orSeparator(index));
      }
    }
    return header.line();
  }

  private int belowTitles() {
    List<CsvCells> rows = preview.rows();
    int top = preview.top();
    // Notes such as "Exported,2027-03-01" end at a blank row, and are narrower than the table.
    for (int i = top + 1; i < Math.min(rows.size() - 1, top + 10); i++) {
      CsvCells row = rows.get(i);
      if (row.followsGapAfter(rows.get(i - 1))
          && rows.subList(0, i).stream().allMatch(above -> above.width() < row.width())
          && hasNames(row)) {
        if (i > top + 1 && hasNames(rows.get(top))) {
          throw ambiguous(top, i);
        }
        return i;
      }
    }
    if (top > 0 && !areTitles(top)) {
      throw ambiguous(0, top);
    }
    boolean label = rows.get(top).filled().get(0).strip().endsWith(":");
    if (top + 2 < rows.size()
        && (label || isSentence(rows.get(top)))
        && hasNames(rows.get(top + 1))) {
      throw ambiguous(top, top + 1);
    }
    return top;
  }

  /** Whether the single values above that row are titles, and not a column of their own. */
  private boolean areTitles(int top) {
    List<CsvCells> rows = preview.rows();
    List<String> titles = rows.subList(0, top).stream().map(row -> row.filled().get(0)).toList();
    List<CsvCells> body = preview.below(top);
    if (rows.get(top).followsGapAfter(rows.get(top - 1))) {
      return top == 1 || !IDENTIFIER.matcher(titles.get(0)).matches();
    }
    boolean worded =
        top == 1
            ? !IDENTIFIER.matcher(titles.get(0)).matches()
            : titles.stream().allMatch(title -> title.strip().contains(" "));
    return worded
        && (!isSentence(rows.get(top)) || SENTENCE.matcher(titles.get(0)).find())
        && (preview.broken()
            || body.stream().filter(row -> row.filled().size() > 1).count() * 2 >= body.size());
  }

  /**
   * Finds the header of a file with one column. The number of cells is no help there, since a
   * title, a header and a row all have one.
   */
  private int oneColumn() {
    List<CsvCells> rows = preview.rows();
    if (rows.size() > 2 && hasNames(rows.get(1))) {
      String first = rows.get(0).filled().get(0).strip();
      boolean apart =
          rows.get(1).followsGapAfter(rows.get(0)) && !rows.get(2).followsGapAfter(rows.get(1));
      if (SENTENCE.matcher(first).find() || (apart && !IDENTIFIER.matcher(first).matches())) {
        throw ambiguous(0, 1);
      }
    }
    return 0;
  }

  /** Text such as "Sales, March" that was split at its comma, unlike the row below it. */
  private boolean isSentence(CsvCells row) {
    int index = preview.rows().indexOf(row);
    boolean belowSpaced = preview.below(index).stream().limit(1).anyMatch(HeaderSearch::isSpaced);
    return isSpaced(row)
        && (index > 0 || (!belowSpaced && SENTENCE.matcher(String.join(",", row.values())).find()));
  }

  private static boolean isSpaced(CsvCells row) {
    return !row.values().get(0).startsWith(" ")
        && row.size() > 1
        && row.values().get(1).startsWith(" ");
  }

  private static boolean hasNames(CsvCells row) {
    return row.filled().stream().noneMatch(HeaderSearch::isValue);
  }

  private static boolean isValue(String cell) {
    return VALUE.matcher(cell.strip()).matches();
  }

  private BadInputException ambiguous(int first, int second) {
    long line = preview.rows().get(first).line();
    return source.problem(
        line,
        "cannot tell whether the header is on line "
            + line
            + " or on line "
            + preview.rows().get(second).line()
            + ": set header-row"
            + orSeparator(first == 0 && preview.top() > 0 ? second : 0));
  }

  private static String orSeparator(int index) {
    return index == 0
        ? ""
        : " (if the file has one column, set separator to a character that it lacks)";
  }
}
