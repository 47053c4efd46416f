package dev.stepworker.internal.datafile;

import dev.stepworker.api.BadInputException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The first rows of a CSV file as one separator splits them.
 *
 * @param broken whether a row that cannot be split ended them
 */
record CsvPreview(char separator, List<CsvCells> rows, boolean broken) {
  private static final int ROWS = 100;
  private static final int CHARACTERS = 1 << 18;

  /** How many rows, blank ones aside, may stand above a header. */
  private static final int TITLES = 10;

  static CsvPreview read(DecodedFile source, char separator, long from) {
    List<CsvCells> rows = new ArrayList<>();
    try (CellReader reader = new CellReader(source, new CsvLayout(separator, from, false))) {
      long size = 0;
      for (CsvCells row;
          rows.size() < ROWS && size < CHARACTERS && (row = reader.next()) != null; ) {
        rows.add(row);
        size += row.size() + row.values().stream().mapToInt(String::length).sum();
      }
    } catch (BadInputException e) {
      // The wrong separator breaks rows too. If this one is chosen, the reading reports the row.
      return new CsvPreview(separator, rows, true);
    }
    return new CsvPreview(separator, rows, false);
  }

  /** The index of the first row with several values, or -1. */
  int top() {
    return IntStream.range(0, Math.min(rows.size(), TITLES + 1))
        .filter(i -> rows.get(i).filled().size() > 1)
        .findFirst()
        .orElse(-1);
  }

  List<CsvCells> below(int index) {
    return rows.subList(index + 1, rows.size());
  }

  /** Whether the separator runs through the rows, and is not just in some text. */
  boolean isTable() {
    int top = top();
    if (top < 0) {
      return false;
    }
    List<CsvCells> body = below(top);
    if (body.isEmpty()) {
      return top == 0 || broken || rows.get(top).followsGapAfter(rows.get(top - 1));
    }
    return body.get(0).size() > 1
        && body.stream().filter(row -> row.size() > 1).count() * 2 > body.size();
  }

  /** Whether all rows from the top one on have as many cells. */
  boolean isEven() {
    int size = rows.get(top()).size();
    return !broken && below(top()).stream().allMatch(row -> row.size() == size);
  }

  /** Whether every row has the separator, as when empty columns follow a single one. */
  boolean isPadded() {
    return !rows.isEmpty() && rows.stream().allMatch(row -> row.size() > 1);
  }
}
