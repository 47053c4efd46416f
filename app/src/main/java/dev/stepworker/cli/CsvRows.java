package dev.stepworker.cli;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.dataformat.csv.CsvFactory;
import com.fasterxml.jackson.dataformat.csv.CsvGenerator;
import dev.stepworker.internal.value.Json;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Writes CSV that is safe to open in a spreadsheet. */
final class CsvRows {
  private static final CsvFactory FACTORY =
      new CsvFactory().enable(CsvGenerator.Feature.ALWAYS_QUOTE_STRINGS);

  /** How a formula starts, full-width forms included. Spreadsheets may trim what comes before. */
  private static final Pattern FORMULA = Pattern.compile("[\\t\\r\\n]|[\\p{Z}\\p{C}]*+[=+@＝＋＠－-]");

  private CsvRows() {}

  /** One row of plain values, with its line end. An apostrophe keeps a formula as text. */
  static String line(@Nullable Object... cells) {
    StringWriter line = new StringWriter();
    try (JsonGenerator out = FACTORY.createGenerator(line)) {
      out.writeStartArray();
      for (Object cell : cells) {
        String text = Json.text(cell);
        boolean formula = !(cell instanceof Number) && FORMULA.matcher(text).lookingAt();
        out.writeString(formula ? "'" + text : text);
      }
      out.writeEndArray();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return line.toString();
  }
}
