package dev.stepworker.internal.rules;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.expression.Typing;
import dev.stepworker.internal.expression.core.Shape;
import dev.stepworker.internal.value.Texts;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Checks values at one place of a definition, and notes the mistakes. */
record SectionChecker(Collection<TypeError> found, String section, int step) {
  /** Gives the condition's value if the types settle it. */
  @Nullable Boolean condition(String cel, Typing typing) {
    try {
      return typing.condition(cel);
    } catch (BadInputException e) {
      add(cel, e);
      return null;
    }
  }

  /** Checks each text in a value, and gives the shape of a single one. */
  Shape templates(@Nullable Object value, Typing typing) {
    if (value instanceof Map<?, ?> map) {
      map.values().forEach(each -> templates(each, typing));
    } else if (value instanceof Collection<?> elements) {
      elements.forEach(each -> templates(each, typing));
    } else if (value instanceof Optional<?> optional) {
      templates(optional.orElse(null), typing);
    } else if (value instanceof String text && Templates.hasExpression(text)) {
      try {
        return typing.template(text);
      } catch (BadInputException e) {
        add(text, e);
      }
    }
    return Shape.ANY;
  }

  void add(String text, BadInputException error) {
    found.add(new TypeError(section, step, text, Texts.cause(error)));
  }
}
