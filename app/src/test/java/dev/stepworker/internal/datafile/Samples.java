package dev.stepworker.internal.datafile;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.api.FileFormat;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** Reads bytes as a data file. */
final class Samples {
  private Samples() {}

  /** One of the ways to open a file. */
  interface Opener {
    Rows open(Path file, String name, FileFormat format, RowLimit limit);
  }

  static List<Row> read(Opener opener, byte[] bytes, FileFormat format) throws IOException {
    Path file = Files.createTempFile("data", ".txt");
    try (Rows rows = opener.open(Files.write(file, bytes), "f", format, RowLimit.ITEM)) {
      return Stream.generate(rows::next).takeWhile(Objects::nonNull).toList();
    } finally {
      Files.delete(file);
    }
  }

  static List<Object> csv(byte[] bytes, FileFormat format) throws IOException {
    return read(DataFile::csv, bytes, format).stream().map(Row::value).toList();
  }

  static List<Object> csv(String text, FileFormat format) throws IOException {
    return csv(text.getBytes(UTF_8), format);
  }

  static List<Object> csv(String text) throws IOException {
    return csv(text, FileFormat.detect());
  }
}
