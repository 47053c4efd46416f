package dev.stepworker.web.editor;

import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Converts data that was picked into a text between its two forms: «event.total» in a control, and
 * an expression in the rule.
 */
final class DataMarks {
  private static final String OPEN = "${{";
  private static final String ESCAPED = "${{ '${{' }}";
  private static final Pattern MARK = Pattern.compile("«(" + DataPaths.PATH + ")»");
  private static final Pattern EXPRESSION =
      Pattern.compile("\\$\\{\\{\\s*(" + DataPaths.PATH + ")\\s*}}");

  private DataMarks() {}

  static String mark(String path) {
    return "«" + path + "»";
  }

  static String expression(String path) {
    return OPEN + " " + path + " }}";
  }

  /** The path, if the value is nothing but one. */
  static Optional<String> path(@Nullable Object value) {
    Matcher whole = EXPRESSION.matcher(value instanceof String text ? text : "");
    return whole.matches() ? Optional.of(whole.group(1)) : Optional.empty();
  }

  static List<String> paths(String typed) {
    return MARK.matcher(typed).results().map(found -> found.group(1)).distinct().toList();
  }

  static String escape(String typed) {
    return typed.replace(OPEN, ESCAPED);
  }

  static String toRule(String typed) {
    return MARK.matcher(escape(typed))
        .replaceAll(found -> Matcher.quoteReplacement(expression(found.group(1))));
  }

  /** The text as people see it, with each path in these words. */
  static String fromRule(String template, UnaryOperator<String> words) {
    return EXPRESSION
        .matcher(template)
        .replaceAll(found -> Matcher.quoteReplacement(mark(words.apply(found.group(1)))))
        .replace(ESCAPED, OPEN);
  }

  /** Evens out the spaces around paths, for comparing. */
  static String tidy(String template) {
    return EXPRESSION
        .matcher(template)
        .replaceAll(found -> Matcher.quoteReplacement(expression(found.group(1))));
  }
}
