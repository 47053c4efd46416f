package dev.stepworker.web.form;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.UnavailableException;
import dev.stepworker.internal.value.Fields;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.view.FieldFormatter;
import dev.stepworker.web.http.PageFormatter;
import dev.stepworker.web.http.Request;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The model of any form on the page. It makes controls from fields, and reads what was typed into
 * them.
 */
public final class Form {
  private final Request request;
  private final Map<String, Input> start = new LinkedHashMap<>();
  private final Map<String, List<String>> typed = new HashMap<>();
  private final Map<String, String> errors = new HashMap<>();
  private final Set<String> atDefault = new HashSet<>();
  private final Set<String> withSecret = new HashSet<>();
  private String error = "";

  /**
   * @param prefix goes before the name of each control
   * @param values the plain values to start from; a field that they lack shows its default
   */
  public Form(
      Request request, String prefix, List<Field> fields, Map<String, @Nullable Object> values) {
    this(request, prefix, fields, values, Map.of());
  }

  /**
   * @param widgets the kinds of control that fields had when the form was filled in
   */
  public Form(
      Request request,
      String prefix,
      List<Field> fields,
      Map<String, @Nullable Object> values,
      Map<String, Input.Widget> widgets) {
    this.request = request;
    FieldControls controls = new FieldControls(request);
    for (Field field : fields) {
      Object value =
          values.containsKey(field.name())
              ? values.get(field.name())
              : Json.plain(field.defaultValue().orElse(null));
      if (!values.containsKey(field.name()) && value != null) {
        atDefault.add(field.name());
      }
      if (!Objects.equals(request.words().masked(value), value)) {
        withSecret.add(field.name());
      }
      start.put(
          field.name(),
          controls.of(field, prefix + field.name(), value, widgets.get(field.name())));
    }
  }

  /** The controls as they are before anything is typed. */
  public List<Input> untouched() {
    return List.copyOf(start.values());
  }

  public List<Input> inputs() {
    List<Input> inputs = new ArrayList<>();
    start.forEach(
        (name, input) -> {
          List<String> texts = typed.getOrDefault(name, input.texts());
          Map<String, String> options = new LinkedHashMap<>(input.options());
          // A stored value stays a choice after its option is removed, or saving the form would
          // replace it unnoticed.
          texts.stream()
              .filter(text -> !text.isEmpty())
              .forEach(text -> options.putIfAbsent(text, text));
          inputs.add(
              new Input(
                  input.field(),
                  input.name(),
                  input.widget(),
                  texts,
                  options,
                  input.hint(),
                  errors.getOrDefault(name, "")));
        });
    return inputs;
  }

  /** What to say above the form; empty if all is well. */
  public String error() {
    return !error.isEmpty() || errors.isEmpty()
        ? error
        : "Nothing was saved. Please correct the marked "
            + (errors.size() == 1 ? "field." : "fields.");
  }

  /** Takes over what was posted. */
  public Form posted() {
    return posted(request.form());
  }

  /** Takes over these texts, by the names of the controls. */
  public Form posted(Map<String, List<String>> texts) {
    start.forEach((name, input) -> take(name, texts.getOrDefault(input.name(), List.of())));
    return this;
  }

  /** Takes over the texts of one field. */
  public void take(String name, List<String> texts) {
    typed.put(name, texts.stream().filter(text -> !text.isEmpty()).toList());
  }

  /** Shows a message beside a field. */
  public void mark(String name, String message) {
    errors.put(name, message);
  }

  /** Whether a person has changed this field from what the form began with. */
  public boolean isChanged(String name) {
    List<String> before = requireNonNull(start.get(name)).texts();
    return !new HashSet<>(typed.getOrDefault(name, before)).equals(new HashSet<>(before));
  }

  /**
   * Whether the field's value must be submitted. An unchanged default is not, since it may hold a
   * secret that the form showed masked.
   */
  public boolean needsSending(String name) {
    return isChanged(name) || !atDefault.contains(name);
  }

