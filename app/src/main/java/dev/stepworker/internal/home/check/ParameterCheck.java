package dev.stepworker.internal.home.check;

import dev.stepworker.api.Action;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Body;
import dev.stepworker.api.Condition;
import dev.stepworker.api.EventType;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.RecordType;
import dev.stepworker.internal.actions.http.HttpAction;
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
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Checks the values given to an action, a condition, an event, a record type or a child job. */
final class ParameterCheck {
  /** What the values are to their owner. */
  private enum Kind {
    PARAMETER,
    FIELD,
    INPUT
  }

  private final String owner;
  private final Kind kind;
  private final LoadContext context;
  private final VisibleVariables visible;
  private final Map<String, Field> fields = new LinkedHashMap<>();

  private ParameterCheck(
      String owner,
      List<Field> declared,
      Kind kind,
      VisibleVariables visible,
      LoadContext context) {
    this.owner = owner;
    this.kind = kind;
    this.context = context;
    this.visible = visible;
    declared.forEach(field -> fields.put(field.name(), field));
  }

  static ParameterCheck of(Action action, boolean inLoop, LoadContext context) {
    VisibleVariables visible = context.visible().with(action.seesSecrets(), inLoop);
    return new ParameterCheck(action.name(), action.parameters(), Kind.PARAMETER, visible, context);
  }

  /** A child's inputs are stored, so they see no secrets. */
  static ParameterCheck of(
      Body.Child child, List<Field> inputs, boolean inLoop, LoadContext context) {
    VisibleVariables visible = context.visible().with(false, inLoop);
    return new ParameterCheck(child.workflow(), inputs, Kind.INPUT, visible, context);
  }

  static ParameterCheck of(Condition condition, LoadContext context) {
    return new ParameterCheck(
        condition.name(),
        condition.parameters(),
        Kind.PARAMETER,
        context.visible().beforeJob(),
        context);
  }

  static ParameterCheck of(EventType event, LoadContext context) {
    return new ParameterCheck(event.name(), event.fields(), Kind.FIELD, context.visible(), context);
  }

  static ParameterCheck of(RecordType<?> type, LoadContext context) {
    List<Field> fields = new ArrayList<>(type.fields());
    fields.add(Field.of("id", FieldType.INT));
    return new ParameterCheck(type.name(), fields, Kind.FIELD, context.visible(), context);
  }

  /**
   * Checks the parameters of the step or condition at {@code where}, and returns them as plain
   * values.
   */
  Map<String, @Nullable Object> checkAll(Map<String, @Nullable Object> with, Location where) {
    Map<String, @Nullable Object> plain = new LinkedHashMap<>();
    for (String name : with.keySet()) {
      Location parameter = where.at("with").at(name);
      try {
        type(name, with.keySet());
      } catch (BadInputException e) {
        parameter.errorAtKey(Texts.cause(e));
        continue;
      }
      parameter.check(
          () -> {
            Object value = Json.plain(with.get(name));
            plain.put(name, value);
            parameter.checkTemplates(value, visible);
            literals(name, value);
          });
    }
    if (!where.isUnreadable("with")) {
      where.at(kind == Kind.INPUT ? "workflow" : "uses").check(() -> complete(with.keySet()));
    }
    return plain;
  }

  /** The parameter's type. An action that declares none takes any JSON under any name. */
  FieldType type(String name) {
    return type(name, Set.of());
  }

  /** The error for an unknown name suggests none of the names that are already {@code given}. */
  private FieldType type(String name, Set<String> given) {
    Field field = fields.get(name);
    if (field == null && (kind == Kind.FIELD || !fields.isEmpty())) {
      throw new BadInputException(
          "'"
              + owner
              + "' has no "
              + kind.name().toLowerCase(Locale.ROOT)
              + " "
              + Texts.quote(name)
              + (fields.isEmpty()
                  ? ": it takes no data"
                  : Names.choices(name, fields.keySet(), given)));
    }
    return field == null ? FieldType.JSON : field.type();
  }

  /** Refuses a missing parameter, unless an unknown name may be that parameter misspelled. */
  void complete(Set<String> given) {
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
              + (kind == Kind.FIELD ? "data" : "with")
              + "': add "
              + String.join(", ", missing));
    }
  }

  /** Checks the parts of a parameter's plain value that are not left to expressions. */
  void literals(String name, @Nullable Object value) {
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
    if (kind == Kind.PARAMETER
        && owner.equals("http")
        && name.equals(HttpAction.OK_STATUSES)
        && value != null) {
      if (!(value instanceof List<?> statuses)) {
        throw new BadInputException("write it as a list, like [404]");
      }
      HttpAction.okStatuses(statuses);
    }
    if (kind == Kind.PARAMETER && owner.equals("sql") && value instanceof String text) {
      if (name.equals("database")) {
        SourceCheck.database(text, context);
      } else if (name.equals("sql") && Templates.hasExpression(text)) {
        throw new BadInputException(
            "${{ }} is not allowed in SQL, so that data never becomes code: write :name, and give"
                + " the value in params");
      }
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

  /** A plugin may get its options from a service that is down now. The call checks them again. */
  private static Map<String, String> options(Field field) {
    try {
      return field.options();
    } catch (RuntimeException e) {
      return Map.of();
    }
  }
}
