package dev.stepworker.internal.home.read;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Body;
import dev.stepworker.api.OnError;
import dev.stepworker.api.Retry;
import dev.stepworker.api.Step;
import dev.stepworker.internal.actions.http.HttpAction;
import dev.stepworker.internal.home.check.DefinitionLookup;
import dev.stepworker.internal.home.check.StepWarnings;
import dev.stepworker.internal.home.load.LoadContext;
import dev.stepworker.internal.home.load.ProblemCollector;
import dev.stepworker.internal.home.load.StandIn;
import dev.stepworker.internal.home.yaml.YamlNode;
import dev.stepworker.internal.home.yaml.YamlSchema;
import dev.stepworker.internal.value.Durations;
import dev.stepworker.internal.value.Names;
import dev.stepworker.internal.value.Texts;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Builds the steps of one definition from YAML. It reports only what cannot be read, or what the
 * builders refuse. {@code StepValidator} checks the rest.
 */
final class StepReader {
  private static final YamlSchema<Retry> RETRY =
      new YamlSchema<Retry>()
          .key("max-attempts", (retry, value) -> retry.maxAttempts(value.integer()))
          .key("delay", (retry, value) -> retry.delay(value.duration()))
          .key("max-delay", (retry, value) -> retry.maxDelay(value.duration()));

  private static final List<String> BODIES =
      List.of("run", "uses", "sleep", "wait-for", "approve", "do", "workflow");

  private static final int LONGEST_NAME = 100;

  private final LoadContext context;
  private final DefinitionLookup lookup;
  private final ProblemCollector report;
  private final YamlSchema<Step> keys;
  private int standIns;

  /** A step's {@code retry} takes the keys that it lacks from {@code inherited}. */
  StepReader(
      Retry inherited, LoadContext context, DefinitionLookup lookup, ProblemCollector report) {
    this.context = context;
    this.lookup = lookup;
    this.report = report;
    keys =
        new YamlSchema<Step>()
            .allow(List.of("name"))
            .allow(BODIES)
            .key("with", StepReader::with)
            .key(HttpAction.OK_STATUSES, UsesReader::checkOkStatuses)
            .key("save-as", (step, value) -> step.saveAs(value.text()))
            .key("for-each", LoopReader::forEach)
            .key("batch", (step, value) -> step.batch(value.integer()))
            .key("parallel", LoopReader::parallel)
            .key("filter", (step, value) -> step.filter(value.text()))
            .key("collect", (step, value) -> step.collect(value.text()))
            .key(
                "on-error",
                (step, value) ->
                    step.onError(value.attempt(StepReader::onError).orElse(OnError.CONTINUE)))
            .key("max-failed", LoopReader::maxFailed)
            .key("retry-items", (step, value) -> step.retryItems(value.bool()))
            .key("exit-codes", ExitCodesReader::read)
            .key("if", (step, value) -> step.when(value.text()))
            .key("while", (step, value) -> step.repeatWhile(value.text()))
            .key("long", this::asLong)
            .key("retry", (step, value) -> step.retry(retry(inherited, value)))
            .key("give-up-after", (step, value) -> step.giveUpAfter(value.duration()))
            .key("timeout", StepReader::timeout)
            .key("poll", (step, value) -> step.poll(value.duration()))
            .key("rate", StepReader::rate)
            .key("breaker", (step, value) -> step.breaker(value.integer()))
            .key("env", StepReader::env)
            .key("dir", (step, value) -> step.dir(value.text()))
            .key("shell", (step, value) -> step.shell(value.text()))
            .key("renamed-from", StepReader::renamedFrom)
            .key("undo", this::undo);
  }

  static Retry retry(Retry base, YamlNode yaml) {
    if (!yaml.isMap()) {
      throw new BadInputException("write it like {max-attempts: 5, delay: 1m, max-delay: 1h}");
    }
    return RETRY.apply(base, yaml.map());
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

  /** Only YAML can say {@code long: false}, so the validator never sees it. */
  private Step asLong(Step step, YamlNode yaml) {
    if (yaml.bool()) {
      return step.asLong();
    }
    if (step.isLong()) {
      report.warn(
          yaml.warning(
              StepWarnings.noEffect(
                  "long",
                  "a step with for-each, while, sleep, wait-for, approve or workflow is always"
                      + " long: remove it")));
    }
    return step;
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

  private static Step with(Step step, YamlNode yaml) {
    if (!(step.body() instanceof Body.Uses || step.body() instanceof Body.Child)) {
      yaml.problemAtKey(
          "'with' is for an action or a workflow: add 'uses', or give a script its values in"
              + " 'env'");
    }
    return step;
  }

  private static Step timeout(Step step, YamlNode yaml) {
    if (step.body() instanceof Body.WaitFor wait
        && (wait.timeout() != null || !step.hasTimeout())) {
      throw new BadInputException("the wait-for has a timeout too: keep one of them");
    }
    if (step.body() instanceof Body.Approve approval
        && (approval.timeout() != null || !step.hasTimeout())) {
      throw new BadInputException("the approve has a timeout too: keep one of them");
    }
    return isNone(yaml) ? step.withoutTimeout() : step.timeout(yaml.duration());
  }

  static boolean isNone(YamlNode timeout) {
    return !timeout.isMap() && !timeout.isList() && timeout.text().equals("none");
  }

  private static OnError onError(YamlNode yaml) {
    return switch (yaml.text()) {
      case "stop" -> OnError.STOP;
      case "continue" -> OnError.CONTINUE;
      default ->
          throw new BadInputException(
              Texts.quote(yaml.text())
                  + " is not an option"
                  + Names.choices(yaml.text(), List.of("stop", "continue")));
    };
  }

  private static Step env(Step start, YamlNode yaml) {
    Step step = start;
    for (Map.Entry<String, YamlNode> entry : yaml.map().entrySet()) {
      step =
          YamlSchema.applyValue(
              step, entry.getValue(), (before, value) -> before.env(entry.getKey(), value.text()));
    }
    return step;
  }

  private static Step rate(Step step, YamlNode yaml) {
    Matcher parts = Pattern.compile("(\\d{1,9}) */ *(\\S.*)").matcher(yaml.text().strip());
    if (!parts.matches()) {
      throw new BadInputException(
          Texts.quote(yaml.text()) + " is not a rate: write it like 100/1m or 5/s");
    }
    String period = parts.group(2);
    return step.rate(
        Integer.parseInt(parts.group(1)),
        Durations.parse(Character.isDigit(period.charAt(0)) ? period : "1" + period));
  }

  private static Step renamedFrom(Step start, YamlNode yaml) {
    Step step = start;
    for (YamlNode name : yaml.oneOrMore()) {
      step = YamlSchema.applyValue(step, name, (before, value) -> before.renamedFrom(value.text()));
    }
    return step;
  }
}
