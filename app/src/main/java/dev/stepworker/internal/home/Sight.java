package dev.stepworker.internal.home;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Step;
import dev.stepworker.internal.expression.Expressions;
import dev.stepworker.internal.expression.Templates;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What the expressions at one place of a definition may read, beyond what all may. */
record Sight(boolean secrets, boolean item) {
  static final Sight PLAIN = new Sight(false, false);

  /** For the values that a step expands anew at each call. */
  static Sight of(Step step, boolean secrets) {
    return new Sight(secrets, step.source().isPresent());
  }

  /** Gives the text back, or refuses it. */
  String template(String text) {
    return check(text, each -> Templates.check(each, secrets));
  }

  /** Gives the condition back, or refuses it. */
  String condition(String cel) {
    return check(cel, each -> Expressions.check(each, secrets));
  }

  /** Checks each text in a plain value. */
  void templates(@Nullable Object plain) {
    if (plain instanceof String text) {
      template(text);
    } else if (plain instanceof Map<?, ?> map) {
      map.values().forEach(this::templates);
    } else if (plain instanceof List<?> list) {
      list.forEach(this::templates);
    }
  }

  private String check(String text, Consumer<String> checker) {
    checker.accept(text);
    if (!item && text.contains("item")) {
      try {
        // Under an undeclared name the variable fails, but a key or a macro's own variable does
        // not.
        checker.accept(text.replace("item", "item_"));
      } catch (BadInputException e) {
        throw new BadInputException(
            "there is no 'item' here: only a loop's with, env, dir and while see it", e);
      }
    }
    return text;
  }
}
