package dev.stepworker.internal.expression;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Texts;
import java.util.ArrayList;
import java.util.List;

/**
 * Text, split at its expressions.
 *
 * @param literals the text around the expressions, so one more than there are of those
 */
record Template(List<String> literals, List<String> expressions) {
  static final String OPEN = "${{";
  private static final String CLOSE = "}}";

  static Template parse(String text) {
    List<String> literals = new ArrayList<>();
    List<String> expressions = new ArrayList<>();
    int from = 0;
    for (int open = text.indexOf(OPEN); open >= 0; open = text.indexOf(OPEN, from)) {
      int close = close(text, open);
      literals.add(text.substring(from, open));
      expressions.add(text.substring(open + OPEN.length(), close));
      from = close + CLOSE.length();
    }
    literals.add(text.substring(from));
    return new Template(literals, expressions);
  }

  boolean isOneExpression() {
    return literals.equals(List.of("", ""));
  }

  /** The first closing pair that is neither in a CEL string nor part of a map literal. */
  private static int close(String text, int open) {
    int depth = 0;
    int at = open + OPEN.length();
    while (at < text.length()) {
      char c = text.charAt(at);
      if (depth <= 0 && text.startsWith(CLOSE, at)) {
        return at;
      }
      depth += c == '{' ? 1 : c == '}' ? -1 : 0;
      at = c == '"' || c == '\'' ? afterString(text, at) : at + 1;
    }
    throw new BadInputException(
        "the expression "
            + Texts.quote(text.substring(open))
            + " has no end: close its quotes and braces, then write }}");
  }

  private static int afterString(String text, int start) {
    String single = text.substring(start, start + 1);
    String quote = text.startsWith(single.repeat(3), start) ? single.repeat(3) : single;
    boolean raw = Character.toLowerCase(text.charAt(start - 1)) == 'r';
    int at = start + quote.length();
    while (at < text.length() && !text.startsWith(quote, at)) {
      at += !raw && text.charAt(at) == '\\' ? 2 : 1;
    }
    return at + quote.length();
  }
}
