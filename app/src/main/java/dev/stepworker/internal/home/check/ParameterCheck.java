package dev.stepworker.internal.home.check;

import dev.stepworker.api.Action;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Condition;
import dev.stepworker.api.EventType;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.RecordType;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.home.load.LoadContext;
import dev.stepworker.internal.home.load.VisibleVariables;
import dev.stepworker.internal.value.Fields;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Names;
import dev.stepworker.internal.value.Texts;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What can be told about the values for an action, a condition or an event before they are used.
 */
public final class ParameterCheck {
  private final String owner;
  private final boolean isEvent;
  private final LoadContext context;
  private final VisibleVariables visible;
  private final Map<String, Field> fields = new LinkedHashMap<>();

  private ParameterCheck(
      String owner,
      List<Field> declared,
      boolean isEvent,
      VisibleVariables visible,
      LoadContext context) {
    this.owner = owner;
    this.isEvent = isEvent;
    this.context = context;
    this.visible = visible;
    declared.forEach(field -> fields.put(field.name(), field));
  }

  public static ParameterCheck of(Action action, boolean inLoop, LoadContext context) {
    VisibleVariables visible = context.visible().with(action.seesSecrets(), inLoop);
    return new ParameterCheck(action.name(), action.parameters(), false, visible, context);
  }

  public static ParameterCheck of(Condition condition, LoadContext context) {
    return new ParameterCheck(
        condition.name(), condition.parameters(), false, context.visible().matching(), context);
  }

  static ParameterCheck of(EventType event, LoadContext context) {
    return new ParameterCheck(event.name(), event.fields(), true, context.visible(), context);
  }

  static ParameterCheck of(RecordType<?> type, LoadContext context) {
    List<Field> fields = new ArrayList<>(type.fields());
    fields.add(Field.of("id", FieldType.INT));
    return new ParameterCheck(type.name(), fields, true, context.visible(), context);
  }

  public VisibleVariables visible() {
    return visible;
  }

  /** The parameter's field. An action that declares none takes any JSON under any name. */
  FieldType type(String name) {
    return type(name, Set.of());
  }

  /** The same among the {@code given} names, none of which an error will suggest. */
  public FieldType type(String name, Set<String> given) {
    Field field = fields.get(name);
    if (field == null && (isEvent || !fields.isEmpty())) {
      throw new BadInputException(
          "'"
              + owner
              + "' has no "
              + (isEvent ? "field " : "parameter ")
              + Texts.quote(name)
              + (fields.isEmpty()
                  ? ": it takes no data"
                  : Names.choices(name, fields.keySet(), given)));
    }
    return field == null ? FieldType.JSON : field.type();
  }

  /** Refuses names that leave a parameter out, unless one of them may be it, misspelled. */
  public void complete(Set<String> given) {
    List<String> missing =
        fields.values().stream()
            .filter(field -> field.isRequired() && !given.contains(field.name()))
            .map(field -> field.name() + " (" + field.type() + ")")
            .toList();
    if (!missing.isEmpty() && fields.keySet().containsAll(given)) {
      throw new BadInputException(
          "'"
              + owner
              + "' needs more under '"
              + (isEvent ? "data" : "with")
              + "': add "
              + String.join(", ", missing));
    }
  }

  /** Checks the parts of a parameter's plain value that are not left to expressions. */
  public void literals(String name, @Nullable Object value) {
    Field field = fields.get(name);
    if (field == null) {
      return;
    }
    if (field.isLiteralOnly() && Templates.hasExpression(Json.write(value))) {
      throw new BadInputException("${{ }} is not allowed here: write the value itself");
    }
    if (value != null) {
      fit(field, value);
    } else if (field.isRequired() && !field.type().equals(FieldType.JSON)) {
      throw new BadInputException("it is required: give it a value of type " + field.type());
    }
    if (!isEvent && owner.equals("sql") && value instanceof String text) {
      if (name.equals("database")) {
        SourceCheck.database(text, context);
      } else if (name.equals("sql") && Templates.hasExpression(text)) {
        throw new BadInputException(
            "${{ }} is not allowed in SQL, so that data never becomes code: write :name, and give"
                + " the value in params");
      }
    }
  }

  public static void savesResult(Action action) {
    if (action.result().isEmpty()) {
      throw new BadInputException("'" + action.name() + "' has no result to save: remove save-as");
    }
  }

  private void fit(Field field, @Nullable Object value) {
    if (value instanceof String text && Templates.hasExpression(text)) {
      return;
    }
    FieldType type = field.type();
    Collection<?> elements =
        switch (type.name()) {
          case "list" -> value instanceof List<?> list ? list : null;
          case "map" -> value instanceof Map<?, ?> map ? map.values() : null;
          default -> null;
        };
    if (elements != null) {
      Field one = Field.of(field.name(), type.element().orElseThrow()).options(field::options);
      elements.forEach(each -> fit(one, each));
      return;
    }
    boolean scalar = value instanceof Number || value instanceof Boolean;
    Fields.fit(
        field.options(() -> options(field)),
        scalar && type.equals(FieldType.STRING) ? Json.text(value) : value,
        false,
        context.home(),
        context.settings().zone());
  }

  /** A plugin may compute them from something that is down now. The call checks them again. */
  private static Map<String, String> options(Field field) {
    try {
      return field.options();
    } catch (RuntimeException e) {
      return Map.of();
    }
  }
}
