package dev.stepworker.internal.value;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.WorkerException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.function.IntFunction;

/** Makes text from anywhere fit to store and to show. */
public final class Texts {
  private static final String CUT = " [cut]";

  private Texts() {}

  /** At most {@code maxBytes} of UTF-8, without control characters other than line feed and tab. */
  public static String clean(String text, int maxBytes) {
    StringBuilder result = new StringBuilder();
    int bytes = 0;
    int fitsWithMark = 0;
    for (int i = 0; i < text.length(); ) {
      int c = text.codePointAt(i);
      i += Character.charCount(c);
      if ((Character.isISOControl(c) && c != '\n' && c != '\t')
          || Character.getType(c) == Character.SURROGATE) {
        c = ' ';
      }
      bytes += c < 0x80 ? 1 : c < 0x800 ? 2 : c < 0x10000 ? 3 : 4;
      if (bytes > maxBytes) {
        return result.substring(0, fitsWithMark) + CUT;
      }
      result.appendCodePoint(c);
      if (bytes <= maxBytes - CUT.length()) {
        fitsWithMark = result.length();
      }
    }
    return result.toString();
  }

  /** The text with U+FFFD for each half of a character, which UTF-8 would turn into a '?'. */
  public static String wellFormed(String text) {
    return replaceHalves(text, half -> "\uFFFD");
  }

  /** Replaces each surrogate that lacks its partner. The text is copied only if it has one. */
  static String replaceHalves(String text, IntFunction<String> replacement) {
    StringBuilder result = null;
    int copied = 0;
    for (int i = 0; i < text.length(); i++) {
      if (!Character.isSurrogate(text.charAt(i))) {
        continue;
      }
      if (Character.isSupplementaryCodePoint(text.codePointAt(i))) {
        i++;
      } else {
        result = result == null ? new StringBuilder() : result;
        result.append(text, copied, i).append(replacement.apply(text.charAt(i)));
        copied = i + 1;
      }
    }
    return result == null ? text : result.append(text, copied, text.length()).toString();
  }

  /** The text without the codes that colour a terminal or move its cursor. */
  public static String withoutColours(String text) {
    return text.replaceAll("\u001b\\[[0-9;?]*[A-Za-z]", "");
  }

  /** As {@link #clean}, on one line. */
  public static String line(String text, int maxBytes) {
    return clean(text, maxBytes).replace('\n', ' ').replace('\t', ' ').strip();
  }

  /** A user's value, short and in quotes, for a message. */
  public static String quote(String text) {
    return "'" + clean(text, 80).replace('\n', ' ') + "'";
  }

  /** The text as one word of a command that a person pastes into a shell. */
  public static String shellWord(String word) {
    return word.matches("[\\w./:=@+-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
  }

  /** Such as "1 job" or "2 jobs". */
  public static String count(long number, String noun) {
    return number + " " + noun + (number == 1 ? "" : "s");
  }

  /** What went wrong, in words: Java's file exceptions often give no more than a path. */
  public static String cause(Throwable error) {
    if (error instanceof UncheckedIOException unchecked) {
      return cause(requireNonNull(unchecked.getCause()));
    }
    String message = error.getMessage();
    if (error instanceof NoSuchFileException) {
      return message + ": no such file or folder";
    }
    if (error instanceof AccessDeniedException) {
      return message + ": permission denied";
    }
    if (error instanceof FileAlreadyExistsException) {
      return message + ": a file of that name is in the way";
    }
    boolean speaksForItself =
        error instanceof WorkerException
            || error instanceof FileSystemException
            || error.getClass() == IOException.class;
    return speaksForItself && message != null ? message : error.toString();
  }
}
