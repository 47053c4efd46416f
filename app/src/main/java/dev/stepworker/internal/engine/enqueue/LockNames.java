package dev.stepworker.internal.engine.enqueue;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.config.Settings;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.expression.core.Scope;
import dev.stepworker.internal.value.Texts;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Works out the names of a job's locks. They depend only on its data and on the globals. */
public final class LockNames {
  /** The variables that a lock's expressions may read. */
  public static final List<String> VARIABLES = List.of("data", "globals");

  private static final int LONGEST = 200;

  private LockNames() {}

  /** Throws {@link BadInputException} if an expression fails, or gives no fit name. */
  public static List<String> of(
      Workflow workflow, Map<String, @Nullable Object> data, Settings settings) {
    if (workflow.locks().isEmpty()) {
      return List.of();
    }
    Scope scope =
        variable ->
            switch (variable) {
              case "data" -> data;
              case "globals" -> settings.globals();
              default -> null;
            };
    return workflow.locks().stream().map(lock -> name(lock, scope)).distinct().toList();
  }

  private static String name(String lock, Scope scope) {
    try {
      return check(Templates.text(lock, scope, (before, value) -> requireValue(value)));
    } catch (BadInputException e) {
      throw new BadInputException(
          "cannot work out the lock " + Texts.quote(lock) + ": " + Texts.cause(e), e);
    }
  }

  /** All jobs that lack a customer would otherwise share the lock {@code customer-} unnoticed. */
  private static String requireValue(String value) {
    if (value.isBlank()) {
      throw new BadInputException("an expression in it is null or empty: give the job that value");
    }
    return value;
  }

  /** Returns the name unchanged if a lock can have it. */
  public static String check(String name) {
    if (name.isBlank()
        || name.length() > LONGEST
        || name.chars().anyMatch(Character::isISOControl)) {
      throw new BadInputException(
          Texts.quote(name)
              + " cannot name a lock: use one line of 1 to "
              + LONGEST
              + " characters");
    }
    return name;
  }
}
