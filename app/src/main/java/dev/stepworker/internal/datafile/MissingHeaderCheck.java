package dev.stepworker.internal.datafile;

import dev.stepworker.internal.value.Texts;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** Watches the first rows of a CSV file for signs that its header is really one of them. */
final class MissingHeaderCheck {
  private static final int ROWS = 20;
  private static final Pattern DIGITS = Pattern.compile("\\d+");

  private final CsvCells header;

  /** The columns in which every cell so far is written like the header's. */
  private final List<Integer> alike = new ArrayList<>();

  private int rows;

  MissingHeaderCheck(CsvCells header) {
    this.header = header;
    for (int column = 0; column < header.width(); column++) {
      alike.add(column);
    }
  }

  void see(CsvCells row) {
    if (rows < ROWS) {
      rows++;
      alike.removeIf(
          column ->
              !isAlike(header.values().get(column).strip(), row.values().get(column).strip()));
    }
  }

  Optional<String> warning(DecodedFile source) {
    return alike.stream()
        .filter(column -> rows > 1)
        .findFirst()
        .map(
            column ->
                source.at(header.line())
                    + Texts.quote(header.values().get(column))
                    + " was taken as a column's name, but looks like the values below it: add a"
                    + " header, or confirm this one with header-row");
  }

  /** Codes such as AB-100 and CD-31; or, in a file of one column, such as DE and AT. */
  private boolean isAlike(String name, String cell) {
    if (isCode(name) && isCode(cell)) {
      return name.length() == cell.length() || withoutDigits(name) == withoutDigits(cell);
    }
    return header.width() == 1
        && name.length() == cell.length()
        && (name + cell).chars().allMatch(Character::isUpperCase);
  }

  private static boolean isCode(String text) {
    return DIGITS.matcher(text).find() && text.chars().anyMatch(Character::isLetter);
  }

  private static int withoutDigits(String text) {
    return DIGITS.matcher(text).replaceAll("").length();
  }
}
