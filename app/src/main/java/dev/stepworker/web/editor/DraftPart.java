package dev.stepworker.web.editor;

import dev.stepworker.internal.value.Texts;
import dev.stepworker.web.form.Input;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A condition, a group of them, or an action in the editor.
 *
 * @param words what it does; or, of one that is kept as it is, its text
 * @param mode how the parts of a group count
 * @param more the values that are folded away until they are wanted
 * @param value as the rule has it
 */
public record DraftPart(
    String id,
    Kind kind,
    String label,
    String words,
    @Nullable Input mode,
    List<DraftSlot> slots,
    List<DraftSlot> more,
    List<DraftPart> parts,
    Object value) {
  /** How it is drawn. */
  public enum Kind {
    GROUP,
    COMPARE,
    FORM,
    KEPT
  }

  static DraftPart kept(String id, String label, String words, Object value) {
    return new DraftPart(
        id,
        Kind.KEPT,
        label,
        words,
        null,
        List.of(),
        List.of(),
        List.of(),
        new DraftYaml.Placed(id, value));
  }

  /** A part that names something which is not, or no longer, registered. */
  static DraftPart refused(RuleDraft draft, String id, String uses) {
    draft.reject(id, "the editor does not offer " + Texts.quote(uses) + ": remove this");
    return kept(id, "Not available", uses, Map.of());
  }

  static Map<String, Object> uses(String name, Object with) {
    Map<String, Object> keys = new LinkedHashMap<>(Map.of("uses", name));
    keys.put("with", with);
    return keys;
  }

  static Map<String, Object> values(List<DraftSlot> slots) {
    Map<String, Object> values = new LinkedHashMap<>();
    slots.forEach(
        slot ->
            Optional.ofNullable(slot.value())
                .ifPresent(value -> values.put(slot.field().name(), value)));
    return values;
  }
}
