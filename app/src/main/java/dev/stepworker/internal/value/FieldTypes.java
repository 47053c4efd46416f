package dev.stepworker.internal.value;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.FieldType;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Field types as they are written, such as {@code list<customer>}. */
public final class FieldTypes {
  private static final List<FieldType> SIMPLE =
      List.of(
          FieldType.STRING,
          FieldType.INT,
          FieldType.NUMBER,
          FieldType.BOOL,
          FieldType.TIME,
          FieldType.DURATION,
          FieldType.PATH,
          FieldType.JSON);
  private static final Pattern CONTAINER = Pattern.compile("(list|map)\\s*<(.{1,200})>");

  private FieldTypes() {}

  /**
   * Reads a type.
   *
   * @param named gives the type for a name that is not built in, or throws
   */
  public static FieldType parse(String text, Function<String, FieldType> named) {
    String name = text.strip();
    Matcher container = CONTAINER.matcher(name);
    if (container.matches()) {
      FieldType element = parse(container.group(2), named);
      return container.group(1).equals("list")
          ? FieldType.listOf(element)
          : FieldType.mapOf(element);
    }
    return SIMPLE.stream()
        .filter(type -> type.name().equals(name))
        .findFirst()
        .orElseGet(() -> named.apply(name));
  }

  public static BadInputException unknown(String name, Collection<String> declared) {
    List<String> known = new ArrayList<>();
    SIMPLE.forEach(type -> known.add(type.name()));
    known.addAll(List.of("list<T>", "map<T>"));
    known.addAll(declared);
    return new BadInputException("unknown type " + Texts.quote(name) + Names.choices(name, known));
  }

  /** The type without the lists and maps around it. */
  public static FieldType innermost(FieldType type) {
    return type.element().map(FieldTypes::innermost).orElse(type);
  }

  public static boolean holdsReference(FieldType type) {
    return innermost(type).isReference();
  }
}
