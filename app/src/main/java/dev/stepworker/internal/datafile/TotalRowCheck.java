package dev.stepworker.internal.datafile;

import dev.stepworker.internal.value.Texts;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Watches the rows of a CSV file for a total at its end, which is hardly meant as data. */
final class TotalRowCheck {
  private static final Pattern LABEL =
      Pattern.compile(
          "(?iu)((grand |sub-? ?)?totals?|sum|summe|gesamt(summe|betrag|ergebnis)?|total"
              + " g[eé]n[eé]ral"
              + "|totale|(eind)?totaal|somme|suma|soma|summa|razem|celkem|toplam|итого|всего|合計|合计|总计)"
              + "\\h*(\\(.*\\))?\\h*:?");
  private static final Pattern NUMBER =
      Pattern.compile("[-+(\\p{Sc}\\h]*\\d[\\d.,'\\h]*[)%\\p{Sc}]?");

  private long rows;
  private boolean firstColumnFull = true;
  private @Nullable CsvCells total;

  void see(CsvCells row) {
    List<String> filled = row.filled();
    boolean unlabelled = NormalizedText.isBlank(row.values().get(0));
    if (rows > 0 && LABEL.matcher(filled.get(0).strip()).matches()) {
      total = filled.stream().anyMatch(TotalRowCheck::isNumber) ? row : total;
    } else if (rows > 1 && unlabelled && firstColumnFull) {
      total = filled.stream().allMatch(TotalRowCheck::isNumber) ? row : null;
    } else if (filled.size() > 1 || unlabelled) {
      // Only notes of one cell may follow a total.
      total = null;
    }
    firstColumnFull &= !unlabelled;
    rows++;
  }

  Optional<String> warning(DecodedFile source) {
    return Optional.ofNullable(total)
        .map(
            row ->
                source.at(row.line())
                    + Texts.quote(String.join(", ", row.filled()))
                    + " looks like a total, and was taken as a row like any other: if it is one,"
                    + " remove it from the file");
  }

  private static boolean isNumber(String cell) {
    return NUMBER.matcher(cell.strip()).matches();
  }
}
