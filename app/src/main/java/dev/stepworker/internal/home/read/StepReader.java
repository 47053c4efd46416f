package dev.stepworker.internal.home.read;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Retry;
import dev.stepworker.api.Step;
import dev.stepworker.internal.home.check.DefinitionLookup;
import dev.stepworker.internal.home.load.LoadContext;
import dev.stepworker.internal.home.load.ProblemCollector;
import dev.stepworker.internal.home.load.StandIn;
import dev.stepworker.internal.home.yaml.YamlNode;
import dev.stepworker.internal.home.yaml.YamlSchema;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Builds the steps of one definition from YAML. It reports only what cannot be read, or what the
 * builders refuse. {@code StepValidator} checks the rest.
 */
final class StepReader {
  private static final List<String> BODIES =
      List.of("run", "uses", "sleep", "wait-for", "approve", "do", "workflow");

  private static final int LONGEST_NAME = 100;

  private final LoadContext context;
  private final DefinitionLookup lookup;
  private final YamlSchema<Step> keys;
  private int standIns;

  /** A step's {@code retry} takes the keys that it lacks from {@code inherited}. */
  StepReader(
      Retry inherited, LoadContext context, DefinitionLookup lookup, ProblemCollector report) {
    this.context = context;
    this.lookup = lookup;
    keys = StepKeys.schema(BODIES, inherited, this::undo, report);
  }

  /** Reads a list of steps that must all have names, and hands each to {@code add}. */
  void readNamed(YamlNode list, Consumer<Step> add) {
    list.list().forEach(entry -> read(entry, Optional.empty(), add));
  }

  /** Reads a rule's steps. One without a name is named after its body and position. */
  void readNumbered(YamlNode list, Consumer<Step> add) {
    int position = 0;
    for (YamlNode entry : list.list()) {
      read(entry, Optional.of(kind(entry) + "-" + ++position), add);
    }
  }

  boolean knowsAll(Map<String, YamlNode> entries) {
    return keys.knowsAll(entries);
  }

  /** The key of the step's body, or the name of its action. */
  private String kind(YamlNode yaml) {
    Map<String, YamlNode> entries = yaml.isMap() ? yaml.map() : Map.of();
    String body =
        entries.keySet().stream().filter(BODIES::contains).findFirst().orElse(StandIn.NAME);
    return body.equals("uses")
        ? requireNonNull(entries.get(body))
            .attempt(value -> lookup.action(value.text()).name())
            .orElse(StandIn.NAME)
        : body;
  }

  /**
   * Adds exactly one step, however wrong the entry is. So the validator checks what is left of it,
   * and finds each step in the file by its position.
   */
  private void read(YamlNode yaml, Optional<String> defaultName, Consumer<Step> add) {
    Map<String, YamlNode> entries = yaml.attempt(YamlNode::map).orElse(null);
    if (entries == null) {
      add.accept(standIn(standInName()));
      return;
    }
    String name = name(yaml, entries, defaultName).orElseGet(this::standInName);
    requireBody(yaml, entries);
    if (yaml.check(entry -> add.accept(step(name, entries)))) {
      return;
    }
    // Usually its name or a former one is taken, so try it without those.
    Map<String, YamlNode> rest = new LinkedHashMap<>(entries);
    rest.remove("renamed-from");
    try {
      add.accept(step(standInName(), rest));
    } catch (BadInputException refusedAgain) {
      add.accept(standIn(standInName()));
    }
  }

  private void requireBody(YamlNode yaml, Map<String, YamlNode> entries) {
    if (keys.knowsAll(entries) && BODIES.stream().noneMatch(entries::containsKey)) {
      yaml.problemAtKey("this step does nothing: add one of " + String.join(", ", BODIES));
    }
  }

  private Step undo(Step step, YamlNode yaml) {
    if (!yaml.isMap()) {
      throw new BadInputException("an undo is one step: write it like {run: ./pay refund}");
    }
    Map<String, YamlNode> entries = new LinkedHashMap<>(yaml.map());
    for (String key : List.of("name", "renamed-from")) {
      YamlNode value = entries.remove(key);
      if (value != null) {
        value.problemAtKey("an undo is named after its step: remove '" + key + "'");
      }
    }
    requireBody(yaml, entries);
    // The name only labels the undo, so it may be cut.
    String name = "undo-" + step.name();
    return step.undo(step(name.substring(0, Math.min(name.length(), LONGEST_NAME)), entries));
  }

  private Optional<String> name(
      YamlNode yaml, Map<String, YamlNode> entries, Optional<String> defaultName) {
    YamlNode written = entries.get("name");
    if (written != null) {
      return written.attempt(each -> standIn(each.text()).name());
    }
    if (keys.knowsAll(entries) && defaultName.isEmpty()) {
      yaml.problemAtKey("this step has no name: add 'name', by which its jobs resume");
    }
    return defaultName;
  }

  private Step step(String name, Map<String, YamlNode> entries) {
    List<String> given = entries.keySet().stream().filter(BODIES::contains).toList();
    Step step = standIn(name);
    for (String body : given) {
      YamlNode value = requireNonNull(entries.get(body));
      if (body.equals(given.get(0))) {
        step =
            YamlSchema.applyValue(
                step, value, (named, each) -> body(named.name(), body, each, entries));
      } else {
        value.problemAtKey(
            "a step has one body, and this has '" + given.get(0) + "' too: make it two steps");
      }
    }
    return keys.apply(step, entries);
  }

  private String standInName() {
    return StandIn.numbered(++standIns);
  }

  private static Step standIn(String name) {
    return Step.script(name, StandIn.NAME);
  }

  private Step body(String name, String key, YamlNode value, Map<String, YamlNode> entries) {
    return switch (key) {
      case "run" -> Step.script(name, value.text());
      case "uses" -> UsesReader.read(name, value, entries, lookup);
      case "wait-for" -> WaitForReader.read(name, value);
      case "workflow" -> UsesReader.child(name, value, entries, lookup);
      case "do" -> LoopReader.eachDoes(name, value, entries, this);
      case "approve" ->
          ApproveReader.read(
              name,
              value,
              new FieldReader(
                  context.home(), context.settings().zone(), lookup.types()::reference));
      default -> Step.sleep(name, value.text());
    };
  }
}
