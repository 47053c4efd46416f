package dev.stepworker.internal.home.read;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.When;
import dev.stepworker.internal.home.check.DefinitionLookup;
import dev.stepworker.internal.home.yaml.YamlNode;
import dev.stepworker.internal.home.yaml.YamlSchema;
import java.util.List;
import java.util.Map;

/** Reads a rule's {@code if}. */
final class WhenReader {
  private static final List<String> FORMS = List.of("all", "any", "not", "uses");

  private final DefinitionLookup lookup;

  WhenReader(DefinitionLookup lookup) {

    this.lookup = lookup;
  }

  /** Each wrong part is reported at its own place. */
  When read(YamlNode yaml) {
    return yaml.attempt(this::condition).orElse(When.all());
  }

  private When condition(YamlNode yaml) {
    if (yaml.isList()) {
      return new When.All(parts(yaml));
    } else if (!yaml.isMap()) {
      return When.expression(yaml.text());
    }
    Map<String, YamlNode> entries = yaml.map();
    YamlSchema<When> keys = new YamlSchema<When>().allow(FORMS).allow(List.of("with"));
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
    YamlNode value = requireNonNull(entries.get(form));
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

  private List<When> parts(YamlNode yaml) {
    return (yaml.isList() ? yaml.list() : List.of(yaml)).stream().map(this::read).toList();
  }

  private When uses(YamlNode name, Map<String, YamlNode> entries) {
    return name.attempt(value -> lookup.condition(value.text()))
        .map(
            condition ->
                When.uses(condition.name(), UsesReader.with(condition.parameters(), entries)))
        .orElse(When.all());
  }
}
