package dev.stepworker.internal.sources;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Texts;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/**
 * A pattern for paths below a folder. The JDK's own needs a folder for each {@code **}{@code /},
 * misses names with a line break, and cannot tell which folders are worth entering.
 */
public final class Glob {
  private final Pattern pattern;

  Glob(String text) {
    String glob = text.replaceFirst("^(\\./)+", "");
    if (glob.isEmpty() || glob.startsWith("/") || glob.startsWith("../") || glob.endsWith("/")) {
      throw wrong(text, "can match no file: it is for the path below the folder, such as **/*.jpg");
    }
    try {
      pattern = Pattern.compile(translate(glob), Pattern.DOTALL);
    } catch (PatternSyntaxException e) {
      throw wrong(
          text,
          "has a wrong [ ] or { }: mend it, or write \\ before a bracket that is part of a name");
    }
  }

  boolean matches(String path) {
    return pattern.matcher(path).matches();
  }

  boolean mayMatchBelow(String folder) {
    Matcher matcher = pattern.matcher(folder + "/");
    return matcher.matches() || matcher.hitEnd();
  }

  /** Refuses a glob that is malformed. */
  public static void check(String glob) {
    new Glob(glob).matches("");
  }

  private static String translate(String glob) {
    StringBuilder regex = new StringBuilder();
    int braces = 0;
    for (int at = 0; at < glob.length(); ) {
      int c = glob.codePointAt(at);
      int next = at + Character.charCount(c);
      if (glob.startsWith("**/", at)) {
        regex.append("(?:.*/)?");
        next = at + 3;
      } else if (glob.startsWith("**", at)) {
        regex.append(".*");
        next = at + 2;
      } else if (c == '[') {
        next = set(glob, next, regex);
      } else if (c == '\\' && next < glob.length()) {
        regex.append(literal(glob.codePointAt(next)));
        next = glob.offsetByCodePoints(next, 1);
      } else {
        braces += c == '{' ? 1 : c == '}' ? -1 : 0;
        regex.append(
            switch (c) {
              case '*' -> "[^/]*";
              case '?' -> "[^/]";
              case '{' -> "(?:";
              case '}' -> ")";
              case ',' -> braces > 0 ? "|" : ",";
              default -> literal(c);
            });
      }
      at = next;
    }
    return regex.toString();
  }

  /** Adds the set whose content starts there, and gives its end. */
  private static int set(String glob, int start, StringBuilder regex) {
    boolean negated = glob.startsWith("!", start) || glob.startsWith("^", start);
    int first = negated ? start + 1 : start;
    int end = glob.indexOf(']', first + 1);
    if (end < 0) {
      throw new PatternSyntaxException("no ]", glob, start);
    }
    regex.append(negated ? "(?!/)[^" : "(?!/)[");
    glob.substring(first, end).codePoints().forEach(c -> regex.append(c == '-' ? "-" : literal(c)));
    regex.append(']');
    return end + 1;
  }

  private static String literal(int c) {
    return "\\x{" + Integer.toHexString(c) + "}";
  }

  private static BadInputException wrong(String glob, String problem) {
    return new BadInputException("the glob " + Texts.quote(glob) + " " + problem);
  }
}
