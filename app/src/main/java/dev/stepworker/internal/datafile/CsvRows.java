package dev.stepworker.internal.datafile;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.FileFormat;
import dev.stepworker.internal.value.Texts;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The rows of a CSV file by its header. */
final class CsvRows implements Rows {
  private final DecodedFile source;
  private final CellReader reader;
  private final char separator;
  private final CsvCells header;
  private final Optional<MissingHeaderCheck> missingHeader;
  private final StrayHeaderCheck strayHeader;
  private final TotalRowCheck total = new TotalRowCheck();

  /** One for each column up to the last with a name; empty where a column has none. */
  private final List<String> keys = new ArrayList<>();

  /** How many cells the first row has, or 0 before it. */
  private int firstSize;

  private CsvRows(DecodedFile source, CellReader reader, CsvLayout layout, FileFormat format) {
    this.source = source;
    this.reader = reader;
    separator = layout.separator();
    header = requireNonNullElse(reader.next(), new CsvCells(0, 0, List.of()));
    if (format.headerRow().isPresent() && header.line() != layout.headerLine()) {
      throw source.problem(
          layout.headerLine(),
          "this line is blank or past the end: set header-row to the header's line");
    }
    missingHeader =
        format.headerRow().isPresent()
            ? Optional.empty()
            : Optional.of(new MissingHeaderCheck(header));
    strayHeader = new StrayHeaderCheck(header);
    Set<String> seen = new HashSet<>();
    for (String name : header.values().subList(0, header.width())) {
      String key = DataFile.key(name);
      if (key.startsWith("\"") && name.startsWith(" ")) {
        throw source.problem(
            header.line(),
            "a space stands before a cell's opening quote: remove the spaces after each "
                + CsvLayout.describe(separator));
      }
      if (!key.isEmpty() && !seen.add(key)) {
        throw source.problem(
            header.line(),
            "two columns are named "
                + Texts.quote(key)
                + ": rename one, or set header-row if this is not the header");
      }
      keys.add(key);
    }
  }

  static CsvRows open(DecodedFile source, FileFormat format) {
    CsvLayout layout = CsvLayout.of(source, format);
    CellReader reader = new CellReader(source, layout);
    try {
      return new CsvRows(source, reader, layout, format);
    } catch (RuntimeException e) {
      reader.close();
      throw e;
    }
  }

  @Override
  public @Nullable Row next() {
    CsvCells cells = reader.next();
    if (cells == null) {
      return null;
    }
    checkSize(cells);
    missingHeader.ifPresent(watcher -> watcher.see(cells));
    strayHeader.see(cells);
    total.see(cells);
    Map<String, String> row = new LinkedHashMap<>();
    for (int i = 0; i < cells.size(); i++) {
      String cell = cells.values().get(i);
      if (i < keys.size() && !keys.get(i).isEmpty()) {
        row.put(keys.get(i), cell);
      } else if (!NormalizedText.isBlank(cell)) {
        throw source.problem(
            cells.line(),
            "column "
                + (i + 1)
                + " holds "
                + Texts.quote(cell)
                + " but has no name on line "
                + header.line()
                + ": name it, or set header-row if that is not the header");
      }
    }
    return new Row(cells.line(), Collections.unmodifiableMap(row));
  }

  /**
   * Checks a row's number of cells. Empty cells past the header are allowed only if every row has
   * them. In a single row, they mean that its cells have shifted.
   */
  private void checkSize(CsvCells cells) {
    firstSize = firstSize == 0 ? cells.size() : firstSize;
    boolean fits =
        firstSize > header.size()
            ? cells.size() == firstSize && cells.width() <= header.size()
            : cells.size() >= keys.size() && cells.size() <= header.size();
    if (fits) {
      return;
    }
    if (firstSize > header.size() && cells.size() == header.size()) {
      throw source.problem(
          cells.line(),
          "the row has "
              + Texts.count(cells.size(), "cell")
              + ", but those above it have "
              + firstSize
              + ": give every row one cell for each column");
    }
    throw source.problem(
        cells.line(),
        "the row has "
            + Texts.count(cells.size(), "cell")
            + ", but the header on line "
            + header.line()
            + " has "
            + keys.size()
            + (cells.size() > keys.size()
                ? ": put quotes around a cell that holds " + CsvLayout.describe(separator)
                : ": add the missing cells")
            + ", or set separator or header-row");
  }

  @Override
  public Optional<Character> separator() {
    return Optional.of(separator);
  }

  @Override
  public Optional<Header> header() {
    List<String> named = keys.stream().filter(key -> !key.isEmpty()).toList();
    return named.isEmpty() ? Optional.empty() : Optional.of(new Header(header.line(), named));
  }

  @Override
  public List<String> warnings() {
    return Stream.of(
            missingHeader.flatMap(watcher -> watcher.warning(source)),
            strayHeader.warning(source),
            total.warning(source))
        .flatMap(Optional::stream)
        .toList();
  }

  @Override
  public void close() {
    reader.close();
  }
}
