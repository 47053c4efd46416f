package dev.stepworker.internal.expression;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.expression.core.VariableNames;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds the secrets that expressions read by name, without loading the CEL library. */
public final class SecretNames {
  /**
   * Finds the uses of secrets. The last two alternatives skip string literals, so that text inside
   * them is not taken for a use.
   */
  private static final Pattern USE =
      Pattern.compile(
          "(?<![\\w.])secrets(?:\\.(\\w++)(?!\\()|\\[['\"](\\w+)['\"]])"
              + "|'(?:[^'\\\\]++|\\\\.)*+'|\"(?:[^\"\\\\]++|\\\\.)*+\"");

  private static final Pattern TEST = Pattern.compile("has\\(\\s*secrets\\b|\\bin\\s+secrets\\b");

  private SecretNames() {}

  /** Those in the texts of a plain value, apart from expressions that test whether one is there. */
  public static Set<String> in(@Nullable Object plain) {
    Set<String> names = new LinkedHashSet<>();
    if (plain instanceof Map<?, ?> map) {
      map.values().forEach(each -> names.addAll(in(each)));
    } else if (plain instanceof List<?> list) {
      list.forEach(each -> names.addAll(in(each)));
    } else if (plain instanceof String text && text.contains(VariableNames.SECRETS)) {
      for (String expression : expressions(text)) {
        Matcher use = USE.matcher(TEST.matcher(expression).find() ? "" : expression);
        while (use.find()) {
          String name = use.group(1) != null ? use.group(1) : use.group(2);
          if (name != null) {
            names.add(name);
          }
        }
      }
    }
    return names;
  }

  private static List<String> expressions(String text) {
    try {
      return Template.parse(text).expressions();
    } catch (BadInputException e) {
      // The check of the text itself reports this.
      return List.of();
    }
  }
}
