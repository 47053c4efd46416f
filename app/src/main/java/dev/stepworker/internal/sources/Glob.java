package dev.stepworker.internal.sources;

import com.google.re2j.Pattern;
import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Texts;

/**
 * A pattern for paths below a folder. The JDK's matcher needs a folder for each {@code **}{@code
 * /}, misses names with a line break, and cannot tell which folders are worth entering. It also
 * backtracks, which takes years with a dozen stars, so RE2 does the matching.
 */
public final class Glob {
  private static final int MOST_CHARACTERS = 1000;

  private final Pattern whole;
  private final Pattern start;

  Glob(String text) {
    whole = Pattern.compile(translate(text, ""), Pattern.DOTALL);
    start = Pattern.compile(translate(text, "|\\z"), Pattern.DOTALL);
  }

  boolean matches(String path) {
    return whole.matches(path);
  }

  boolean mayMatchBelow(String folder) {
    return start.matches(folder + "/");
  }

  /** Refuses a glob that is malformed. */
  public static void check(String glob) {
    translate(glob, "");
  }

  /** The regular expression, with {@code orElse} after each part that takes one character. */
  private static String translate(String text, String orElse) {
    String glob = relative(text);
    StringBuilder regex = new StringBuilder();
    int braces = 0;
    for (int at = 0; at < glob.length() && braces >= 0; ) {
      int c = glob.codePointAt(at);
      int next = at + Character.charCount(c);
      if (glob.startsWith("**/", at)) {
        regex.append("(?:.*/)?");
        next = at + 3;
      } else if (glob.startsWith("**", at)) {
        regex.append(".*");
        next = at + 2;
      } else if (c == '[') {
        boolean negated = glob.startsWith("!", next) || glob.startsWith("^", next);
        int first = negated ? next + 1 : next;
        int end = glob.indexOf(']', first + 1);
        if (end < 0) {
          throw wrongBracket(text);
        }
        regex.append("(?:" + set(text, glob.substring(first, end), negated) + orElse + ")");
        next = end + 1;
      } else if (c == '\\' && next < glob.length()) {
        regex.append("(?:" + literal(glob.codePointAt(next)) + orElse + ")");
        next = glob.offsetByCodePoints(next, 1);
      } else if (c == ',' && braces > 0) {
        regex.append('|');
      } else {
        braces += c == '{' ? 1 : c == '}' ? -1 : 0;
        regex.append(
            switch (c) {
              case '*' -> "[^/]*";
              case '?' -> "(?:[^/]" + orElse + ")";
              case '{' -> "(?:";
              case '}' -> ")";
              default -> "(?:" + literal(c) + orElse + ")";
            });
      }
      at = next;
    }
    if (braces != 0) {
      throw wrongBracket(text);
    }
    return regex.toString();
  }

  private static String relative(String text) {
    if (text.length() > MOST_CHARACTERS) {
      throw wrong(
          text, "is too long: use at most 1,000 characters, or list the files with a command");
    }
    String glob = text.replaceFirst("^(\\./)+", "");
    if (glob.isEmpty() || glob.startsWith("/") || glob.startsWith("../") || glob.endsWith("/")) {
      throw wrong(text, "can match no file: it is for the path below the folder, such as **/*.jpg");
    }
    return glob;
  }

  /**
   * Translates a set in brackets. It never matches a slash, even if one of its ranges includes that
   * character.
   */
  private static String set(String text, String content, boolean negated) {
    int[] members = content.codePoints().toArray();
    StringBuilder ranges = new StringBuilder();
    for (int i = 0; i < members.length; i++) {
      int from = members[i];
      if (i + 2 < members.length && members[i + 1] == '-') {
        i += 2;
      }
      if (from > members[i]) {
        throw wrongBracket(text);
      }
      ranges.append(range(from, Math.min(members[i], '/' - 1)));
      ranges.append(range(Math.max(from, '/' + 1), members[i]));
    }
    if (!negated && ranges.isEmpty()) {
      throw wrongBracket(text);
    }
    return (negated ? "[^/" : "[") + ranges + "]";
  }

  private static String range(int from, int to) {
    return from > to ? "" : literal(from) + "-" + literal(to);
  }

  private static String literal(int c) {
    return "\\x{" + Integer.toHexString(c) + "}";
  }

  private static BadInputException wrongBracket(String glob) {
    return wrong(
        glob,
        "has a wrong [ ] or { }: mend it, or write \\ before a bracket that is part of a name");
  }

  private static BadInputException wrong(String glob, String problem) {
    return new BadInputException("the glob " + Texts.quote(glob) + " " + problem);
  }
}
