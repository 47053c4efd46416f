package dev.stepworker.internal.datafile;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.dataformat.csv.CsvFactory;
import com.fasterxml.jackson.dataformat.csv.CsvParser;
import com.fasterxml.jackson.dataformat.csv.CsvSchema;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Splits CSV into rows of cells, knowing nothing of headers. */
final class CellReader implements AutoCloseable {
  private static final CsvFactory FACTORY = new CsvFactory();
  private static final CsvFactory TRIMMING =
      CsvFactory.builder().enable(CsvParser.Feature.TRIM_SPACES).build();

  private final DecodedFile source;
  private final NormalizedText text;
  private final CsvParser parser;
  private long line = 1;

  CellReader(DecodedFile source, CsvLayout layout) {
    this.source = source;
    text = new NormalizedText(source);
    try {
      while (line < layout.headerLine() && text.line(line) != null) {
        line++;
      }
      parser = (layout.spaced() ? TRIMMING : FACTORY).createParser(text);
      parser.setSchema(CsvSchema.emptySchema().withColumnSeparator(layout.separator()));
    } catch (IOException e) {
      text.close();
      throw source.unreadable(e);
    } catch (RuntimeException e) {
      text.close();
      throw e;
    }
  }

  /** The next row that is not blank, or null after the last. */
  @Nullable CsvCells next() {
    try {
      for (text.startRow(); parser.nextToken() != null; text.startRow()) {
        CsvCells cells = row();
        if (cells.width() > 0) {
          return cells;
        }
      }
      return null;
    } catch (NormalizedText.TooLong e) {
      throw source.problem(line, source.limit().problem() + ", or close a quote that is left open");
    } catch (JsonProcessingException e) {
      throw source.problem(
          line,
          e.getOriginalMessage().startsWith("Missing closing quote")
              ? "a quote that opens in this row is never closed: close it"
              : "text follows a cell's closing quote: write a quote inside a quoted cell twice"
                  + " (\"\"), or set separator");
    } catch (IOException e) {
      throw source.unreadable(e);
    }
  }

  private CsvCells row() throws IOException {
    List<String> values = new ArrayList<>();
    long last = line;
    long bytes = -1;
    while (parser.nextToken() == JsonToken.VALUE_STRING) {
      String cell = parser.getText();
      values.add(cell);
      bytes += 1 + cell.length();
      for (int i = 0; i < cell.length(); i++) {
        char c = cell.charAt(i);
        last += c == '\n' ? 1 : 0;
        bytes += c < 0x80 ? 0 : c < 0x800 || Character.isSurrogate(c) ? 1 : 2;
      }
    }
    if (bytes > source.limit().bytes()) {
      throw source.problem(line, source.limit().problem());
    }
    CsvCells cells = new CsvCells(line, last, values);
    line = last + 1;
    return cells;
  }

  @Override
  public void close() {
    text.close();
  }
}
