package dev.stepworker.internal.home.load;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.internal.value.Texts;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Optional;

/** Reads a definition as any editor saves it: UTF-8 or UTF-16, with any line ends. */
public final class TextFile {
  public static final int MAX_BYTES = 1 << 20;

  private TextFile() {}

  /** The text with line feeds only, or nothing if a problem was reported. */
  public static Optional<String> read(Path file, ProblemCollector report) {
    byte[] bytes;
    try {
      // Opening a named pipe would block the tick.
      if (!Files.readAttributes(file, BasicFileAttributes.class).isRegularFile()) {
        report.add("this is not a regular file: replace it with one");
        return Optional.empty();
      }
      try (InputStream in = Files.newInputStream(file)) {
        bytes = in.readNBytes(MAX_BYTES + 1);
      }
    } catch (IOException e) {
      report.add("cannot read " + Texts.cause(e));
      return Optional.empty();
    }
    return decode(bytes, report);
  }

  public static Optional<String> decode(byte[] bytes, ProblemCollector report) {
    if (bytes.length > MAX_BYTES) {
      report.add(
          "the file is over the limit of 1 MiB: move long scripts and data to files of their own");
      return Optional.empty();
    }
    CharBuffer chars = CharBuffer.allocate(bytes.length);
    boolean broken =
        charset(bytes).newDecoder().decode(ByteBuffer.wrap(bytes), chars, true).isError();
    String text = chars.flip().toString().replace("\r\n", "\n").replace('\r', '\n');
    text = text.startsWith("\uFEFF") ? text.substring(1) : text;
    if (broken || text.indexOf(0) >= 0) {
      reportAfter(
          broken ? text : text.substring(0, text.indexOf(0)),
          "this is not UTF-8 or UTF-16 text: save the file as UTF-8",
          report);
      return Optional.empty();
    }
    return Optional.of(text);
  }

  /** Reports a problem at the character that follows {@code before}. */
  public static void reportAfter(String before, String message, ProblemCollector report) {
    int line = 1 + (int) before.chars().filter(c -> c == '\n').count();
    report.add(line, before.length() - before.lastIndexOf('\n'), message);
  }

  /** Without a byte-order mark, a zero among the first two bytes means UTF-16. */
  private static Charset charset(byte[] bytes) {
    if (bytes.length < 2) {
      return UTF_8;
    } else if (bytes[0] == 0 || (bytes[0] == (byte) 0xFE && bytes[1] == (byte) 0xFF)) {
      return StandardCharsets.UTF_16BE;
    } else if (bytes[1] == 0 || (bytes[0] == (byte) 0xFF && bytes[1] == (byte) 0xFE)) {
      return StandardCharsets.UTF_16LE;
    }
    return UTF_8;
  }
}
