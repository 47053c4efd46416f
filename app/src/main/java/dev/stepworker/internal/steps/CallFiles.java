package dev.stepworker.internal.steps;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;

/** The small files that are written anew for each call. */
final class CallFiles {
  private CallFiles() {}

  /**
   * Overwrites the file without emptying it first, since ext4 flushes a file to disk when it is
   * emptied and filled again.
   */
  static Path overwrite(Path file, String text) throws IOException {
    byte[] bytes = text.getBytes(UTF_8);
    try (RandomAccessFile out = new RandomAccessFile(file.toFile(), "rw")) {
      out.write(bytes);
      if (out.length() > bytes.length) {
        out.setLength(bytes.length);
      }
    }
    return file;
  }
}
