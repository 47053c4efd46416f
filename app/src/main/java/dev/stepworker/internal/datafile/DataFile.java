package dev.stepworker.internal.datafile;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.FileFormat;
import dev.stepworker.internal.value.Json;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * Opens a user's data file. Each method takes the name by which messages call the file, and checks
 * the encoding of the whole file before it returns.
 */
public final class DataFile {
  private static final Pattern INVISIBLE = Pattern.compile("\\p{Cf}");
  private static final Pattern SPACE = Pattern.compile("[\\h\\v]+");
  private static final Pattern GAP = Pattern.compile("[ _-]+");
  private static final Pattern JSON_ARRAY = Pattern.compile("\\[\\s*[{\\]]");

  private DataFile() {}

  /** Each line that is not blank, as a string. */
  public static Rows lines(Path file, String name, FileFormat format, RowLimit limit) {
    return new Lines(Source.of(file, name, format, limit), line -> line);
  }

  /** The JSON value on each line that is not blank. */
  public static Rows jsonLines(Path file, String name, FileFormat format, RowLimit limit) {
    return new Lines(Source.of(file, name, format, limit), Json::parse);
  }

  /** Each row below the header, as a map from {@link #key} to the cell's string. */
  public static Rows csv(Path file, String name, FileFormat format, RowLimit limit) {
    return CsvRows.open(Source.of(file, name, format, limit), format);
  }

  /** A map for each row: of JSON Lines if the file starts with a brace, else of CSV. */
  public static Rows rows(Path file, String name, FileFormat format, RowLimit limit) {
    Source source = Source.of(file, name, format, limit);
    String start;
    try (Text text = new Text(source)) {
      start = text.start();
    }
    if (JSON_ARRAY.matcher(start).lookingAt()) {
      throw new BadInputException(
          name + ": this is a JSON array: write one object on each line, as jq -c '.[]' does");
    }
    return start.startsWith("{")
        ? new Lines(source, Json::parseObject)
        : CsvRows.open(source, format);
  }

  /** A column's name without its case and spacing: {@code " First Name"} gives first_name. */
  public static String key(String header) {
    String visible = INVISIBLE.matcher(header).replaceAll("");
    String words = SPACE.matcher(visible).replaceAll(" ").strip().toLowerCase(Locale.ROOT);
    return GAP.matcher(Normalizer.normalize(words, Normalizer.Form.NFC)).replaceAll("_");
  }
}
