package dev.stepworker.web.editor;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.Rule;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.CatalogView;
import dev.stepworker.web.form.Input;
import dev.stepworker.web.http.PageFormatter;
import dev.stepworker.web.http.Request;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A draft as the editor shows it, and the rule that it stands for. */
public final class Editor {
  /**
   * The state of the data picker: the way to the value that is open, and what is inside that value.
   */
  public record Picker(
      List<DataPaths.Node> trail, List<DataPaths.Node> inside, @Nullable Input name) {}

  private static final Field TITLE =
      Field.of("title", FieldType.STRING).description("Also the title of its jobs.").optional();
  private static final Field NAME =
      Field.of("name", FieldType.STRING)
          .description(
              "Letters, digits and dashes; it cannot be changed later. Made from the title if left"
                  + " empty.")
          .optional();
  private static final List<Field> OPTIONS =
      List.of(
          Field.of("delay", FieldType.DURATION)
              .description("How long after the event its actions start")
              .optional(),
          Field.of("at", FieldType.TIME)
              .label("Not before")
              .description("In place of a delay")
              .optional(),
          Field.of("debounce", FieldType.STRING)
              .label("Debounce key")
              .description(
                  "A newer firing replaces this rule's job that has the same key and has not"
                      + " started.")
              .optional(),
          Field.of("priority", FieldType.INT)
              .description("Jobs with a higher one go first")
              .defaultValue(5)
              .literalOnly());

  public final CatalogView catalog;
  public final List<String> events;
  public final DraftSlot title;
  public final List<Input> naming = new ArrayList<>();
  public final DraftPart conditions;
  public final List<DraftPart> then;
  public final List<DraftPart> otherwise;
  public final List<DraftSlot> options;
  public final EditorTrial trial;

  /** The name of the stored rule; empty for a new one. */
  public final String stored;

  private final Request request;
  private final RuleDraft draft;
  private final Map<String, String> shownErrors;
  private String focus;
  private @Nullable String conflictingVersion;

  public Editor(Request request, RuleDraft draft, String focus) {
    this.request = request;
    this.draft = draft;
    this.focus = focus;
    // What is still missing is no mistake until someone tests or saves.
    shownErrors = new LinkedHashMap<>(draft.errors());
    catalog = request.worker().catalog();
    events = draft.words(":events");
    stored = draft.text(":stored");
    List.of(":version", ":off", "pick:slot", "pick:path", "pick:caret").forEach(draft::text);
    DataPaths data = new DataPaths(catalog, events);
    DraftSlots slots = new DraftSlots(request, draft);
    ActionForms forms = new ActionForms(request.worker(), catalog);
    title = slots.read("rule/", TITLE, data);
    if (stored.isEmpty()) {
      naming.add(slots.control("rule/", NAME));
      naming.add(
          slots.control(
              "rule/", Field.of("on", FieldType.BOOL).label("Turn it on when it is saved")));
    }
    conditions = new DraftConditions(draft, slots, catalog, data).group("if");
    then = new DraftActions(draft, slots, catalog, forms, data).branch("then");
    otherwise = new DraftActions(draft, slots, catalog, forms, data).branch("else");
    options = OPTIONS.stream().map(field -> slots.read("rule/", field, data)).toList();
    trial = new EditorTrial(request, draft, catalog, events);
  }

  /** The rule, if nothing is wrong with it. Else the mistakes are marked. */
  public Optional<Rule> check(boolean needsName) {
    String name = name(needsName);
    if (events.isEmpty()) {
      draft.reject("on", "choose an event");
    }
    if (then.isEmpty() && otherwise.isEmpty()) {
      draft.reject("then", "add an action");
    }
    if (draft.hasUnexpectedValues()) {
      draft.reject(
          "",
          "the form held something that the editor does not offer here, which has been taken out."
              + " Nothing was saved: have a look, and try again.");
    }
    Optional<Rule> rule =
        draft.errors().isEmpty()
            ? new DraftYaml(keys()).check(request.worker().rules(), name, draft)
            : Optional.empty();
    shownErrors.putAll(draft.errors());
    return rule;
  }

