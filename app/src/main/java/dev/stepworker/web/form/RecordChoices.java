package dev.stepworker.web.form;

import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.RecordFilter;
import dev.stepworker.api.RecordType;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.value.FieldTypes;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.view.FieldFormatter;
import dev.stepworker.web.http.PageFormatter;
import dev.stepworker.web.http.Request;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a form offers for a field, and the names by which people know records. */
public final class RecordChoices {
  private static final int MOST = 200;

  private RecordChoices() {}

  /**
   * The field's options; or, for a reference, the records if they are few enough to choose from.
   */
  static Map<String, String> of(Request request, Field field) {
    Map<String, String> choices = new LinkedHashMap<>(FieldFormatter.labels(field));
    Optional<RecordType<?>> target = choices.isEmpty() ? target(request, field) : Optional.empty();
    try {
      List<Map<String, @Nullable Object>> records =
          target
              .map(
                  type ->
                      request
                          .worker()
                          .records(type.name())
                          .find(RecordFilter.all().limit(MOST + 1)))
              .orElse(List.of());
      if (records.size() <= MOST) {
        records.forEach(
            record ->
                choices.put(
                    Json.text(record.get("id")), name(request, target.orElseThrow(), record)));
      }
    } catch (WorkerException e) {
      // An id can still be typed, and saving says what is wrong.
    }
    return choices;
  }

  public static Optional<RecordType<?>> target(Request request, Field field) {
    FieldType type = FieldTypes.innermost(field.type());
    return type.isReference()
        ? request.worker().records().list().stream()
            .filter(each -> each.name().equals(type.name()))
            .findFirst()
        : Optional.empty();
  }

  /** Names a record by its first text field that is not blank, and its id. */
  public static String name(
      Request request, RecordType<?> type, Map<String, @Nullable Object> record) {
    return type.fields().stream()
            .filter(
                field ->
                    field.type().equals(FieldType.STRING) || field.type().equals(FieldType.PATH))
            .map(field -> request.words().value(field, record.get(field.name()), 60))
            .filter(text -> !text.isBlank())
            .findFirst()
            .orElse(PageFormatter.sentence(type.label()))
        + " #"
        + record.get("id");
  }
}
