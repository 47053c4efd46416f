package dev.stepworker.internal.value;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.FieldType;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Makes a value fit a type, or says why it does not. */
record Conversion(Path base, ZoneId zone, Notation notation) {
  private static final int LONGEST_REFERENCE = 1000;
  private static final Pattern COMMA_IN_DIGITS = Pattern.compile("\\d,\\d");

  Conversion plain() {
    return new Conversion(base, zone, Notation.UNKNOWN);
  }

  /** Reads text that a person typed. */
  @Nullable Object fromText(FieldType type, String text) {
    return fromValue(
        type,
        switch (type.name()) {
          case "list" -> list(type, text);
          case "map", "json" -> Json.parse(text);
          default -> text;
        });
  }

  @Nullable Object fromValue(FieldType type, @Nullable Object plain) {
    if (type.equals(FieldType.JSON)) {
      return plain;
    }
    if (type.name().equals("list") && plain instanceof List<?> elements) {
      List<@Nullable Object> list = new ArrayList<>();
      elements.forEach(each -> list.add(element(type, "element " + (list.size() + 1), each)));
      return Collections.unmodifiableList(list);
    }
    if (type.name().equals("map") && plain instanceof Map<?, ?>) {
      Map<String, @Nullable Object> map = new LinkedHashMap<>();
      Json.object(plain)
          .forEach((key, each) -> map.put(key, element(type, "key " + Texts.quote(key), each)));
      return Collections.unmodifiableMap(map);
    }
    if (type.isReference()) {
      return reference(type, plain);
    }
    if (plain instanceof String text) {
      return scalar(type, text);
    }
    if (type.equals(FieldType.INT) && plain instanceof BigDecimal decimal) {
      // Many programs write every number with a fraction, such as 3.0.
      return Spellings.whole(Json.write(decimal).replaceFirst("\\.0+$", ""));
    }
    if ((Notation.isNumeric(type) && plain instanceof Number)
        || (type.equals(FieldType.BOOL) && plain instanceof Boolean)) {
      return plain;
    }
    throw mismatch(type, plain);
  }

  private static Object reference(FieldType type, @Nullable Object plain) {
    String text =
        plain instanceof Number ? Json.write(plain).replaceFirst("\\.0+$", "") : Json.text(plain);
    boolean fits = plain instanceof String || (plain instanceof Number && text.matches("-?\\d+"));
    if (!fits
        || text.isBlank()
        || text.length() > LONGEST_REFERENCE
        || text.chars().anyMatch(Character::isISOControl)) {
      throw new BadInputException(
          Texts.line(Json.write(plain), 80)
              + " is not a reference of type "
              + type
              + ": give a whole number, or one line of at most 1,000 characters");
    }
    return Spellings.reference(text);
  }

  private @Nullable Object list(FieldType type, String text) {
    if (notation.mayHaveDecimalComma()
        && Notation.isNumeric(type.element().orElseThrow())
        && !text.strip().startsWith("[")
        && COMMA_IN_DIGITS.matcher(text).find()) {
      throw new BadInputException(
          Texts.quote(text)
              + " is ambiguous where the comma is a decimal mark: write a JSON array such as [1.5,"
              + " 2]");
    }
    return Spellings.list(text);
  }

  private @Nullable Object element(FieldType container, String where, @Nullable Object plain) {
    try {
      return fromValue(container.element().orElseThrow(), plain);
    } catch (BadInputException e) {
      throw new BadInputException(where + ": " + e.getMessage(), e);
    }
  }

  private Object scalar(FieldType type, String text) {
    return switch (type.name()) {
      case "string" -> text;
      case "int" -> NumberText.whole(text, notation);
      case "number" -> NumberText.number(text, notation);
      case "bool" -> Spellings.bool(text);
      case "time" -> DateText.parse(text, notation.format(), zone).toString();
      case "duration" -> Durations.format(Durations.parse(Spellings.tidy(text)));
      case "path" -> FilePaths.absolute(text, base).toString();
      default -> throw mismatch(type, text);
    };
  }

  private static BadInputException mismatch(FieldType type, @Nullable Object plain) {
    String example =
        switch (type.name()) {
          case "int" -> "42";
          case "number" -> "42 or 1.5";
          case "bool" -> "true or false";
          case "time" -> "\"2027-03-01T09:00\"";
          case "duration" -> "\"1h30m\"";
          case "list" -> "[..., ...]";
          case "map" -> "{\"key\": ...}";
          default -> "\"text\", in quotes";
        };
    return new BadInputException(
        Texts.line(Json.write(plain), 80)
            + " is not of type "
            + type
            + ": write it like "
            + example);
  }
}
