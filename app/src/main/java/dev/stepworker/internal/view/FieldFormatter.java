package dev.stepworker.internal.view;

import dev.stepworker.api.Field;
import dev.stepworker.internal.value.Json;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/** Describes a field, to people or as JSON. */
public final class FieldFormatter {
  private FieldFormatter() {}

  /** Its label, description and options, as far as they say more than its name. */
  public static String about(Field field) {
    Set<String> options = labels(field).keySet();
    return Stream.of(
            field.label().equalsIgnoreCase(field.name()) ? "" : field.label(),
            field.description(),
            options.isEmpty() ? "" : "one of " + String.join(", ", options))
        .filter(part -> !part.isEmpty())
        .collect(Collectors.joining("; "));
  }

  /** Its type, whether it may be left out, and what {@link #about} says. */
  public static String summary(Field field) {
    String about = about(field);
    return field.type()
        + field
            .defaultValue()
            .map(value -> ", default " + Json.write(Json.plain(value)))
            .orElse(field.isRequired() ? "" : ", optional")
        + (field.isLiteralOnly() ? ", no expressions" : "")
        + (about.isEmpty() ? "" : " - " + about);
  }

  public static JsonObject json(Field field) {
    return new JsonObject()
        .put("name", field.name())
        .put("type", field.type().toString())
        .put("label", field.label())
        .put("description", field.description())
        .put("required", field.isRequired())
        .put("default", Json.plain(field.defaultValue().orElse(null)))
        .put("options", labels(field).keySet());
  }

  /**
   * Returns a field's options with their labels. This tolerates a failure, since a plugin may
   * compute them from a system that is down.
   */
  public static Map<String, String> labels(Field field) {
    try {
      return field.options();
    } catch (RuntimeException e) {
      LoggerFactory.getLogger(FieldFormatter.class)
          .warn("The options of {} are unknown", field.name(), e);
      return Map.of();
    }
  }
}
