package dev.stepworker.internal.home.read;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Body;
import dev.stepworker.api.OnError;
import dev.stepworker.api.Retry;
import dev.stepworker.api.Step;
import dev.stepworker.internal.home.check.DefinitionLookup;
import dev.stepworker.internal.home.check.RecordUseCheck;
import dev.stepworker.internal.home.check.StepWarnings;
import dev.stepworker.internal.home.load.LoadContext;
import dev.stepworker.internal.home.load.StandIn;
import dev.stepworker.internal.home.load.VisibleVariables;
import dev.stepworker.internal.home.yaml.YamlNode;
import dev.stepworker.internal.home.yaml.YamlSchema;
import dev.stepworker.internal.value.Durations;
import dev.stepworker.internal.value.Names;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.Problem;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the steps of one definition. */
final class StepReader {
  private static final YamlSchema<Retry> RETRY =
      new YamlSchema<Retry>()
          .key("max-attempts", (retry, value) -> retry.maxAttempts(value.integer()))
          .key("delay", (retry, value) -> retry.delay(value.duration()))
          .key("max-delay", (retry, value) -> retry.maxDelay(value.duration()));

  private static final List<String> BODIES = List.of("run", "uses", "sleep", "wait-for");

  private final LoadContext context;
  private final DefinitionLookup lookup;
  private final YamlSchema<Step> keys;
  private final List<Problem> pipes = new ArrayList<>();
  private final List<Problem> warnings = new ArrayList<>();

  /** A step's {@code retry} takes the keys that it lacks from {@code inherited}. */
  StepReader(Retry inherited, LoadContext context, DefinitionLookup lookup) {
    this.context = context;
    this.lookup = lookup;
    VisibleVariables visible = context.visible();
    keys =
        new YamlSchema<Step>()
            .allow(List.of("name"))
            .allow(BODIES)
            .key("with", StepReader::with)
            .key("save-as", (step, value) -> step.saveAs(value.text()))
            .key(
                "for-each",
                (step, value) ->
                    step.forEach(
                        value
                            .attempt(
                                each ->
                                    RecordUseCheck.source(
                                        SourceReader.read(each, context), context, lookup))
                            .orElse(SourceReader.STAND_IN)))
            .key("batch", (step, value) -> step.batch(value.integer()))
            .key(
                "on-error",
                (step, value) ->
                    step.onError(value.attempt(StepReader::onError).orElse(OnError.CONTINUE)))
            .key("max-failed", (step, value) -> step.maxFailed(value.integer()))
            .key("long", (step, value) -> value.bool() ? step.asLong() : step)
            .key("if", (step, value) -> step.when(visible.condition(value.text())))
            .key(
                "while",
                (step, value) -> step.repeatWhile(visible.in(step, false).condition(value.text())))
            .key("retry", (step, value) -> step.retry(retry(inherited, value)))
            .key("give-up-after", (step, value) -> step.giveUpAfter(value.duration()))
            .key("timeout", StepReader::timeout)
            .key("rate", StepReader::rate)
            .key("breaker", (step, value) -> step.breaker(value.integer()))
            .key("env", this::env)
            .key("dir", (step, value) -> step.dir(visible.in(step, false).template(value.text())))
            .key("shell", (step, value) -> step.shell(value.text()))
            .key("renamed-from", StepReader::renamedFrom);
  }

  static Retry retry(Retry base, YamlNode yaml) {
    if (!yaml.isMap()) {
      throw new BadInputException("write it like {max-attempts: 5, delay: 1m, max-delay: 1h}");
    }
    return RETRY.apply(base, yaml.map());
  }

  /** The step as far as it is right; nothing if it has no usable name. */
  Optional<Step> read(YamlNode yaml) {
    return read(yaml, Optional.empty());
  }

  /** A rule's step, which is named after its body and position unless it has a name. */
  Optional<Step> read(YamlNode yaml, int position) {
    Map<String, YamlNode> entries = yaml.map();
    String body =
        entries.keySet().stream().filter(BODIES::contains).findFirst().orElse(StandIn.NAME);
    if (body.equals("uses")) {
      body =
          requireNonNull(entries.get(body))
              .attempt(value -> lookup.action(value.text()).name())
              .orElse(StandIn.NAME);
    }
    return read(yaml, Optional.of(body + "-" + position));
  }

