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

/** A data file whose encoding is known, which can be read any number of times. */
record Source(Path file, String name, Charset charset, RowLimit limit) {
  static Source of(Path file, String name, FileFormat format, RowLimit limit) {
    try {
      // A pipe could be read only once, and opening one could block.
      if (!Files.readAttributes(file, BasicFileAttributes.class).isRegularFile()) {
        throw new BadInputException(name + ": this is not a regular file: name a file of data");
      }
      return new Source(file, name, new Encoding(file, name).decide(format.encoding()), limit);
    } catch (IOException e) {
      throw new BadInputException("cannot read " + Texts.cause(e), e);
    }
  }

  BadInputException problem(long line, String message) {
    return new BadInputException(name + ":" + line + ": " + message);
  }

  WorkerException unreadable(IOException cause) {
    return new WorkerException("cannot read " + name + ": " + Texts.cause(cause), cause);
  }
}
