package dev.stepworker.internal.expression;

import dev.stepworker.internal.expression.core.Scope;
import dev.stepworker.internal.expression.core.Selection;
import dev.stepworker.internal.value.Json;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Text with expressions inside. What an expression gives is never expanded again. Thread-safe.
 * Errors are one-line BadInputExceptions.
 */
public final class Templates {
  private Templates() {}

  public static boolean hasExpression(String text) {
    return text.contains(Template.OPEN);
  }

  /** The text with each expression replaced: null by nothing, lists and objects by JSON. */
  public static String text(String text, Scope scope) {
    return hasExpression(text) ? join(Template.parse(text), scope) : text;
  }

  /** The same, with each result passed through {@code escape}, along with the text before it. */
  public static String text(
      String text, Scope scope, BiFunction<CharSequence, String, String> escape) {
    return join(Template.parse(text), scope, escape);
  }

  /** Expands each text among the values. One that is exactly one expression keeps its type. */
  public static @Nullable Object expand(@Nullable Object plainTree, Scope scope) {
    if (plainTree instanceof String text && hasExpression(text)) {
      Template template = Template.parse(text);
      return template.isOneExpression()
          ? Expressions.evaluate(template.expressions().get(0), scope)
          : join(template, scope);
    } else if (plainTree instanceof Map<?, ?>) {
      Map<String, @Nullable Object> map = new LinkedHashMap<>();
      Json.object(plainTree).forEach((key, each) -> map.put(key, expand(each, scope)));
      return Collections.unmodifiableMap(map);
    } else if (plainTree instanceof List<?> elements) {
      List<@Nullable Object> list = new ArrayList<>();
      elements.forEach(each -> list.add(expand(each, scope)));
      return Collections.unmodifiableList(list);
    }
    return plainTree;
  }

  /** As {@link #expand}, but a value that is just a path gives null where that leads nowhere. */
  public static @Nullable Object expandOrNull(@Nullable Object plainTree, Scope scope) {
    PathExpression selection = selection(plainTree);
    return selection == null ? expand(plainTree, scope) : selection.evaluate(scope, true);
  }

  /**
   * The variable and the keys, if the value is exactly one expression such as {@code event.user}.
   */
  public static Optional<List<String>> path(@Nullable Object value) {
    return Optional.ofNullable(selection(value)).map(PathExpression::path);
  }

  private static @Nullable PathExpression selection(@Nullable Object value) {
    if (!(value instanceof String text) || !hasExpression(text)) {
      return null;
    }
    Template template = Template.parse(text);
    return template.isOneExpression()
            && Expressions.compile(template.expressions().get(0))
                instanceof PathExpression selection
        ? selection
        : null;
  }

  /** Refuses text with an expression that could never be evaluated. */
  public static void check(String text, boolean secretsAllowed) {
    for (String expression : Template.parse(text).expressions()) {
      Expressions.checked(expression, secretsAllowed);
    }
  }

  /** Where the expressions in the text read variables. */
  public static List<Selection> selections(String text) {
    return Template.parse(text).expressions().stream()
        .flatMap(expression -> Expressions.selections(expression).stream())
        .toList();
  }

  private static String join(Template template, Scope scope) {
    return join(template, scope, (before, value) -> value);
  }

  private static String join(
      Template template, Scope scope, BiFunction<CharSequence, String, String> escape) {
    StringBuilder text = new StringBuilder(template.literals().get(0));
    for (int i = 0; i < template.expressions().size(); i++) {
      String value = Json.text(Expressions.evaluate(template.expressions().get(i), scope));
      text.append(escape.apply(text, value));
      text.append(template.literals().get(i + 1));
    }
    return text.toString();
  }
}
