package dev.stepworker.web.editor;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.view.FieldFormatter;
import dev.stepworker.model.CatalogView;
import dev.stepworker.web.form.Input;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Reads the conditions of a draft. */
final class DraftConditions {
  static final String GROUP = "(group)";
  static final String COMPARE = "compare";

  private static final Map<String, String> MODES = new LinkedHashMap<>();

  static {
    MODES.put("all", "All of these are true");
    MODES.put("any", "At least one of these is true");
    MODES.put("not-any", "None of these is true");
    MODES.put("not-all", "Not all of these are true");
  }

  private final RuleDraft draft;
  private final DraftSlots slots;
  private final CatalogView catalog;
  private final DataPaths data;

  DraftConditions(RuleDraft draft, DraftSlots slots, CatalogView catalog, DataPaths data) {
    this.draft = draft;
    this.slots = slots;
    this.catalog = catalog;
    this.data = data;
  }

  /** The operators that make sense for a value, the likeliest first. */
  static List<String> operators(FieldType type) {
    String names =
        switch (type.name()) {
          case "bool" -> "== !=";
          case "int", "number" -> "== != < <= > >= in";
          case "time", "duration" -> "== != < <= > >=";
          case "string", "path" -> "== != contains starts-with ends-with in matches";
          case "list", "map" -> "contains";
          case "json" -> "== != < <= > >= contains starts-with ends-with in matches";
          default -> "== != in";
        };
    return List.of((names + " empty not-empty").split(" "));
  }

  static Map<String, String> operatorLabels(CatalogView catalog, FieldType type) {
    Map<String, String> labels =
        new HashMap<>(
            DataPaths.find(catalog.conditions(), COMPARE).orElseThrow().fields().stream()
                .filter(field -> field.name().equals("operator"))
                .findFirst()
                .orElseThrow()
                .options());
    if (type.equals(FieldType.TIME)) {
      labels.putAll(
          Map.of("<", "is before", "<=", "is not after", ">", "is after", ">=", "is not before"));
    }
    return labels;
  }

  DraftPart group(String id) {
    if (draft.text(id + "/mode").isEmpty()) {
      draft.put(id + "/mode", "all");
    }
    Input mode =
        slots.control(
            id + "/",
            Field.of("mode", FieldType.STRING)
                .label("How the conditions count")
                .options(() -> MODES));
    List<DraftPart> parts = draft.ids(id).stream().map(this::part).toList();
    if (parts.isEmpty() && !id.equals("if")) {
      draft.reject(id, "add a condition to this group, or remove it");
    }
    List<Object> values = parts.stream().map(DraftPart::value).toList();
    Object value = Map.of(mode.text().endsWith("any") ? "any" : "all", values);
    if (mode.text().startsWith("not")) {
      value = Map.of("not", values.size() == 1 ? values.get(0) : value);
    }
    return new DraftPart(
        id,
        DraftPart.Kind.GROUP,
        "Group",
        "",
        mode,
        List.of(),
        List.of(),
        parts,
        new DraftYaml.Placed(id, value));
  }

  private DraftPart part(String id) {
    if (draft.isKept(id)) {
      Object kept = requireNonNull(draft.kept(id));
      return DraftPart.kept(id, "Expression", Json.text(kept), kept);
    }
    String uses = draft.text(id + ":uses");
    if (uses.equals(GROUP)) {
      return group(id);
    }
    CatalogView.Entry entry = DataPaths.find(catalog.conditions(), uses).orElse(null);
    if (entry == null) {
      return DraftPart.refused(draft, id, uses);
    }
    boolean compares = uses.equals(COMPARE);
    List<DraftSlot> given =
        compares
            ? compare(id + "/")
            : entry.fields().stream().map(field -> slots.read(id + "/", field, data)).toList();
    return new DraftPart(
        id,
        compares ? DraftPart.Kind.COMPARE : DraftPart.Kind.FORM,
        entry.label(),
        entry.description(),
        null,
        given,
        List.of(),
        List.of(),
        new DraftYaml.Placed(id, DraftPart.uses(uses, DraftPart.values(given))));
  }

  private List<DraftSlot> compare(String prefix) {
    Field picked = Field.of("value", FieldType.JSON).label("Data");
    String path = draft.text(prefix + "value:data");
    if (path.isEmpty()) {
      draft.reject(prefix + "value", "pick the data to compare");
      return List.of(
          new DraftSlot(
              prefix + "value", picked, DraftSlot.Shape.PICKED, null, "", List.of(), data, null));
    }
    Field value = data.field(path);
    Map<String, String> labels = operatorLabels(catalog, value.type());
    Map<String, String> operators = new LinkedHashMap<>();
    operators(value.type()).forEach(name -> operators.put(name, requireNonNull(labels.get(name))));
    if (!operators.containsKey(draft.text(prefix + "operator"))
        && !draft.text(prefix + "operator:for").equals(path)) {
      draft.put(prefix + "operator", operators(value.type()).get(0));
    }
    draft.put(prefix + "operator:for", path);
    draft.text(prefix + "operator:for");
    String operator = draft.text(prefix + "operator");
    List<DraftSlot> given =
        new ArrayList<>(
            List.of(
                slots.read(prefix, picked, data),
                slots.read(
                    prefix,
                    Field.of("operator", FieldType.STRING)
                        .label("Comparison")
                        .options(() -> operators)
                        .literalOnly(),
                    data)));
    if (!operator.endsWith("empty")) {
      given.add(
          slots.read(
              prefix,
              operand(value, operator).label(operator.equals("in") ? "Values" : "Value"),
              data));
    }
    return given;
  }

  private static Field operand(Field value, String operator) {
    FieldType type =
        switch (value.type().name()) {
          case "int" -> FieldType.NUMBER;
          case "list" -> value.type().element().orElseThrow();
          case "map", "path" -> FieldType.STRING;
          default -> value.type();
        };
    if (type.equals(FieldType.BOOL)) {
      return Field.of("operand", FieldType.STRING)
          .options(() -> new TreeMap<>(Map.of("true", "Yes", "false", "No")).descendingMap());
    }
    Field operand = Field.of("operand", operator.equals("in") ? FieldType.listOf(type) : type);
    boolean whole = operator.matches("==|!=|in") || value.type().name().equals("list");
    return whole ? operand.options(() -> FieldFormatter.labels(value)) : operand;
  }
}
