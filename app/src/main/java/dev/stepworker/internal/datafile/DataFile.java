package dev.stepworker.internal.datafile;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.FileFormat;
import dev.stepworker.internal.value.Json;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Opens a user's data file. Each method takes the name by which messages call the file, and checks
 * the encoding of the whole file before it returns.
 */
public final class DataFile {
  private static final Pattern INVISIBLE = Pattern.compile("\\p{Cf}");
  private static final Pattern SPACE = Pattern.compile("[\\h\\v]+");
  private static final Pattern GAP = Pattern.compile("[ _-]+");
  private static final Pattern CELLS = Pattern.compile("[^\\[{].*[,;\\t|].*");

  private DataFile() {}

  /** Each line that is not blank, as a string. */
  public static Rows lines(Path file, String name, FileFormat format, RowLimit limit) {
    DecodedFile source = DecodedFile.of(file, name, format, limit);
    Optional<TextFormat> other = TextFormat.of(source).filter(is -> is != TextFormat.JSON_LINES);
    LineRows lines = new LineRows(source, line -> line);
    return other.map(is -> lines.warning(is.warning(source, "each line is an item"))).orElse(lines);
  }

  /** The JSON value on each line that is not blank. */
  public static Rows jsonLines(Path file, String name, FileFormat format, RowLimit limit) {
    DecodedFile source = DecodedFile.of(file, name, format, limit);
    TextFormat found = TextFormat.of(source).orElse(TextFormat.JSON_LINES);
    String first = source.firstLines().stream().findFirst().orElse("").strip();
    boolean parses = TextFormat.isJson(first);
    if (found == TextFormat.JSON_ARRAY && parses) {
      return new LineRows(source, Json::parse)
          .warning(
              found.warning(
                  source,
                  "all of it is one item: for an item of each element, write one on each line, as"
                      + " jq -c '.[]' does"));
    }
    if (found != TextFormat.JSON_LINES) {
      throw found.refusal(source, "JSON Lines");
    }
    if (!parses && CELLS.matcher(first).matches()) {
      throw new BadInputException(
          name + ": this is CSV or plain text, not JSON Lines: read it with 'csv' or 'lines'");
    }
    return new LineRows(source, Json::parse);
  }

  /** Each row below the header, as a map from {@link #key} to the cell's string. */
  public static Rows csv(Path file, String name, FileFormat format, RowLimit limit) {
    DecodedFile source = DecodedFile.of(file, name, format, limit);
    Optional<TextFormat> found = formatAtHeader(source, format);
    if (found.isPresent()) {
      throw found.get().refusal(source, "CSV");
    }
    return CsvRows.open(source, format);
  }

  /** A map for each row: of JSON Lines if the file starts with a brace, else of CSV. */
  public static Rows rows(Path file, String name, FileFormat format, RowLimit limit) {
    DecodedFile source = DecodedFile.of(file, name, format, limit);
    Optional<TextFormat> found = formatAtHeader(source, format);
    if (found.isPresent() && found.get() != TextFormat.JSON_LINES) {
      throw found.get().refusal(source, "CSV or JSON Lines");
    }
    return found.isPresent() || source.start(1).equals("{")
        ? new LineRows(source, Json::parseObject)
        : CsvRows.open(source, format);
  }

  /** Lines above a header that the user has named may hold anything. */
  private static Optional<TextFormat> formatAtHeader(DecodedFile source, FileFormat format) {
    return format.headerRow().orElse(1) > 1 ? Optional.empty() : TextFormat.of(source);
  }

  /** A column's name without its case and spacing: {@code " First Name"} gives first_name. */
  public static String key(String header) {
    String visible = INVISIBLE.matcher(header).replaceAll("");
    String words = SPACE.matcher(visible).replaceAll(" ").strip().toLowerCase(Locale.ROOT);
    return GAP.matcher(Normalizer.normalize(words, Normalizer.Form.NFC)).replaceAll("_");
  }
}