  private Optional<Step> read(YamlNode yaml, Optional<String> defaultName) {
    Map<String, YamlNode> entries = yaml.map();
    YamlNode written = entries.get("name");
    Optional<String> name =
        written == null ? defaultName : written.attempt(each -> standIn(each.text()).name());
    List<String> given = entries.keySet().stream().filter(BODIES::contains).toList();
    if (keys.knowsAll(entries) && written == null && name.isEmpty()) {
      yaml.problemAtKey("this step has no name: add 'name', by which its jobs resume");
    }
    if (keys.knowsAll(entries) && given.isEmpty()) {
      yaml.problemAtKey("this step does nothing: add one of " + String.join(", ", BODIES));
    }
    Step step = standIn(name.orElse(StandIn.NAME));
    for (String body : given) {
      YamlNode value = requireNonNull(entries.get(body));
      if (body.equals(given.get(0))) {
        step =
            YamlSchema.step(step, value, (named, each) -> body(named.name(), body, each, entries));
      } else {
        value.problemAtKey(
            "a step has one body, and this has '" + given.get(0) + "' too: make it two steps");
      }
    }
    step = keys.apply(step, entries);
    warn(step, entries);
    return name.isPresent() ? Optional.of(step) : Optional.empty();
  }

  private void warn(Step step, Map<String, YamlNode> entries) {
    if (StepWarnings.needsPipefail(step)) {
      pipes.add(requireNonNull(entries.get("run")).warning(StepWarnings.PIPE));
    }
    StepWarnings.idleOptions(step)
        .forEach((key, text) -> warnings.add(requireNonNull(entries.get(key)).warning(text)));
    warnOfSecrets(entries.get("env"), step.env());
    if (step.body() instanceof Body.Uses uses) {
      warnOfSecrets(entries.get("with"), uses.with());
    }
    YamlNode isLong = entries.get("long");
    if (isLong != null && step.isLong() && !isLong.attempt(YamlNode::bool).orElse(true)) {
      warnings.add(
          isLong.warning(
              StepWarnings.idle(
                  "long",
                  "a step with for-each, while, sleep or wait-for is always long: remove it")));
    }
  }

  private void warnOfSecrets(@Nullable YamlNode place, Object values) {
    if (place != null) {
      StepWarnings.missingSecrets(values, context.secrets())
          .forEach(text -> warnings.add(place.warning(text)));
    }
  }

  List<Problem> warnings() {
    return warnings;
  }

  /** The warnings that apply if the default shell lacks pipefail. */
  List<Problem> pipes() {
    return pipes;
  }

  private static Step standIn(String name) {
    return Step.script(name, StandIn.NAME);
  }

  private Step body(String name, String key, YamlNode value, Map<String, YamlNode> entries) {
    return switch (key) {
      case "run" -> Step.script(name, value.text());
      case "uses" -> new UsesReader(context, lookup).read(name, value, entries);
      case "wait-for" -> WaitForReader.read(name, value, context, lookup);
      default -> Step.sleep(name, context.visible().duration(value.text()));
    };
  }

  private static Step with(Step step, YamlNode yaml) {
    if (!(step.body() instanceof Body.Uses)) {
      yaml.problemAtKey(
          "'with' is for an action: add 'uses', or give a script its values in 'env'");
    }
    return step;
  }

  private static Step timeout(Step step, YamlNode yaml) {
    if (step.body() instanceof Body.WaitFor wait && wait.timeout() != null) {
      throw new BadInputException("the wait-for has a timeout too: keep one of them");
    }
    return step.timeout(yaml.duration());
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

  private Step env(Step start, YamlNode yaml) {
    Step step = start;
    for (Map.Entry<String, YamlNode> entry : yaml.map().entrySet()) {
      step =
          YamlSchema.step(
              step,
              entry.getValue(),
              (before, value) ->
                  before.env(
                      entry.getKey(), context.visible().in(before, true).template(value.text())));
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
      step = YamlSchema.step(step, name, (before, value) -> before.renamedFrom(value.text()));
    }
    return step;
  }
}
