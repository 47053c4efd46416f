package dev.stepworker.internal.datafile;

import java.util.List;

/** The cells of one CSV row, which takes the lines from {@code line} to {@code lastLine}. */
record CsvCells(long line, long lastLine, List<String> values) {
  int size() {
    return values.size();
  }

  /** The cells that are not blank. */
  List<String> filled() {
    return values.stream().filter(cell -> !NormalizedText.isBlank(cell)).toList();
  }

  /** How many cells there are up to the last that is not blank. */
  int width() {
    int width = values.size();
    while (width > 0 && NormalizedText.isBlank(values.get(width - 1))) {
      width--;
    }
    return width;
  }

  boolean followsGapAfter(CsvCells above) {
    return line > above.lastLine + 1;
  }
}
