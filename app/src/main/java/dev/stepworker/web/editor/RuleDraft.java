package dev.stepworker.web.editor;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Json;
import dev.stepworker.web.http.PageFormatter;
import dev.stepworker.web.http.Request;
import dev.stepworker.web.session.Tokens;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An unsaved rule, held in the form that carries it from one request to the next. A key with a
 * colon belongs to a hidden control that describes the rule's structure, and is called a note. Any
 * other key belongs to a control that people fill in.
 */
public final class RuleDraft {
  private static final int MOST_PARTS = 300;

  private final Request request;
  private final Map<String, List<String>> values = new LinkedHashMap<>();
  private final Set<String> used = new LinkedHashSet<>();
  private final Map<String, @Nullable Object> initialValues = new HashMap<>();
  private final Map<String, String> errors = new LinkedHashMap<>();
  private final Map<String, String> owners = new HashMap<>();

  public RuleDraft(Request request) {
    this.request = request;
  }

  /**
   * Reads the draft from a posted form. A secret that was typed is masked before it is sent back,
   * so the draft remembers which controls hold a mask in place of their text.
   */
  public static RuleDraft posted(Request request) {
    RuleDraft draft = new RuleDraft(request);
    Set<String> masked = new LinkedHashSet<>(List.of(request.form(":masked").split(" ", -1)));
    request
        .form()
        .forEach(
            (key, texts) -> {
              List<String> shown =
                  key.contains("/") && !key.contains(":")
                      ? texts.stream().map(request.worker()::mask).toList()
                      : texts;
              draft.values.put(key, shown);
              if (!shown.equals(texts)) {
                masked.add(key);
              }
            });
    masked.removeIf(key -> !draft.text(key).contains("***"));
    draft.put(":masked", String.join(" ", masked));
    draft.used.clear();
    draft.words(":masked");
    return draft;
  }

  Map<String, List<String>> values() {
    return values;
  }

  public String text(String key) {
    used.add(key);
    return values.getOrDefault(key, List.of()).stream().findFirst().orElse("");
  }

  public void put(String key, String text) {
    values.put(key, List.of(text));
  }

  List<String> words(String key) {
    return Stream.of(text(key).split(" ", -1)).filter(word -> !word.isEmpty()).distinct().toList();
  }

  /** The ids of a list's parts or rows. Each belongs to one list, so there is no cycle. */
  List<String> ids(String list) {
    List<String> ids = words(list + ":parts");
    for (String id : ids) {
      if (!id.matches("\\d{1,9}") || !owners.computeIfAbsent(id, key -> list).equals(list)) {
        throw damaged();
      }
    }
    if (owners.size() > MOST_PARTS) {
      throw new BadInputException(
          "the editor holds at most "
              + MOST_PARTS
              + " conditions, actions and rows: split the rule");
    }
    return ids;
  }

  void setIds(String list, List<String> ids) {
    put(list + ":parts", String.join(" ", ids));
  }

  /** Gives the id of a new last part. */
  String add(String list) {
    if (!text(":last").matches("\\d{0,8}")) {
      throw damaged();
    }
    String id = String.valueOf(Integer.parseInt("0" + text(":last")) + 1);
    put(":last", id);
    setIds(list, Stream.concat(ids(list).stream(), Stream.of(id)).toList());
    return id;
  }

  /** Forgets a value, with all that is inside it. */
  void clear(String key) {
    values
        .keySet()
        .removeIf(
            each -> each.equals(key) || each.startsWith(key + ":") || each.startsWith(key + "/"));
  }

  /** A value of the rule that is being opened, for the control that will show it. */
  Map<String, @Nullable Object> initialValues() {
    return initialValues;
  }

  /**
   * Carries a value that no control can show. The value is signed, so that a post cannot replace it
   * with another.
   */
  void keep(String key, @Nullable Object plain) {
    String json = Json.write(plain);
    put(key + ":kept", signature(json) + " " + json);
  }

  boolean isKept(String key) {
    return !text(key + ":kept").isEmpty();
  }

  @Nullable Object kept(String key) {
    String[] parts = text(key + ":kept").split(" ", 2);
    if (parts.length < 2 || !Tokens.same(signature(parts[1]), parts[0])) {
      throw damaged();
    }
    return Json.parse(parts[1]);
  }

  /** The notes that have been read, which leaves out those of removed parts. */
  Map<String, String> notes() {
    Map<String, String> notes = new LinkedHashMap<>();
    text(":last");
    List.copyOf(used).stream()
        .filter(key -> key.contains(":") && !text(key).isEmpty())
        .forEach(key -> notes.put(key, text(key)));
    return notes;
  }

  /** Whether something was posted that no part of the rule has asked for. */
  boolean hasUnexpectedValues() {
    return values.entrySet().stream()
        .anyMatch(
            entry ->
                !used.contains(entry.getKey())
                    && !entry.getKey().matches("csrf|once|do|caret|:last|(sample|pick)[/:].*")
                    && !String.join("", entry.getValue()).isEmpty());
  }

  /** By the key of the control or part; under the empty key, for the rule as a whole. */
  Map<String, String> errors() {
    return errors;
  }

  void reject(String key, String message) {
    errors.putIfAbsent(key, PageFormatter.sentence(message));
  }

  static BadInputException damaged() {
    return new BadInputException(
        "the form holds something that the editor does not offer: open the editor again");
  }

  private String signature(String json) {
    // The line feed keeps this signature apart from CSRF tokens, which sign a cookie, and no cookie
    // holds a line feed.
    return request.serverContext().tokens().csrf("kept\n" + json);
  }
}
