package dev.stepworker.internal.home;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.When;
import java.util.List;
import java.util.Map;

/** Reads a rule's {@code if}. */
final class WhenReader {
  private static final List<String> FORMS = List.of("all", "any", "not", "uses");

  private final Context context;
  private final Vocabulary vocabulary;

  WhenReader(Context context, Vocabulary vocabulary) {
    this.context = context;
    this.vocabulary = vocabulary;
  }

  /** Each wrong part is reported at its own place. */
  When read(Yaml yaml) {
    return yaml.attempt(this::condition).orElse(When.all());
  }

  private When condition(Yaml yaml) {
    if (yaml.isList()) {
      return new When.All(parts(yaml));
    } else if (!yaml.isMap()) {
      return When.expression(context.sight().matching().condition(yaml.text()));
    }
    Map<String, Yaml> entries = yaml.map();
    Keys<When> keys = new Keys<When>().allow(FORMS).allow(List.of("with"));
    if (!keys.knowsAll(entries)) {
      if (entries.keySet().stream().anyMatch(key -> !key.matches("[\\w-]+"))) {
        throw new BadInputException("put an expression that holds ': ' in quotes");
      }
      return keys.apply(When.all(), entries);
    }
    List<String> forms = entries.keySet().stream().filter(FORMS::contains).toList();
    if (forms.size() != 1) {
      throw new BadInputException(
          "a condition has exactly one of " + String.join(", ", FORMS) + ": put several in a list");
    }
    String form = forms.get(0);
    Yaml value = requireNonNull(entries.get(form));
    if (!form.equals("uses") && entries.containsKey("with")) {
      throw new BadInputException("'with' goes beside 'uses': move it, or remove it");
    }
    return switch (form) {
      case "all" -> new When.All(parts(value));
      case "any" -> new When.Any(parts(value));
      case "not" -> When.not(read(value));
      default -> uses(value, entries);
    };
  }

  private List<When> parts(Yaml yaml) {
    return (yaml.isList() ? yaml.list() : List.of(yaml)).stream().map(this::read).toList();
  }

  private When uses(Yaml name, Map<String, Yaml> entries) {
    return name.attempt(value -> vocabulary.conditions().get(value.text()))
        .map(
            condition ->
                When.uses(
                    condition.name(),
                    UsesReader.with(ParameterCheck.of(condition, context), name, entries)))
        .orElse(When.all());
  }
}