  /**
   * The plain values of the fields that are wanted, null where nothing was given. Each wrong one
   * gets its message.
   */
  public Map<String, @Nullable Object> values(Predicate<String> wanted) {
    Map<String, @Nullable Object> values = new LinkedHashMap<>();
    start.forEach(
        (name, input) -> {
          try {
            if (wanted.test(name)) {
              values.put(name, value(input, typed.getOrDefault(name, input.texts())));
            }
          } catch (BadInputException e) {
            errors.put(name, PageFormatter.sentence(Texts.cause(e)));
          }
        });
    return values;
  }

  boolean isValid() {
    return error().isEmpty();
  }

  /** Shows a refusal beside its field, or else above the form. */
  void reject(BadInputException refusal) {
    String name = refusal.field().filter(start::containsKey).orElse(null);
    if (name == null) {
      reject(Texts.cause(refusal));
    } else {
      errors.put(
          name,
          PageFormatter.sentence(
              Texts.cause(refusal)
                  .replaceFirst("^'" + Pattern.quote(name) + "'(: )?", "")
                  .replaceFirst("^ ", "this ")));
    }
  }

  public void reject(UnavailableException outage) {
    reject("The database is not answering, so try again in a moment: " + Texts.cause(outage));
  }

  public void reject(String message) {
    error = PageFormatter.sentence(message);
  }

  /**
   * Makes a change if the form is right, and gives the status with which to show it again if that
   * did not work.
   */
  public OptionalInt submit(Runnable change) {
    try {
      if (isValid()) {
        change.run();
      }
    } catch (BadInputException e) {
      reject(e);
    } catch (UnavailableException e) {
      reject(e);
      return OptionalInt.of(503);
    }
    return isValid() ? OptionalInt.empty() : OptionalInt.of(400);
  }

  private @Nullable Object value(Input input, List<String> texts) {
    Field field = input.field();
    String text = texts.isEmpty() ? "" : texts.get(0);
    if (withSecret.contains(field.name()) && isChanged(field.name()) && text.contains("***")) {
      throw new BadInputException(
          "the *** hides a secret, and would be stored in its place: type the whole value");
    }
    Object given =
        switch (input.widget()) {
          case CHECKBOX -> !text.isEmpty();
          case CHOICES -> texts.isEmpty() ? null : texts;
          case LINES ->
              text.isBlank()
                  ? null
                  : text.lines().map(String::strip).filter(line -> !line.isEmpty()).toList();
          case JSON -> text.isBlank() ? null : Json.parse(text);
          case LINE, TEXT, TIME, SELECT ->
              text.isEmpty() || (text.isBlank() && !field.type().equals(FieldType.STRING))
                  ? null
                  : text;
        };
    if (given == null && field.defaultValue().isPresent()) {
      given = inPlaceOfDefault(field);
    } else if (given == null && field.isRequired()) {
      throw new BadInputException(
          switch (input.widget()) {
            case SELECT -> "choose one";
            case CHOICES -> "choose at least one";
            default -> "fill this in";
          });
    }
    // A time is in the viewer's zone, and a path starts at the home.
    return given == null
        ? null
        : Fields.fit(field, given, false, request.worker().home(), request.words().zone());
  }

  /**
   * Returns the empty value for a field that the person has cleared. Leaving the value out would
   * silently bring the default back.
   */
  private Object inPlaceOfDefault(Field field) {
    if (field.type().name().equals("list")) {
      return List.of();
    } else if (field.type().name().equals("map")) {
      return Map.of();
    } else if (field.type().equals(FieldType.STRING) && FieldFormatter.labels(field).isEmpty()) {
      return "";
    }
    throw new BadInputException(
        "this cannot be left empty: give a value, such as its default, "
            + request.words().value(field, Json.plain(field.defaultValue().orElseThrow()), 100));
  }
}
