package dev.stepworker.cli.terminal;

import dev.stepworker.internal.value.Texts;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Text as a terminal lays it out: a character takes no cell, one or two. */
public final class TerminalText {
  private static final Pattern GRAPHEME = Pattern.compile("\\X");

  /** Control characters beyond ASCII, and the marks that break or reorder a line. */
  static final Pattern CONTROLS =
      Pattern.compile("[\\x7F-\\x9F\\u202A-\\u202E\\u2066-\\u2069\\u2028\\u2029]");

  /** First and last code points of the East Asian and emoji blocks that take two cells. */
  private static final int[] WIDE = {
    0x1100, 0x115F, 0x231A, 0x231B, 0x23E9, 0x23EC, 0x23F0, 0x23F0, 0x23F3, 0x23F3, 0x2614, 0x2615,
    0x26A1, 0x26A1, 0x26D4, 0x26D4, 0x2705, 0x2705, 0x2728, 0x2728, 0x274C, 0x274C, 0x2753, 0x2755,
    0x2757, 0x2757, 0x2B50, 0x2B50, 0x2E80, 0x303E, 0x3041, 0xA4CF, 0xAC00, 0xD7A3, 0xF900, 0xFAFF,
    0xFE30, 0xFE6F, 0xFF01, 0xFF60, 0xFFE0, 0xFFE6, 0x1F1E6, 0x1F64F, 0x1F680, 0x1F6FF, 0x1F7E0,
    0x1F7EB, 0x1F900, 0x1FAFF, 0x20000, 0x3FFFD
  };

  private TerminalText() {}

  /** A user's text on one line, with nothing in it that steers a terminal. */
  public static String safe(String text) {
    return CONTROLS.matcher(Texts.line(text, 8192)).replaceAll(" ");
  }

  public static int width(String text) {
    int width = 0;
    for (Matcher each = GRAPHEME.matcher(text); each.find(); ) {
      width += width(text.codePointAt(each.start()));
    }
    return width;
  }

  private static int width(int c) {
    int type = Character.getType(c);
    if (type == Character.NON_SPACING_MARK
        || type == Character.ENCLOSING_MARK
        || type == Character.FORMAT) {
      return 0;
    }
    for (int i = 0; i < WIDE.length && c >= WIDE[i]; i += 2) {
      if (c <= WIDE[i + 1]) {
        return 2;
      }
    }
    return 1;
  }

  /** At most that many cells, ending in an ellipsis if something is left out. */
  public static String cut(String text, int cells) {
    if (width(text) <= cells) {
      return text;
    }
    return cells < 1 ? "" : text.substring(0, fitting(text, cells - 1)) + "…";
  }

  /** Lines of at most that many cells, broken at spaces where there are any. */
  public static List<String> wrap(String text, int cells) {
    List<String> lines = new ArrayList<>();
    String rest = text;
    for (int end = fitting(rest, cells);
        end > 0 && end < rest.length();
        end = fitting(rest, cells)) {
      int space = rest.lastIndexOf(' ', end);
      lines.add(rest.substring(0, space > 0 ? space : end));
      rest = rest.substring(space > 0 ? space + 1 : end);
    }
    lines.add(rest);
    return lines;
  }

  /** The length of the longest start of the text that fits. */
  private static int fitting(String text, int cells) {
    int width = 0;
    for (Matcher each = GRAPHEME.matcher(text); each.find(); ) {
      width += width(text.codePointAt(each.start()));
      if (width > cells) {
        return each.start();
      }
    }
    return text.length();
  }
}
