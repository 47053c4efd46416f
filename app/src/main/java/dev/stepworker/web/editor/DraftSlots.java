package dev.stepworker.web.editor;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Masking;
import dev.stepworker.internal.view.FieldFormatter;
import dev.stepworker.web.form.Form;
import dev.stepworker.web.form.Input;
import dev.stepworker.web.http.Request;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the values of a draft: each gives its controls, its part of the rule, and its errors. */
final class DraftSlots {
  private final Request request;
  private final RuleDraft draft;

  DraftSlots(Request request, RuleDraft draft) {
    this.request = request;
    this.draft = draft;
  }

  DraftSlot read(String prefix, Field field, DataPaths data) {
    return read(prefix, field, List.of(), data);
  }

  /**
   * Reads one value of the draft. When a rule is opened, a value is put into controls only if
   * reading them gives the same value back. Any other value is kept as it is.
   *
   * @param known the fields of a map, if they can be told
   */
  DraftSlot read(String prefix, Field field, List<Field> known, DataPaths data) {
    String key = prefix + field.name();
    if (draft.initialValues().containsKey(key)) {
      Object initial = draft.initialValues().remove(key);
      fill(prefix, field, known, initial);
      DraftSlot slot = current(prefix, field, known, data);
      Object back = DraftYaml.plain(slot.value());
      if (initial != null
          && same(back, initial)
          && !(slot.isUntyped() && (back instanceof String) != (initial instanceof String))) {
        return slot;
      }
      draft.clear(key);
      draft.keep(key, initial);
    }
    return current(prefix, field, known, data);
  }

  /** A control for a text that is a part of the rule's structure, such as a name. */
  Input control(String prefix, Field field) {
    Form form = form(prefix, field);
    form.values(name -> true);
    return checked(form);
  }

  /**
   * Returns the field without its default, so that its control starts empty and the default applies
   * when the rule runs.
   */
  static Field blank(Field field, FieldType type, boolean required) {
    String usual =
        field
            .defaultValue()
            .map(Json::plain)
            .map(value -> value instanceof Boolean flag ? (flag ? "Yes" : "No") : Json.text(value))
            .filter(text -> !text.matches("|\\{}|\\[]"))
            .map(text -> "Default: " + text + ".")
            .orElse("");
    String about = field.description().strip();
    Map<String, String> options = FieldFormatter.labels(field);
    Field copy =
        Field.of(field.name(), type)
            .label(field.label())
            .options(() -> options)
            .description(
                (about
                        + (about.isEmpty() || usual.isEmpty() || about.endsWith(".") ? " " : ". ")
                        + usual)
                    .strip());
    copy = field.isLiteralOnly() ? copy.literalOnly() : copy;
    return required ? copy : copy.optional();
  }

  private void fill(String prefix, Field field, List<Field> known, @Nullable Object initial) {
    String key = prefix + field.name();
    Optional<String> path = DataMarks.path(initial);
    if (path.isPresent() && !field.isLiteralOnly() && !DraftSlot.takesText(field)) {
      draft.put(key + ":data", path.get());
    } else if (initial instanceof Map<?, ?>) {
      draft.put(key + ":shape", "rows");
      Json.object(initial)
          .forEach(
              (name, value) -> {
                if (known.isEmpty()) {
                  String id = draft.add(key);
                  draft.put(id + "/name", name);
                  draft.initialValues().put(id + "/value", value);
                } else {
                  draft.initialValues().put(key + "/" + name, value);
                }
              });
    } else if (initial instanceof List<?> list && FieldFormatter.labels(field).isEmpty()) {
      draft.put(key + ":shape", "list");
      list.forEach(value -> draft.initialValues().put(draft.add(key) + "/value", value));
    } else if (initial != null) {
      Object shown =
          initial instanceof String text ? DataMarks.fromRule(text, each -> each) : initial;
      shown = field.type().equals(FieldType.BOOL) && "true".equals(shown) ? true : shown;
      draft
          .values()
          .put(
              key,
              new Form(request, prefix, List.of(asTyped(field)), Map.of(field.name(), shown))
                  .inputs()
                  .get(0)
                  .texts());
    }
  }

  private DraftSlot current(String prefix, Field field, List<Field> known, DataPaths data) {
    String key = prefix + field.name();
    DataPaths offered = field.isLiteralOnly() ? null : data;
    if (draft.isKept(key)) {
      Object kept = draft.kept(key);
      return new DraftSlot(
          key,
          field,
          DraftSlot.Shape.KEPT,
          null,
          kept instanceof String text && !text.isBlank() ? text : Json.write(kept),
          List.of(),
          null,
          new DraftYaml.Placed(key, kept));
    }
    String path = offered == null ? "" : draft.text(key + ":data");
    if (!path.isEmpty()) {
      return new DraftSlot(
          key,
          field,
          DraftSlot.Shape.PICKED,
          null,
          data.words(path),
          List.of(),
          data,
          new DraftYaml.Placed(key, DataMarks.expression(path)));
    }
    String shape = draft.text(key + ":shape");
    boolean untyped = field.type().equals(FieldType.JSON);
    if (field.type().name().equals("map") || (untyped && shape.equals("rows"))) {
      return map(key, field, known, data);
    }
    if ((field.type().name().equals("list") && FieldFormatter.labels(field).isEmpty())
        || (untyped && shape.equals("list"))) {
      List<DraftSlot.Row> rows =
          draft.ids(key).stream()
              .map(id -> new DraftSlot.Row(id, null, read(id + "/", element(field), data)))
              .toList();
      List<Object> values =
          rows.stream().flatMap(row -> Stream.ofNullable(row.slot().value())).toList();
      return new DraftSlot(
          key,
          field,
          DraftSlot.Shape.LIST,
          null,
          "",
          rows,
          offered,
          rows.isEmpty() && !field.isRequired() ? null : new DraftYaml.Placed(key, values));
    }
    return typed(prefix, field, offered);
  }

