package dev.stepworker.internal.home.read;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.EventType;
import dev.stepworker.api.Retry;
import dev.stepworker.api.Rule;
import dev.stepworker.api.Step;
import dev.stepworker.api.When;
import dev.stepworker.internal.home.check.DefinitionLookup;
import dev.stepworker.internal.home.check.RuleValidator;
import dev.stepworker.internal.home.load.LoadContext;
import dev.stepworker.internal.home.load.LoadResult;
import dev.stepworker.internal.home.load.ProblemCollector;
import dev.stepworker.internal.home.load.VisibleVariables;
import dev.stepworker.internal.home.yaml.YamlNode;
import dev.stepworker.internal.home.yaml.YamlSchema;
import dev.stepworker.model.Problem;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Reads one rule, through the same builders that Java uses. */
public final class RuleReader {
  private final YamlSchema<Rule> keys =
      new YamlSchema<Rule>()
          .key("on", this::on)
          .key("title", (rule, value) -> rule.title(visible().template(value.text())))
          .key("if", (rule, value) -> rule.when(when(value)))
          .key("then", (rule, value) -> steps(rule, value, Rule::then))
          .key("else", (rule, value) -> steps(rule, value, Rule::otherwise))
          .key("enabled", (rule, value) -> rule.enabled(value.bool()))
          .key("priority", (rule, value) -> rule.priority(value.integer()))
          .key("delay", (rule, value) -> rule.delay(visible().duration(value.text())))
          .key("at", (rule, value) -> rule.at(time(value.text())))
          .key("debounce", (rule, value) -> rule.debounce(visible().template(value.text())));

  private final DefinitionLookup lookup;
  private final ProblemCollector report;
  private final List<Problem> pipes = new ArrayList<>();
  private final List<Problem> warnings = new ArrayList<>();
  private LoadContext context;
  private List<String> events = List.of();

  public RuleReader(LoadContext context, DefinitionLookup lookup, ProblemCollector report) {
    this.context = context.seeing(List.of());
    this.lookup = lookup;
    this.report = report;
  }

  public LoadResult<Rule> read(String name, Map<String, YamlNode> entries) {
    boolean parsed = !entries.isEmpty() || report.isClean();
    Rule rule = keys.apply(report.named(name, Rule::named), entries);
    if (parsed && keys.knowsAll(entries)) {
      if (!entries.containsKey("on")) {
        report.add(RuleValidator.NO_EVENT);
      }
      if (isEmpty(entries.get("then")) && isEmpty(entries.get("else"))) {
        report.add(RuleValidator.NO_STEPS);
      }
    }
    lookup.typeCheck().rule(rule, entries, report);
    return report.isClean()
        ? new LoadResult<>(rule, List.copyOf(warnings), pipes)
        : new LoadResult<>(null, report.problems(), pipes);
  }

  /** Those under {@code on}, whether or not the rule is broken. */
  public List<String> events() {
    return events;
  }

  private String time(String text) {
    return RuleValidator.time(text, context);
  }

  private static boolean isEmpty(@Nullable YamlNode steps) {
    return steps == null || steps.oneOrMore().isEmpty();
  }

  private VisibleVariables visible() {
    return context.visible().matching();
  }

  private Rule on(Rule start, YamlNode yaml) {
    if (yaml.oneOrMore().isEmpty()) {
      throw new BadInputException("name an event, or a list of them");
    }
    Rule rule = start;
    List<EventType> declared = new ArrayList<>();
    for (YamlNode each : yaml.oneOrMore()) {
      Optional<Rule> listening = listening(rule, each);
      if (listening.isPresent()) {
        rule = listening.get();
        each.check(value -> declared.add(lookup.event(value.text())));
      }
    }
    events = rule.events();
    context = context.seeing(declared);
    return rule;
  }

  private static Optional<Rule> listening(Rule rule, YamlNode event) {
    return event.attempt(value -> rule.on(value.text()));
  }

  private When when(YamlNode yaml) {
    return new WhenReader(context, lookup).read(yaml);
  }

  private Rule steps(Rule start, YamlNode yaml, BiFunction<Rule, Step, Rule> add) {
    StepReader reader = new StepReader(Retry.defaults(), context, lookup);
    Rule rule = start;
    int position = 0;
    for (YamlNode each : yaml.list()) {
      int at = ++position;
      rule =
          YamlSchema.step(
              rule,
              each,
              (before, value) ->
                  reader.read(value, at).map(step -> add.apply(before, step)).orElse(before));
    }
    pipes.addAll(reader.pipes());
    warnings.addAll(reader.warnings());
    return rule;
  }
}
