package dev.stepworker.internal.rules;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Condition;
import dev.stepworker.api.Data;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.expression.core.Shape;
import dev.stepworker.internal.expression.limit.TextSearch;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Spellings;
import dev.stepworker.internal.value.Times;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A value, an operator and an operand, so that a rule needs no expression beyond a path. */
final class CompareCondition implements Condition {
  private static final Map<String, String> OPERATORS = new LinkedHashMap<>();

  static {
    OPERATORS.put("==", "is");
    OPERATORS.put("!=", "is not");
    OPERATORS.put("<", "is less than");
    OPERATORS.put("<=", "is at most");
    OPERATORS.put(">", "is greater than");
    OPERATORS.put(">=", "is at least");
    OPERATORS.put("contains", "contains");
    OPERATORS.put("starts-with", "starts with");
    OPERATORS.put("ends-with", "ends with");
    OPERATORS.put("in", "is one of");
    OPERATORS.put("matches", "matches the regular expression");
    OPERATORS.put("empty", "is empty");
    OPERATORS.put("not-empty", "is not empty");
  }

  private static final List<Field> PARAMETERS =
      List.of(
          Field.of("value", FieldType.JSON).label("Value"),
          Field.of("operator", FieldType.STRING)
              .label("Operator")
              .options(() -> OPERATORS)
              .defaultValue("=="),
          Field.of("operand", FieldType.JSON)
              .label("Operand")
              .description("Is read as the value's type")
              .optional());

  @Override
  public String name() {
    return "compare";
  }

  @Override
  public String label() {
    return "Compare a value";
  }

  @Override
  public String group() {
    return "Data";
  }

  @Override
  public String description() {
    return "Compares text, numbers, times, durations and lists.";
  }

  @Override
  public List<Field> parameters() {
    return PARAMETERS;
  }

  @Override
  public boolean test(Data parameters) {
    return holds(parameters.toMap(), ZoneOffset.UTC);
  }

  /** As {@link #test}, with the zone of times that name none. */
  static boolean holds(Map<String, @Nullable Object> with, ZoneId zone) {
    Object value = with.get("value");
    Object operand = with.get("operand");
    String operator = Json.text(with.get("operator"));
    if (operator.endsWith("empty")) {
      return isEmpty(value) == operator.equals("empty");
    }
    if (!with.containsKey("operand")) {
      throw new BadInputException("the operator '" + operator + "' needs an 'operand'");
    }
    ValueComparator comparator = new ValueComparator(zone);
    if (operator.equals("==") || operator.equals("!=")) {
      return comparator.equal(value, operand) == operator.equals("==");
    }
    if (value == null || operand == null) {
      return false;
    }
    return switch (operator) {
      case "<" -> comparator.compare(value, operand) < 0;
      case "<=" -> comparator.compare(value, operand) <= 0;
      case ">" -> comparator.compare(value, operand) > 0;
      case ">=" -> comparator.compare(value, operand) >= 0;
      case "contains" ->
          (value instanceof List<?> || value instanceof Map<?, ?>)
              ? elements(value).stream().anyMatch(each -> comparator.equal(each, operand))
              : TextSearch.contains(Json.text(value), Json.text(operand));
      case "starts-with" -> Json.text(value).startsWith(Json.text(operand));
      case "ends-with" -> Json.text(value).endsWith(Json.text(operand));
      case "in" -> elements(operand).stream().anyMatch(each -> comparator.equal(value, each));
      default -> TextSearch.matches(Json.text(value), Json.text(operand));
    };
  }

  /**
   * Refuses a literal operand that no value of that shape could be compared with.
   *
   * @return the result for a value that is missing, unless that depends on an expression
   */
  static @Nullable Boolean check(Map<String, @Nullable Object> with, Shape value) {
    Map<String, @Nullable Object> trial = new HashMap<>(with);
    String operator = Json.text(trial.computeIfAbsent("operator", key -> "=="));
    Object operand = with.get("operand");
    if (Templates.hasExpression(operator + Json.text(operand))) {
      return null;
    }
    if (operand != null && operator.equals("matches")) {
      TextSearch.compile(Json.text(operand));
    } else if (operand != null
        && operator.matches("[=!<>]+")
        && value.kind() == Shape.Kind.NUMBER) {
      Spellings.number(Json.text(operand));
    } else if (operand != null && operator.matches("[=!<>]+") && value.kind() == Shape.Kind.BOOL) {
      Spellings.bool(Json.text(operand));
    } else if (operand != null && operator.matches("[=!<>]+") && value.name().equals("time")) {
      Times.parse(Json.text(operand), ZoneOffset.UTC);
    }
    trial.put("value", null);
    return holds(trial, ZoneOffset.UTC);
  }

  private static boolean isEmpty(@Nullable Object value) {
    return value == null || value.equals("") || value.equals(List.of()) || value.equals(Map.of());
  }

  /** A list's elements, a map's keys, or the texts between commas. */
  private static Collection<?> elements(Object value) {
    Object parsed = value instanceof String text ? Spellings.list(text) : value;
    if (parsed instanceof Map<?, ?> map) {
      return map.keySet();
    }
    return parsed instanceof List<?> list ? list : List.of(value);
  }
}
