package dev.stepworker.internal.datafile;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.FileFormat;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.value.Texts;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;

/** A data file whose encoding is known, which can be read any number of times. */
record DecodedFile(Path file, String name, Charset charset, RowLimit limit) {
  static DecodedFile of(Path file, String name, FileFormat format, RowLimit limit) {
    try {
      // A pipe could be read only once, and opening one could block.
      if (!Files.readAttributes(file, BasicFileAttributes.class).isRegularFile()) {
        throw new BadInputException(name + ": this is not a regular file: name a file of data");
      }
      return new DecodedFile(
          file, name, new EncodingDetector(file, name).decide(format.encoding()), limit);
    } catch (IOException e) {
      throw new BadInputException("cannot read " + Texts.cause(e), e);
    }
  }

  /** The first characters after any white space. */
  String start(int most) {
    try (NormalizedText text = new NormalizedText(this)) {
      return text.start(most);
    }
  }

  /** Up to two lines that are not blank. One that is over the limit ends them. */
  List<String> firstLines() {
    List<String> first = new ArrayList<>();
    try (LineRows lines = new LineRows(this, line -> line)) {
      for (Row row; first.size() < 2 && (row = lines.next()) != null; ) {
        first.add(String.valueOf(row.value()));
      }
      return first;
    } catch (BadInputException e) {
      return first;
    }
  }

  BadInputException problem(long line, String message) {
    return new BadInputException(at(line) + message);
  }

  /** The start of a message about that line. */
  String at(long line) {
    return name + ":" + line + ": ";
  }

  WorkerException unreadable(IOException cause) {
    return new WorkerException("cannot read " + name + ": " + Texts.cause(cause), cause);
  }
}
