package dev.stepworker.internal.home.read;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.home.yaml.YamlNode;
import dev.stepworker.internal.home.yaml.YamlSchema;
import dev.stepworker.internal.value.FieldTypes;
import dev.stepworker.internal.value.Fields;
import dev.stepworker.internal.value.Json;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Reads the field grammar: {@code name: type}, or {@code name: {type: ..., default: ...}}. */
public final class FieldReader {
  private final Function<String, FieldType> named;
  private final Path home;
  private final ZoneId zone;

  public FieldReader(Path home, ZoneId zone, Function<String, FieldType> named) {
    this.named = named;
    this.home = home;
    this.zone = zone;
  }

  public Field read(String name, YamlNode yaml) {
    return read(name, yaml, List.of());
  }

  /** A field that may have more keys, which the caller reads. */
  Field read(String name, YamlNode yaml, List<String> moreKeys) {
    if (!yaml.isMap()) {
      return Field.of(name, type(yaml.text()));
    }
    Map<String, YamlNode> entries = yaml.map();
    YamlNode declared = entries.get("type");
    // A wrong type is replaced by json, which takes any default and so causes no second error.
    FieldType type =
        declared == null
            ? FieldType.STRING
            : declared.attempt(value -> type(value.text())).orElse(FieldType.JSON);
    return keys().allow(moreKeys).apply(Field.of(name, type), entries);
  }

  private YamlSchema<Field> keys() {
    return new YamlSchema<Field>()
        .allow(List.of("type"))
        .key("label", (field, value) -> field.label(value.text()))
        .key("description", (field, value) -> field.description(value.text()))
        .key("options", this::options)
        .key("default", this::defaultValue)
        .key("required", FieldReader::required);
  }

  private FieldType type(String text) {
    return FieldTypes.parse(text, named);
  }

  private Field options(Field field, YamlNode yaml) {
    Map<String, String> labels = new LinkedHashMap<>();
    if (yaml.isMap()) {
      yaml.map().forEach((value, label) -> labels.put(value, label.text()));
    } else {
      yaml.list().forEach(value -> labels.put(value.text(), value.text()));
    }
    if (labels.isEmpty()) {
      throw new BadInputException("there are none: list some, or remove the key");
    }
    Field one = Field.of(field.name(), FieldTypes.innermost(field.type()));
    labels.keySet().forEach(value -> Fields.fit(one, value, true, home, zone));
    return field.options(() -> labels);
  }

  private Field defaultValue(Field field, YamlNode yaml) {
    if (yaml.isNull()) {
      return field.optional();
    }
    boolean json = FieldTypes.innermost(field.type()).equals(FieldType.JSON);
    Object given = requireNonNull(json ? yaml.plain() : yaml.tree(YamlNode::text));
    if (Templates.hasExpression(Json.write(given))) {
      throw new BadInputException("a default cannot hold ${{ }}: write the value itself");
    }
    return field.defaultValue(requireNonNull(Fields.fit(field, given, !json, home, zone)));
  }

  private static Field required(Field field, YamlNode yaml) {
    if (yaml.bool() && !field.isRequired()) {
      throw new BadInputException(
          "a field with a default is never required: remove one of the two");
    }
    return yaml.bool() ? field : field.optional();
  }
}
