package dev.stepworker.web.record;

import dev.stepworker.internal.value.Json;
import dev.stepworker.web.form.Form;
import dev.stepworker.web.form.Input;
import dev.stepworker.web.session.Tokens;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What a record's form began with, carried in a hidden control. For each field it tells whether the
 * person has changed it since, and whether someone else has.
 */
final class RecordVersion {
  /**
   * There are two digests, because a control may show its value rounded, masked or in a zone.
   *
   * @param shown of the control's texts
   * @param stored of the value
   */
  private record Start(String shown, String stored) {}

  private final Tokens tokens;
  private final Map<String, Start> starts = new HashMap<>();
  private final Map<String, Input.Widget> widgets = new HashMap<>();

  /** Reads what {@link #write} gave. */
  RecordVersion(Tokens tokens, String text) {
    this.tokens = tokens;
    for (String entry : text.split(" ", -1)) {
      String[] parts = entry.split(":", -1);
      for (Input.Widget widget : Input.Widget.values()) {
        if (parts.length == 4 && parts[1].equals(widget.name())) {
          widgets.put(parts[0], widget);
          starts.put(parts[0], new Start(parts[2], parts[3]));
        }
      }
    }
  }

  static String write(Tokens tokens, Form form, Map<String, @Nullable Object> record) {
    return form.untouched().stream()
        .map(
            input ->
                String.join(
                    ":",
                    input.field().name(),
                    input.widget().name(),
                    digest(tokens, input.texts()),
                    tokens.digest(Json.write(record.get(input.field().name())))))
        .collect(Collectors.joining(" "));
  }

  Map<String, Input.Widget> widgets() {
    return widgets;
  }

  /** A field that was added after the form was opened has no control, and so no texts. */
  boolean isEdited(String field, List<String> texts) {
    Start start = starts.get(field);
    return start == null ? !texts.isEmpty() : !start.shown().equals(digest(tokens, texts));
  }

  boolean isStill(String field, @Nullable Object stored) {
    Start start = starts.get(field);
    return start != null && start.stored().equals(tokens.digest(Json.write(stored)));
  }

  private static String digest(Tokens tokens, List<String> texts) {
    return tokens.digest(
        Json.write(texts.stream().filter(text -> !text.isEmpty()).distinct().sorted().toList()));
  }
}
