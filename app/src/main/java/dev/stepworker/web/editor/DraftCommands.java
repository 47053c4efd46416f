package dev.stepworker.web.editor;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** What the editor's buttons do to a draft. A button's value is a verb and up to two words. */
public final class DraftCommands {
  private DraftCommands() {}

  /** Gives the id of the element that should have the focus next, or nothing to leave it. */
  public static String apply(RuleDraft draft, String verb, String target, String detail) {
    String slot = draft.text("pick:slot");
    switch (verb) {
      case "refresh", "test", "save", "export" -> {
        return "";
      }
      case "listen", "ignore" -> {
        List<String> events = new ArrayList<>(draft.words(":events"));
        events.remove(target);
        draft.put(
            ":events", String.join(" ", events) + (verb.equals("listen") ? " " + target : ""));
        return "add-event";
      }
      case "add" -> {
        String id = draft.add(target);
        draft.put(id + ":uses", detail);
        return detail.equals(DraftConditions.COMPARE)
            ? browse(draft, id + "/value", "")
            : "part-" + id;
      }
      case "remove", "up", "down" -> {
        return rearrange(draft, verb, target, detail);
      }
      case "shape" -> {
        draft.clear(target);
        draft.put(target + ":shape", detail);
        return detail.isEmpty() ? "slot-" + target : "part-" + draft.add(target);
      }
      case "browse" -> {
        draft.put("pick:caret", draft.text("caret"));
        return browse(draft, target, "");
      }
      case "open" -> {
        return browse(draft, slot, target);
      }
      case "enter" -> {
        String name = draft.text("pick/name").strip();
        if (!name.matches("[\\w.-]{1,100}")) {
          draft.reject("pick/name", "give a name of letters, digits, '_', '-' and '.'");
          return "pick/name";
        }
        return browse(draft, slot, DataPaths.child(draft.text("pick:path"), name));
      }
      case "use", "insert", "close" -> {
        finishPicking(draft, verb, slot, target);
        return verb.equals("insert") ? slot : "slot-" + slot;
      }
      default -> throw RuleDraft.damaged();
    }
  }

  private static String browse(RuleDraft draft, String slot, String path) {
    draft.put("pick:slot", slot);
    draft.put("pick:path", path);
    draft.put("pick/name", "");
    return "picker";
  }

  private static void finishPicking(RuleDraft draft, String verb, String slot, String path) {
    if (verb.equals("use")) {
      draft.clear(slot);
      draft.put(slot + ":data", path);
    } else if (verb.equals("insert")) {
      String text = draft.text(slot);
      String caret = draft.text("pick:caret");
      int at =
          caret.matches("\\d{1,9}")
              ? Math.min(text.length(), Integer.parseInt(caret))
              : text.length();
      String before = text.substring(0, at) + DataMarks.mark(path);
      draft.put(slot, before + text.substring(at));
      draft.put("pick/end", String.valueOf(before.length()));
    }
    draft.put("pick:slot", "");
    draft.put("pick:path", "");
  }

  private static String rearrange(RuleDraft draft, String verb, String list, String id) {
    List<String> ids = new ArrayList<>(draft.ids(list));
    int at = ids.indexOf(id);
    int to = at + (verb.equals("up") ? -1 : 1);
    if (verb.equals("remove")) {
      ids.remove(id);
    } else if (at >= 0 && to >= 0 && to < ids.size()) {
      Collections.swap(ids, at, to);
    }
    draft.setIds(list, ids);
    return verb.equals("remove") ? "add-" + list : verb + "-" + id;
  }
}
