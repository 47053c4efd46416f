package dev.stepworker.internal.view;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.dataformat.csv.CsvFactory;
import com.fasterxml.jackson.dataformat.csv.CsvGenerator;
import dev.stepworker.internal.datafile.SafeCells;
import dev.stepworker.internal.value.Json;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes CSV that is safe to open in a spreadsheet. */
public final class CsvExportRows {
  private static final CsvFactory FACTORY =
      new CsvFactory().enable(CsvGenerator.Feature.ALWAYS_QUOTE_STRINGS);

  private CsvExportRows() {}

  /** One row of plain values, with its line end. An apostrophe keeps a formula as text. */
  public static String line(@Nullable Object... cells) {
    return exactly(
        Stream.of(cells)
            .map(
                cell ->
                    cell instanceof Number
                        ? Json.text(cell)
                        : SafeCells.escapeFormula(Json.text(cell)))
            .toList());
  }

  /** The same for cells that are safe already. */
  public static String exactly(List<String> cells) {
    StringWriter line = new StringWriter();
    try (JsonGenerator out = FACTORY.createGenerator(line)) {
      out.writeStartArray();
      for (String cell : cells) {
        out.writeString(cell);
      }
      out.writeEndArray();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return line.toString();
  }
}
