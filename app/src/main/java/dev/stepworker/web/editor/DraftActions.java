package dev.stepworker.web.editor;

import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.internal.value.Json;
import dev.stepworker.model.CatalogView;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Reads the actions of one branch of a draft, each of which sees what those before it have saved.
 */
final class DraftActions {
  /** The one parameter that stands for all of an action that takes any names. */
  static final Field ANY_NAMES =
      Field.of("with", FieldType.mapOf(FieldType.JSON)).label("Values").optional();

  private static final String NAME = "[A-Za-z0-9][\\w.-]{0,99}";
  private static final Field SAVE_AS =
      Field.of("save-as", FieldType.STRING)
          .label("Remember the result as")
          .description("A name, under which later actions can pick it.")
          .optional()
          .literalOnly();

  private final RuleDraft draft;
  private final DraftSlots slots;
  private final CatalogView catalog;
  private final ActionForms forms;
  private DataPaths data;

  DraftActions(
      RuleDraft draft, DraftSlots slots, CatalogView catalog, ActionForms forms, DataPaths data) {
    this.draft = draft;
    this.slots = slots;
    this.catalog = catalog;
    this.forms = forms;
    this.data = data;
  }

  List<DraftPart> branch(String list) {
    List<String> ids = draft.ids(list);
    Set<String> taken =
        ids.stream()
            .map(id -> draft.text(id + ":name"))
            .collect(Collectors.toCollection(HashSet::new));
    List<DraftPart> parts = new ArrayList<>();
    for (String id : ids) {
      String uses = draft.text(id + ":uses");
      // Unfinished jobs resume by a step's name, so one that was saved keeps it wherever it moves.
      String name = draft.text(id + ":name");
      for (int number = parts.size() + 1; name.isEmpty(); number++) {
        name = taken.add(uses + "-" + number) ? uses + "-" + number : "";
      }
      CatalogView.Entry entry = DataPaths.find(catalog.actions(), uses).orElse(null);
      parts.add(entry == null ? DraftPart.refused(draft, id, uses) : action(id, name, entry));
    }
    return parts;
  }

  private DraftPart action(String id, String name, CatalogView.Entry action) {
    List<DraftSlot> shown = new ArrayList<>();
    List<DraftSlot> more = new ArrayList<>();
    Map<String, Object> with = new LinkedHashMap<>();
    for (Field field : action.fields().isEmpty() ? List.of(ANY_NAMES) : action.fields()) {
      DraftSlot slot =
          slots.read(
              id + "/",
              forms.parameter(action.name(), field, with),
              forms.members(action.name(), field, with),
              data);
      with.putAll(DraftPart.values(List.of(slot)));
      (ActionForms.isFolded(action, field) ? more : shown).add(slot);
    }
    Map<String, Object> step =
        DraftPart.uses(
            action.name(), action.fields().isEmpty() ? with.getOrDefault("with", Map.of()) : with);
    step.put("name", name);
    String words = action.description();
    if (draft.isKept(id + "+if")) {
      String guard = Json.text(draft.kept(id + "+if"));
      step.put("if", new DraftYaml.Placed(id, guard));
      words = "Runs only if " + guard;
    }
    if (action.result() != null) {
      DraftSlot saveAs = slots.read(id + "+/", SAVE_AS, data);
      shown.add(saveAs);
      step.putAll(DraftPart.values(List.of(saveAs)));
      remember(draft.text(saveAs.key()), action.result(), forms.result(action.name(), with));
    }
    if (action.name().equals("set") && DraftYaml.plain(with.get("with")) instanceof Map<?, ?> set) {
      set.keySet().forEach(key -> remember(key.toString(), FieldType.JSON, List.of()));
    }
    return new DraftPart(
        id,
        DraftPart.Kind.FORM,
        action.label(),
        words,
        null,
        shown,
        more,
        List.of(),
        new DraftYaml.Placed(id, step));
  }

  private void remember(String name, FieldType type, List<Field> members) {
    if (name.matches(NAME)) {
      data = data.saving(Field.of(name, type), members);
    }
  }
}
