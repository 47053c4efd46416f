package dev.stepworker.internal.datafile;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.api.FileFormat;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Notation;
import dev.stepworker.internal.value.Texts;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** CSV or JSON Lines whose rows hold values for declared fields. */
public final class RowFile {
  /** Longer than any line within the limit, even in UTF-32. */
  private static final long LONGEST_LINE = 4L * Json.MAX_DATA_BYTES + 1024;

  /**
   * One row by its fields' names: {@code values} if it is JSON, else {@code texts}.
   *
   * @param blanks the blank cells of fields, which are not among the texts
   */
  public record Given(
      long line,
      Map<String, @Nullable Object> values,
      Map<String, String> texts,
      Map<String, String> blanks,
      Notation notation) {}

  /** Takes one row, or refuses it. */
  @FunctionalInterface
  public interface Receiver {
    void accept(Given row) throws IOException;
  }

  private final Path file;
  private final String source;
  private final FileFormat format;
  private final List<Field> fields;
  private final CsvColumns columns;

  /** Messages call the file {@code source}. */
  public RowFile(Path file, String source, FileFormat format, List<Field> fields) {
    this.file = file;
    this.source = source;
    this.format = format;
    this.fields = fields;
    columns = new CsvColumns(fields);
  }

  /** Fills the file, which is read more than once. A line that will be refused ends the copy. */
  public void copyFrom(InputStream in) throws IOException {
    byte[] block = new byte[1 << 16];
    try (OutputStream out = Files.newOutputStream(file)) {
      long line = 0;
      for (int count; (count = in.read(block)) >= 0; ) {
        out.write(block, 0, count);
        for (int i = 0; i < count; i++) {
          line = block[i] == '\n' || block[i] == '\r' ? 0 : line + 1;
        }
        if (line > LONGEST_LINE) {
          throw new BadInputException(
              source + ": a line is over the limit of " + RowLimit.JOB_DATA.words());
        }
      }
    }
  }

  /** Gives the warnings about the file. A refusal gets the row's line. */
  public List<String> forEach(Receiver receiver) throws IOException {
    try (Rows rows = open()) {
      Notation notation = notation(rows.separator().equals(Optional.of(';')));
      boolean empty = true;
      for (Row row; (row = rows.next()) != null; empty = false) {
        try {
          receiver.accept(given(rows, row, notation));
        } catch (BadInputException e) {
          throw at(row, e);
        }
      }
      return empty
          ? rows.header().flatMap(this::loneHeaderWarning).stream().toList()
          : rows.warnings();
    }
  }

  /**
   * Warns if a file has no rows and its header names unknown columns, since that header may really
   * be the file's only row.
   */
  private Optional<String> loneHeaderWarning(Rows.Header header) {
    return fields.isEmpty()
            || header.keys().stream().allMatch(key -> columns.field(key).isPresent())
        ? Optional.empty()
        : Optional.of(
            source
                + ":"
                + header.line()
                + ": "
                + Texts.quote(String.join(", ", header.keys()))
                + " was taken as the header, and no row follows: if it is a row, add a header");
  }

  private Given given(Rows rows, Row row, Notation notation) {
    Map<String, @Nullable Object> values = Json.object(row.value());
    Map<String, String> texts = new LinkedHashMap<>();
    Map<String, String> blanks = new LinkedHashMap<>();
    if (rows.separator().isEmpty()) {
      return new Given(row.line(), values, texts, blanks, notation);
    }
    values.forEach(
        (key, value) -> {
          String cell = Json.text(value);
          Optional<Field> field = columns.field(key);
          (field.isPresent() && NormalizedText.isBlank(cell) ? blanks : texts)
              .put(field.map(Field::name).orElse(key), cell);
        });
    return new Given(row.line(), Map.of(), texts, blanks, notation);
  }

  /**
   * Looks through the file for a decimal comma, since even one in the last row makes 1.234 in the
   * first ambiguous.
   */
  private Notation notation(boolean semicolons) {
    Notation notation = new Notation(format, semicolons);
    if (notation.mayChange(fields)) {
      try (Rows rows = open()) {
        for (Row row; !notation.commaLikely() && (row = rows.next()) != null; ) {
          try {
            Given given = given(rows, row, notation);
            notation = notation.seeing(fields, given.values()).seeing(fields, given.texts());
          } catch (BadInputException e) {
            throw at(row, e);
          }
        }
      }
    }
    return notation;
  }

  private Rows open() {
    return DataFile.rows(file, source, format, RowLimit.JOB_DATA);
  }

  private BadInputException at(Row row, BadInputException cause) {
    return new BadInputException(source + ":" + row.line() + ": " + cause.getMessage(), cause);
  }
}
