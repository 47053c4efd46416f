package dev.stepworker.internal.datafile;

import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Watches the rows of a CSV file for one that belongs to a header: the header again, as in files
 * that were joined, or units or a rule right below it.
 */
final class StrayHeaderCheck {
  private static final Pattern UNIT_OR_RULE = Pattern.compile("[-:=+%#\\p{Sc}]+|[(\\[]\\D+[)\\]]");

  private final List<String> names;
  private boolean first = true;
  private long line;
  private String finding = "";

  StrayHeaderCheck(CsvCells header) {
    names = header.values().stream().limit(header.width()).map(String::strip).toList();
  }

  void see(CsvCells row) {
    if (line == 0 && repeatsHeader(row)) {
      line = row.line();
      finding = "repeats the header";
    } else if (first
        && names.size() > 1
        && row.filled().stream().allMatch(cell -> UNIT_OR_RULE.matcher(cell.strip()).matches())) {
      line = row.line();
      finding = "looks like a part of the header";
    }
    first = false;
  }

  Optional<String> warning(DecodedFile source) {
    return line == 0
        ? Optional.empty()
        : Optional.of(
            source.at(line)
                + "this line "
                + finding
                + ", and was taken as a row like any other: if it is none, remove it from the"
                + " file");
  }

  private boolean repeatsHeader(CsvCells row) {
    for (int i = 0; i < names.size(); i++) {
      if (!row.values().get(i).strip().equalsIgnoreCase(names.get(i))) {
        return false;
      }
    }
    return true;
  }
}
