package dev.stepworker.internal.home.check;

import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.home.load.LoadContext;
import dev.stepworker.internal.value.Fields;

/** Checks a rule. */
public final class RuleValidator {
  public static final String NO_EVENT = "this rule listens to nothing: add 'on', with an event";
  public static final String NO_STEPS = "this rule does nothing: add 'then' or 'else', with a step";

  private RuleValidator() {}

  public static String time(String text, LoadContext context) {
    if (!Templates.hasExpression(text)) {
      Fields.fit(
          Field.of("at", FieldType.TIME), text, true, context.home(), context.settings().zone());
    }
    return context.visible().matching().template(text);
  }
}
