package dev.stepworker.internal.engine;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.api.NewJob;
import dev.stepworker.internal.datafile.Columns;
import dev.stepworker.internal.datafile.DataFile;
import dev.stepworker.internal.datafile.Row;
import dev.stepworker.internal.datafile.RowLimit;
import dev.stepworker.internal.datafile.Rows;
import dev.stepworker.internal.value.Fields;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Notation;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Makes the data of one job from each row of a file. A row's values win over the template's. */
final class RowInputs {
  /** Longer than any line within the limit, even in UTF-32. */
  private static final long LONGEST_LINE = 4L * Json.MAX_DATA_BYTES + 1024;

  /** Takes one job's data, or refuses it. */
  interface Receiver {
    void accept(Map<String, @Nullable Object> data) throws IOException;
  }

  private final NewJob template;
  private final List<Field> fields;
  private final Columns columns;
  private final ZoneId zone;
  private final Path file;
  private final String source;

  /** Messages call the file {@code source}. */
  RowInputs(NewJob template, List<Field> fields, ZoneId zone, Path file, String source) {
    this.template = template;
    this.fields = fields;
    this.columns = new Columns(fields);
    this.zone = zone;
    this.file = file;
    this.source = source;
  }

  /** Fills the file, which is read more than once. A line that will be refused ends the copy. */
  void copyFrom(InputStream in) throws IOException {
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

  void forEach(Receiver receiver) throws IOException {
    Path base = Path.of("").toAbsolutePath();
    try (Rows rows = open()) {
      boolean csv = rows.separator().isPresent();
      Notation notation = notation(rows.separator().equals(Optional.of(';')));
      for (Row row; (row = rows.next()) != null; ) {
        Map<String, @Nullable Object> given = Json.object(row.value());
        Map<String, @Nullable Object> values = new LinkedHashMap<>(template.data());
        Map<String, String> texts = new LinkedHashMap<>(template.texts());
        try {
          if (csv) {
            texts.putAll(columns.texts(given));
          } else {
            values.putAll(given);
            texts.keySet().removeAll(given.keySet());
          }
          receiver.accept(Fields.bind(fields, values, texts, base, zone, notation));
        } catch (BadInputException e) {
          throw at(row, e);
        }
      }
    }
  }

  /** A decimal comma in the last row casts doubt on a 1.234 in the first. */
  private Notation notation(boolean semicolons) {
    Notation notation = new Notation(template.format(), semicolons);
    if (notation.isOpen(fields)) {
      try (Rows rows = open()) {
        for (Row row; !notation.commaLikely() && (row = rows.next()) != null; ) {
          Map<String, @Nullable Object> given = Json.object(row.value());
          try {
            notation =
                notation.seeing(
                    fields, rows.separator().isPresent() ? columns.texts(given) : given);
          } catch (BadInputException e) {
            throw at(row, e);
          }
        }
      }
    }
    return notation;
  }

  private Rows open() {
    return DataFile.rows(file, source, template.format(), RowLimit.JOB_DATA);
  }

  private BadInputException at(Row row, BadInputException cause) {
    return new BadInputException(source + ":" + row.line() + ": " + cause.getMessage(), cause);
  }
}
