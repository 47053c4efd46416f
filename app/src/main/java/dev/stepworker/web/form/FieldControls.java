package dev.stepworker.web.form;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Times;
import dev.stepworker.web.http.Request;
import java.time.LocalDateTime;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Makes the control that shows a field's value to one viewer. */
final class FieldControls {
  private final Request request;

  FieldControls(Request request) {
    this.request = request;
  }

  /**
   * @param earlier the kind of control that the person has typed into, if that is known. It stays,
   *     because a text means something else in another kind of box.
   */
  Input of(Field field, String name, @Nullable Object value, Input.@Nullable Widget earlier) {
    boolean isFlag = field.type().equals(FieldType.BOOL);
    Map<String, String> options =
        new LinkedHashMap<>(isFlag ? Map.of() : RecordChoices.of(request, field));
    Input.Widget widget = Input.widgetOf(field, options, value);
    if (earlier != null && earlier.isTextBox() && widget.isTextBox()) {
      widget = earlier;
    }
    if (isFlag) {
      options.put("true", "Yes");
      options.put("false", "No");
    }
    return new Input(
        field,
        name,
        widget,
        texts(widget, request.words().masked(value)),
        options,
        hint(field, widget),
        "");
  }

  private List<String> texts(Input.Widget widget, @Nullable Object value) {
    if (value == null) {
      return List.of();
    }
    List<String> elements =
        value instanceof List<?> list
            ? list.stream().map(Json::text).toList()
            : List.of(Json.text(value));
    String text =
        switch (widget) {
          case CHECKBOX -> value.equals(true) ? "true" : "";
          case LINES -> String.join("\n", elements);
          case JSON -> Json.pretty(value);
          case TIME -> local(Json.text(value));
          case LINE, TEXT, SELECT, CHOICES -> Json.text(value).replaceAll("\r\n?", "\n");
        };
    return widget == Input.Widget.CHOICES ? elements : text.isEmpty() ? List.of() : List.of(text);
  }

  /**
   * Formats a time in the viewer's zone as a browser sends it back, which is without seconds if
   * they are zero.
   */
  private String local(String time) {
    try {
      return LocalDateTime.ofInstant(
              Times.parse(time, request.worker().zone()), request.words().zone())
          .truncatedTo(ChronoUnit.SECONDS)
          .toString();
    } catch (BadInputException e) {
      return "";
    }
  }

  private String hint(Field field, Input.Widget widget) {
    String how =
        switch (widget) {
          case LINES -> "One on each line.";
          case JSON ->
              field.type().name().equals("map") ? "JSON, such as {\"name\": \"value\"}." : "JSON.";
          case TIME -> "Time zone: " + request.words().zone() + ".";
          case LINE ->
              field.type().equals(FieldType.DURATION)
                  ? "Such as 30s, 5m, 1h30m or 7d."
                  : field.type().equals(FieldType.PATH)
                      ? "A path on the server."
                      : field.type().isReference() ? "The id of the " + field.type() + "." : "";
          default -> "";
        };
    String about = field.description().strip();
    return (about
            + (about.isEmpty() || how.isEmpty() || about.matches("(?s).*[.!?]") ? " " : ". ")
            + how)
        .strip();
  }
}
