package dev.stepworker.internal.datafile;

import dev.stepworker.internal.value.Json;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import org.jspecify.annotations.Nullable;

/** A file's characters with line feeds only, and without byte-order marks or a final Ctrl-Z. */
final class NormalizedText extends Reader {
  private static final char CTRL_Z = 0x1A;

  /** More than this class and a parser together read ahead of a row. */
  private static final int READ_AHEAD = 1 << 15;

  /** Stops the reading of a row that is far over its limit. */
  static final class TooLong extends IOException {}

  private final DecodedFile source;
  private final Reader in;
  private final char[] buffer = new char[1 << 13];
  private int position;
  private int end;
  private char previous = '\n';
  private long inRow;

  NormalizedText(DecodedFile source) {
    this.source = source;
    try {
      in = Files.newBufferedReader(source.file(), source.charset());
    } catch (IOException e) {
      throw source.unreadable(e);
    }
  }

  static boolean isBlank(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (!Character.isWhitespace(text.charAt(i)) && !Character.isSpaceChar(text.charAt(i))) {
        return false;
      }
    }
    return true;
  }

  /** The first characters after any white space. */
  String start(int most) {
    StringBuilder start = new StringBuilder();
    try {
      for (int c; start.length() < most && (c = next()) >= 0; ) {
        if (!start.isEmpty() || !Character.isWhitespace(c)) {
          start.append((char) c);
        }
      }
    } catch (IOException e) {
      throw source.unreadable(e);
    }
    return start.toString();
  }

  /** The next line, which messages call {@code number}, or null after the last. */
  @Nullable String line(long number) {
    StringBuilder line = new StringBuilder();
    int limit = source.limit().bytes();
    int c;
    try {
      while ((c = next()) >= 0 && c != '\n' && line.length() <= limit) {
        line.append((char) c);
      }
    } catch (IOException e) {
      throw source.unreadable(e);
    }
    String text = line.toString();
    if (Json.exceeds(text, limit)) {
      throw source.problem(number, source.limit().problem());
    }
    return c < 0 && text.isEmpty() ? null : text;
  }

  void startRow() {
    inRow = 0;
  }

  @Override
  public int read(char[] target, int offset, int length) throws IOException {
    int count = 0;
    for (int c; count < Math.min(length, buffer.length) && (c = next()) >= 0; ) {
      target[offset + count++] = (char) c;
    }
    inRow += count;
    if (inRow > (long) source.limit().bytes() + READ_AHEAD) {
      throw new TooLong();
    }
    return count == 0 && length > 0 ? -1 : count;
  }

  private int next() throws IOException {
    while (hasMore()) {
      char c = buffer[position++];
      char before = previous;
      // Files that were joined have a mark at the start of each part.
      if (c == '\uFEFF' && (before == '\n' || before == '\r')) {
        continue;
      }
      previous = c;
      if (c == CTRL_Z && !hasMore()) {
        break;
      }
      if (c != '\n' || before != '\r') {
        return c == '\r' ? '\n' : c;
      }
    }
    return -1;
  }

  private boolean hasMore() throws IOException {
    if (position >= end) {
      position = 0;
      end = in.read(buffer);
    }
    return position < end;
  }

  @Override
  public void close() {
    try {
      in.close();
    } catch (IOException e) {
      throw source.unreadable(e);
    }
  }
}
