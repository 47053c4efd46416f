package dev.stepworker.internal.home.read;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Retry;
import dev.stepworker.api.Rule;
import dev.stepworker.api.Step;
import dev.stepworker.api.When;
import dev.stepworker.internal.home.check.DefinitionLookup;
import dev.stepworker.internal.home.check.RuleValidator;
import dev.stepworker.internal.home.load.LoadContext;
import dev.stepworker.internal.home.load.LoadResult;
import dev.stepworker.internal.home.load.ProblemCollector;
import dev.stepworker.internal.home.yaml.YamlNode;
import dev.stepworker.internal.home.yaml.YamlSchema;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiFunction;

/** Reads one rule, through the same builders that Java uses. */
public final class RuleReader {
  private final YamlSchema<Rule> keys =
      new YamlSchema<Rule>()
          .key("on", RuleReader::on)
          .key("title", (rule, value) -> rule.title(value.text()))
          .key("if", (rule, value) -> rule.when(when(value)))
          .key("then", (rule, value) -> steps(rule, value, Rule::then))
          .key("else", (rule, value) -> steps(rule, value, Rule::otherwise))
          .key("enabled", (rule, value) -> rule.enabled(value.bool()))
          .key("priority", (rule, value) -> rule.priority(value.integer()))
          .key("delay", (rule, value) -> rule.delay(value.text()))
          .key("at", (rule, value) -> rule.at(value.text()))
          .key("debounce", (rule, value) -> rule.debounce(value.text()));

  private final DefinitionLookup lookup;
  private final ProblemCollector report;
  private final LoadContext context;
  private List<String> events = List.of();

  public RuleReader(LoadContext context, DefinitionLookup lookup, ProblemCollector report) {
    this.context = context;
    this.lookup = lookup;
    this.report = report;
  }

  public LoadResult<Rule> read(String name, Map<String, YamlNode> entries) {

    Rule rule = keys.apply(report.named(name, Rule::named), entries);
    events = rule.events();
    RuleValidator.check(rule, YamlLocation.of(entries, report), context, lookup);
    return LoadResult.of(rule, report);
  }

  /** The events under {@code on}, whether or not the rule is broken. */
  public List<String> events() {
    return events;
  }

  private static Rule on(Rule start, YamlNode yaml) {
    if (yaml.oneOrMore().isEmpty()) {
      throw new BadInputException("name an event, or a list of them");
    }
    Rule rule = start;
    for (YamlNode each : yaml.oneOrMore()) {
      rule = YamlSchema.applyValue(rule, each, (before, value) -> before.on(value.text()));
    }
    return rule;
  }

  private When when(YamlNode yaml) {
    return new WhenReader(lookup).read(yaml);
  }

  private Rule steps(Rule start, YamlNode yaml, BiFunction<Rule, Step, Rule> add) {
    AtomicReference<Rule> rule = new AtomicReference<>(start);
    new StepReader(Retry.defaults(), context, lookup, report)
        .readNumbered(yaml, step -> rule.set(add.apply(rule.get(), step)));
    return requireNonNull(rule.get());
  }
}