  private DraftSlot map(String key, Field field, List<Field> known, DataPaths data) {
    List<DraftSlot.Row> rows = new ArrayList<>();
    Map<String, Object> values = new LinkedHashMap<>();
    for (Field member : known) {
      DraftSlot slot = read(key + "/", member, data);
      rows.add(new DraftSlot.Row("", null, slot));
      Optional.ofNullable(slot.value()).ifPresent(value -> values.put(member.name(), value));
    }
    for (String id : known.isEmpty() ? draft.ids(key) : List.<String>of()) {
      Input name = control(id + "/", Field.of("name", FieldType.STRING));
      DraftSlot slot = read(id + "/", element(field), data);
      rows.add(new DraftSlot.Row(id, name, slot));
      if (values.put(name.text(), requireNonNullElse(slot.value(), "")) != null) {
        draft.reject(name.name(), "another row has this name");
      }
    }
    return new DraftSlot(
        key,
        field,
        known.isEmpty() ? DraftSlot.Shape.ROWS : DraftSlot.Shape.FIELDS,
        null,
        "",
        rows,
        field.isLiteralOnly() ? null : data,
        values.isEmpty() && !field.isRequired() ? null : new DraftYaml.Placed(key, values));
  }

  private DraftSlot typed(String prefix, Field field, @Nullable DataPaths data) {
    String key = prefix + field.name();
    Form form = form(prefix, asTyped(field));
    Object value = form.values(name -> true).get(field.name());
    Input input = checked(form);
    String words = "";
    if (value != null && DraftSlot.takesText(field)) {
      // The text stays as it was typed, since a relative path starts where its step runs, which is
      // not known yet.
      String text = data == null ? DataMarks.escape(input.text()) : DataMarks.toRule(input.text());
      value = field.type().equals(FieldType.JSON) ? untyped(text) : text;
      words =
          data == null
              ? ""
              : DataMarks.paths(input.text()).stream()
                  .map(data::words)
                  .collect(Collectors.joining(", "));
    } else if (value != null) {
      value =
          field.type().equals(FieldType.DURATION)
              ? input.text().strip()
              : Masking.apply(value, text -> DataMarks.escape(text));
    }
    return new DraftSlot(
        key,
        field,
        DraftSlot.Shape.TYPED,
        input,
        words,
        List.of(),
        data,
        value == null ? null : new DraftYaml.Placed(key, value));
  }

  private Form form(String prefix, Field field) {
    // A text with line breaks needs a control that keeps them.
    String text = draft.text(prefix + field.name());
    return new Form(
            request,
            prefix,
            List.of(field),
            text.contains("\n") ? Map.of(field.name(), text) : Map.of())
        .posted(draft.values());
  }

  private Input checked(Form form) {
    Input input = form.inputs().get(0);
    if (draft.words(":masked").contains(input.name())) {
      draft.reject(
          input.name(),
          "this held a secret, which is now hidden as ***. A rule made here cannot hold one: take"
              + " it out");
    } else if (!input.error().isEmpty()) {
      draft.reject(input.name(), input.error());
    }
    return input;
  }

  private static Field asTyped(Field field) {
    return blank(
        field,
        field.type().equals(FieldType.JSON) ? FieldType.STRING : field.type(),
        field.isRequired());
  }

  private static Field element(Field field) {
    Field element = Field.of("value", field.type().element().orElse(FieldType.JSON));
    return field.isLiteralOnly() ? element.literalOnly() : element;
  }

  /** Reads text as a number only if the number would be written back the same, as YAML files do. */
  private static Object untyped(String text) {
    return text.matches("true|false|0|-?[1-9]\\d{0,30}|-?(0|[1-9]\\d{0,30})\\.\\d{1,30}")
            && Json.write(Json.parse(text)).equals(text)
        ? requireNonNull(Json.parse(text))
        : text;
  }

  private static boolean same(@Nullable Object one, @Nullable Object other) {
    if (one instanceof Map<?, ?> map && other instanceof Map<?, ?> second) {
      return map.keySet().equals(second.keySet())
          && map.keySet().stream().allMatch(key -> same(map.get(key), second.get(key)));
    }
    if (one instanceof List<?> list && other instanceof List<?> second) {
      return list.size() == second.size()
          && IntStream.range(0, list.size()).allMatch(i -> same(list.get(i), second.get(i)));
    }
    return (one == null) == (other == null)
        && DataMarks.tidy(Json.text(one)).equals(DataMarks.tidy(Json.text(other)));
  }
}
