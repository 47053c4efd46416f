package dev.stepworker.web.form;

import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.internal.value.Json;
import dev.stepworker.web.http.PageFormatter;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One field's control in a form.
 *
 * @param name of the parameter, and also the control's id
 * @param texts what it holds: one text, or the choices that are ticked
 * @param error empty if there is none
 */
public record Input(
    Field field,
    String name,
    Widget widget,
    List<String> texts,
    Map<String, String> options,
    String hint,
    String error) {
  /** What kind of control a field gets. */
  public enum Widget {
    LINE,
    TEXT,
    LINES,
    JSON,
    TIME,
    CHECKBOX,
    SELECT,
    CHOICES;

    boolean isTextBox() {
      return this == LINE || this == TEXT || this == LINES || this == JSON;
    }
  }

  private static final Set<String> PROSE =
      Set.of("text", "html", "body", "description", "note", "notes", "sql");

  static Widget widgetOf(Field field, Map<String, String> options, @Nullable Object value) {
    FieldType type = field.type();
    boolean flatList =
        type.name().equals("list")
            && type.element()
                .filter(element -> element.element().isEmpty() && !element.equals(FieldType.JSON))
                .isPresent();
    if (flatList && !options.isEmpty()) {
      return Widget.CHOICES;
    }
    if (type.element().isPresent() || type.equals(FieldType.JSON)) {
      boolean fitsLines =
          !(value instanceof List<?> list)
              || list.stream()
                  .map(Json::text)
                  .allMatch(
                      each ->
                          !each.isEmpty()
                              && each.equals(each.strip())
                              && each.lines().count() == 1);
      return flatList && fitsLines ? Widget.LINES : Widget.JSON;
    }
    if (type.equals(FieldType.BOOL)) {
      return field.isRequired() || field.defaultValue().isPresent()
          ? Widget.CHECKBOX
          : Widget.SELECT;
    }
    if (!options.isEmpty()) {
      return Widget.SELECT;
    }
    if (type.equals(FieldType.TIME)) {
      return Widget.TIME;
    }
    return Json.text(value).matches("(?s).*[\r\n].*")
            || (type.equals(FieldType.STRING) && PROSE.contains(field.name()))
        ? Widget.TEXT
        : Widget.LINE;
  }

  public String label() {
    return PageFormatter.label(field);
  }

  public String text() {
    return texts.isEmpty() ? "" : texts.get(0);
  }

  public boolean isOptional() {
    return !field.isRequired() && field.defaultValue().isEmpty() && widget != Widget.CHECKBOX;
  }

  /** The ids of its hint and its error. */
  public @Nullable String describedBy() {
    String ids =
        ((hint.isEmpty() ? "" : name + "-hint") + (error.isEmpty() ? "" : " " + name + "-error"))
            .strip();
    return ids.isEmpty() ? null : ids;
  }

  public @Nullable String invalid() {
    return error.isEmpty() ? null : "true";
  }
}
