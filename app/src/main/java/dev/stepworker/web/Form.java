package dev.stepworker.web;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.UnavailableException;
import dev.stepworker.internal.value.Fields;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.value.Times;
import java.time.LocalDateTime;
import java.time.temporal.ChronoUnit;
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

/** The one renderer's model: makes controls from fields, and reads what was typed into them. */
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
  Form(Request request, String prefix, List<Field> fields, Map<String, @Nullable Object> values) {
    this.request = request;
    for (Field field : fields) {
      Object value =
          values.containsKey(field.name())
              ? values.get(field.name())
              : Json.plain(field.defaultValue().orElse(null));
      if (!values.containsKey(field.name()) && value != null) {
        atDefault.add(field.name());
      }
      Map<String, String> options =
          new LinkedHashMap<>(
              field.type().equals(FieldType.BOOL) ? Map.of() : RecordChoices.of(request, field));
      Input.Widget widget = Input.widgetOf(field, options, value);
      Object shown = request.words().masked(value);
      if (!Objects.equals(shown, value)) {
        withSecret.add(field.name());
      }
      List<String> texts = texts(widget, shown);
      if (field.type().equals(FieldType.BOOL)) {
        options.put("true", "Yes");
        options.put("false", "No");
      }
      start.put(
          field.name(),
          new Input(field, prefix + field.name(), widget, texts, options, hint(field, widget), ""));
    }
  }

  public List<Input> inputs() {
    List<Input> inputs = new ArrayList<>();
    start.forEach(
        (name, input) -> {
          List<String> texts = typed.getOrDefault(name, input.texts());
          Map<String, String> options = new LinkedHashMap<>(input.options());
          // A value outlives its option, and must not be swapped for another unnoticed.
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
  Form posted() {
    return posted(request.form());
  }

  /** Takes over these texts, by the names of the controls. */
  Form posted(Map<String, List<String>> texts) {
    start.forEach(
        (name, input) ->
            typed.put(
                name,
                texts.getOrDefault(input.name(), List.of()).stream()
                    .filter(text -> !text.isEmpty())
                    .toList()));
    return this;
  }

  /** Whether a person has changed this field from what the form began with. */
  boolean isChanged(String name) {
    List<String> before = requireNonNull(start.get(name)).texts();
    return !new HashSet<>(typed.getOrDefault(name, before)).equals(new HashSet<>(before));
  }

  /** False for a default that was left alone. It may hold a secret, and then was shown masked. */
  boolean needsSending(String name) {
    return isChanged(name) || !atDefault.contains(name);
  }

  /**
   * The plain values of the fields that are wanted, null where nothing was given. Each wrong one
   * gets its message.
   */
  Map<String, @Nullable Object> values(Predicate<String> wanted) {
    Map<String, @Nullable Object> values = new LinkedHashMap<>();
    start.forEach(
        (name, input) -> {
          try {
            if (wanted.test(name)) {
              values.put(name, value(input, typed.getOrDefault(name, input.texts())));
            }
          } catch (BadInputException e) {
            errors.put(name, Words.sentence(Texts.cause(e)));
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
          Words.sentence(
              Texts.cause(refusal)
                  .replaceFirst("^'" + Pattern.quote(name) + "'(: )?", "")
                  .replaceFirst("^ ", "this ")));
    }
  }

  void reject(UnavailableException outage) {
    reject("The database is not answering, so try again in a moment: " + Texts.cause(outage));
  }

  void reject(String message) {
    error = Words.sentence(message);
  }

  /**
   * Makes a change if the form is right, and gives the status with which to show it again if that
   * did not work.
   */
  OptionalInt submit(Runnable change) {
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
          case CHOICES -> texts.isEmpty() && input.isOptional() ? null : texts;
          case LINES ->
              text.isBlank() && input.isOptional()
                  ? null
                  : text.lines().map(String::strip).filter(line -> !line.isEmpty()).toList();
          case JSON -> text.isBlank() ? null : Json.parse(text);
          case LINE, TEXT, TIME, SELECT ->
              text.isEmpty() || (text.isBlank() && !field.type().equals(FieldType.STRING))
                  ? null
                  : text;
        };
    if (given == null && field.isRequired()) {
      throw new BadInputException(
          input.widget() == Input.Widget.SELECT ? "choose one" : "fill this in");
    }
    // A time is in the viewer's zone, and a path starts at the home.
    return given == null
        ? null
        : Fields.fit(field, given, false, request.worker().home(), request.words().zone());
  }

  private List<String> texts(Input.Widget widget, @Nullable Object value) {
    if (value == null) {
      return List.of();
    }
    List<String> elements =
        value instanceof List<?> list
            ? list.stream().map(Json::text).toList()
            : List.of(Json.text(value));
    String text =
        switch (widget) {
          case CHECKBOX -> value.equals(true) ? "true" : "";
          case LINES -> String.join("\n", elements);
          case JSON -> Json.pretty(value);
          case TIME -> local(Json.text(value));
          case LINE, TEXT, SELECT, CHOICES -> Json.text(value).replaceAll("\r\n?", "\n");
        };
    return widget == Input.Widget.CHOICES ? elements : text.isEmpty() ? List.of() : List.of(text);
  }

  /** As a browser sends it back: without seconds if they are zero. */
  private String local(String time) {
    try {
      return LocalDateTime.ofInstant(
              Times.parse(time, request.worker().zone()), request.words().zone())
          .truncatedTo(ChronoUnit.SECONDS)
          .toString();
    } catch (BadInputException e) {
      return "";
    }
  }

  private String hint(Field field, Input.Widget widget) {
    String how =
        switch (widget) {
          case LINES -> "One on each line.";
          case JSON ->
              field.type().name().equals("map") ? "JSON, such as {\"name\": \"value\"}." : "JSON.";
          case TIME -> "Time zone: " + request.words().zone() + ".";
          case LINE ->
              field.type().equals(FieldType.DURATION)
                  ? "Such as 30s, 5m, 1h30m or 7d."
                  : field.type().equals(FieldType.PATH)
                      ? "A path on the server."
                      : field.type().isReference() ? "The id of the " + field.type() + "." : "";
          default -> "";
        };
    String about = field.description().strip();
    return (about
            + (about.isEmpty() || how.isEmpty() || about.matches("(?s).*[.!?]") ? " " : ". ")
            + how)
        .strip();
  }
}