  private String name(boolean needed) {
    String typed = draft.text("rule/name").strip();
    String made =
        java.text.Normalizer.normalize(
                draft.text("rule/title").replaceAll("«[^«»]*»", ""), java.text.Normalizer.Form.NFD)
            .replaceAll("\\p{M}", "")
            .toLowerCase(Locale.ROOT)
            .replaceAll("[^a-z0-9]+", "-");
    made = made.substring(0, Math.min(60, made.length())).replaceAll("^-|-$", "");
    String name =
        Stream.of(stored, typed, made, needed ? "" : "draft")
            .filter(each -> !each.isEmpty())
            .findFirst()
            .orElse("");
    try {
      Rule.named(name);
    } catch (BadInputException e) {
      draft.reject(
          stored.isEmpty() ? "rule/name" : "",
          name.isEmpty() ? "give the rule a title or a name" : Texts.cause(e));
    }
    return name;
  }

  private Map<String, Object> keys() {
    Map<String, Object> keys = new LinkedHashMap<>();
    keys.put("on", new DraftYaml.Placed("on", events));
    keys.put(
        "enabled",
        stored.isEmpty() ? !draft.text("rule/on").isEmpty() : draft.text(":off").isEmpty());
    keys.putAll(DraftPart.values(List.of(title)));
    keys.putAll(DraftPart.values(options));
    if (!conditions.parts().isEmpty()) {
      keys.put("if", conditions.value());
    }
    keys.put("then", new DraftYaml.Placed("then", then.stream().map(DraftPart::value).toList()));
    keys.put(
        "else", new DraftYaml.Placed("else", otherwise.stream().map(DraftPart::value).toList()));
    return keys;
  }

  public void reject(String key, String message) {
    shownErrors.put(key, PageFormatter.sentence(message));
  }

  public void conflictsWith(String version) {
    conflictingVersion = version;
  }

  public void focusOn(String id) {
    focus = id;
  }

  /**
   * The version that someone else has stored meanwhile, if a save has just met it; empty if they
   * deleted the rule.
   */
  public @Nullable String conflictingVersion() {
    return conflictingVersion;
  }

  public String focus() {
    return focus;
  }

  /** Where the caret goes in a text that has just had data inserted. */
  public String caret() {
    return draft.text("pick/end");
  }

  public Map<String, String> notes() {
    return draft.notes();
  }

  /** What to say above the form; empty if all is well. */
  public String complaint() {
    long marked = shownErrors.keySet().stream().filter(key -> !key.equals("pick/name")).count();
    return shownErrors.getOrDefault(
        "", marked == 0 ? "" : "The rule is not ready yet. Please correct what is marked.");
  }

  public String error(String key) {
    return shownErrors.getOrDefault(key, "");
  }

  /** The control with the error that is to be shown now. */
  public Input marked(Input input) {
    return new Input(
        input.field(),
        input.name(),
        input.widget(),
        input.texts(),
        input.options(),
        input.hint(),
        error(input.name()));
  }

  /** Whether values that are usually folded away have something to show. */
  public boolean isInUse(List<DraftSlot> slots) {
    return slots.stream()
        .anyMatch(
            slot ->
                slot.value() != null
                    || !error(slot.key()).isEmpty()
                    || picker(slot) != null
                    || isInUse(slot.rows().stream().map(DraftSlot.Row::slot).toList()));
  }

  /** Null unless data is being picked for this value. */
  public @Nullable Picker picker(DraftSlot slot) {
    DataPaths data = slot.data();
    if (data == null || !slot.key().equals(draft.text("pick:slot"))) {
      return null;
    }
    String path = draft.text("pick:path");
    return new Picker(
        path.isEmpty() ? List.of() : data.trail(path),
        data.inside(path),
        data.isOpenEnded(path)
            ? new DraftSlots(request, draft)
                .control(
                    "pick/", Field.of("name", FieldType.STRING).label("Name of a value inside it"))
            : null);
  }

  /** The entries of a menu, by group. */
  public static Map<String, List<CatalogView.Entry>> grouped(List<CatalogView.Entry> entries) {
    return entries.stream()
        .collect(
            Collectors.groupingBy(CatalogView.Entry::group, TreeMap::new, Collectors.toList()));
  }
}
