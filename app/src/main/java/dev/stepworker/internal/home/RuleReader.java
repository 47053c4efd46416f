package dev.stepworker.internal.home;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.EventType;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.Retry;
import dev.stepworker.api.Rule;
import dev.stepworker.api.Step;
import dev.stepworker.api.When;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.value.Fields;
import dev.stepworker.model.Problem;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Reads one rule, through the same builders that Java uses. */
final class RuleReader {
  static final String NO_EVENT = "this rule listens to nothing: add 'on', with an event";
  static final String NO_STEPS = "this rule does nothing: add 'then' or 'else', with a step";

  private final Keys<Rule> keys =
      new Keys<Rule>()
          .key("on", this::on)
          .key("title", (rule, value) -> rule.title(sight().template(value.text())))
          .key("if", (rule, value) -> rule.when(when(value)))
          .key("then", (rule, value) -> steps(rule, value, Rule::then))
          .key("else", (rule, value) -> steps(rule, value, Rule::otherwise))
          .key("enabled", (rule, value) -> rule.enabled(value.bool()))
          .key("priority", (rule, value) -> rule.priority(value.integer()))
          .key("delay", (rule, value) -> rule.delay(sight().duration(value.text())))
          .key("at", (rule, value) -> rule.at(time(value.text())))
          .key("debounce", (rule, value) -> rule.debounce(sight().template(value.text())));

  private final Vocabulary vocabulary;
  private final Report report;
  private final List<Problem> pipes = new ArrayList<>();
  private final List<Problem> warnings = new ArrayList<>();
  private Context context;
  private List<String> events = List.of();

  RuleReader(Context context, Vocabulary vocabulary, Report report) {
    this.context = context.seeing(List.of());
    this.vocabulary = vocabulary;
    this.report = report;
  }

  Loaded<Rule> read(String name, Map<String, Yaml> entries) {
    boolean parsed = !entries.isEmpty() || report.isClean();
    Rule rule = keys.apply(report.named(name, Rule::named), entries);
    if (parsed && keys.knowsAll(entries)) {
      if (!entries.containsKey("on")) {
        report.add(NO_EVENT);
      }
      if (isEmpty(entries.get("then")) && isEmpty(entries.get("else"))) {
        report.add(NO_STEPS);
      }
    }
    vocabulary.typeCheck().rule(rule, entries, report);
    return report.isClean()
        ? new Loaded<>(rule, List.copyOf(warnings), pipes)
        : new Loaded<>(null, report.problems(), pipes);
  }

  /** Those under {@code on}, whether or not the rule is broken. */
  List<String> events() {
    return events;
  }

  static String time(String text, Context context) {
    if (!Templates.hasExpression(text)) {
      Fields.fit(
          Field.of("at", FieldType.TIME), text, true, context.home(), context.settings().zone());
    }
    return context.sight().matching().template(text);
  }

  private String time(String text) {
    return time(text, context);
  }

  private static boolean isEmpty(@Nullable Yaml steps) {
    return steps == null || steps.oneOrMore().isEmpty();
  }

  private Sight sight() {
    return context.sight().matching();
  }

  private Rule on(Rule start, Yaml yaml) {
    if (yaml.oneOrMore().isEmpty()) {
      throw new BadInputException("name an event, or a list of them");
    }
    Rule rule = start;
    List<EventType> declared = new ArrayList<>();
    for (Yaml each : yaml.oneOrMore()) {
      Optional<Rule> listening = listening(rule, each);
      if (listening.isPresent()) {
        rule = listening.get();
        each.check(value -> declared.add(vocabulary.events().get(value.text())));
      }
    }
    events = rule.events();
    context = context.seeing(declared);
    return rule;
  }

  private static Optional<Rule> listening(Rule rule, Yaml event) {
    return event.attempt(value -> rule.on(value.text()));
  }

  private When when(Yaml yaml) {
    return new WhenReader(context, vocabulary).read(yaml);
  }

  private Rule steps(Rule start, Yaml yaml, BiFunction<Rule, Step, Rule> add) {
    StepReader reader = new StepReader(Retry.defaults(), context, vocabulary);
    Rule rule = start;
    int position = 0;
    for (Yaml each : yaml.list()) {
      int at = ++position;
      rule =
          Keys.step(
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
