package dev.stepworker.internal.home;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Body;
import dev.stepworker.api.Retry;
import dev.stepworker.api.Step;
import dev.stepworker.internal.expression.Expressions;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.value.Durations;
import dev.stepworker.model.Problem;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.regex.Pattern;

/** Reads the steps of one definition. */
final class StepReader {
  /** Stands in for a name or body that is wrong, so that the other keys are still checked. */
  private static final String STAND_IN = "unnamed";

  private static final Pattern PIPE = Pattern.compile("(?<![|>])\\|(?!\\|)");
  private static final Keys<Retry> RETRY =
      new Keys<Retry>()
          .key("max-attempts", (retry, value) -> retry.maxAttempts(value.integer()))
          .key("delay", (retry, value) -> retry.delay(value.duration()))
          .key("max-delay", (retry, value) -> retry.maxDelay(value.duration()));

  private final Map<String, BiFunction<String, Yaml, Step>> bodies = new LinkedHashMap<>();
  private final Keys<Step> keys;
  private final List<Problem> pipes = new ArrayList<>();

  /** A step's {@code retry} takes the keys that it lacks from {@code inherited}. */
  StepReader(Retry inherited) {
    bodies.put("run", (name, value) -> Step.script(name, value.text()));
    bodies.put("sleep", (name, value) -> Step.sleep(name, checkedSleep(value.text())));
    keys =
        new Keys<Step>()
            .allow(List.of("name"))
            .allow(bodies.keySet())
            .key("long", (step, value) -> value.bool() ? step.asLong() : step)
            .key("if", (step, value) -> step.when(condition(value)))
            .key("while", (step, value) -> step.repeatWhile(condition(value)))
            .key("retry", (step, value) -> step.retry(retry(inherited, value)))
            .key("give-up-after", (step, value) -> step.giveUpAfter(value.duration()))
            .key("timeout", (step, value) -> step.timeout(value.duration()))
            .key("breaker", (step, value) -> step.breaker(value.integer()))
            .key("env", StepReader::env)
            .key("dir", (step, value) -> step.dir(value.template(false)))
            .key("shell", (step, value) -> step.shell(value.text()))
            .key("renamed-from", StepReader::renamedFrom);
  }

  static Retry retry(Retry base, Yaml yaml) {
    if (!yaml.isMap()) {
      throw new BadInputException("write it like {max-attempts: 5, delay: 1m, max-delay: 1h}");
    }
    return RETRY.apply(base, yaml.map());
  }

  static String checkedSleep(String duration) {
    if (Templates.hasExpression(duration)) {
      Templates.check(duration, false);
    } else {
      Durations.parse(duration);
    }
    return duration;
  }

  /** The step as far as it is right; nothing if it has no usable name. */
  Optional<Step> read(Yaml yaml) {
    Map<String, Yaml> entries = yaml.map();
    Optional<String> name =
        Optional.ofNullable(entries.get("name"))
            .flatMap(value -> value.attempt(each -> standIn(each.text()).name()));
    List<String> given = entries.keySet().stream().filter(bodies::containsKey).toList();
    if (keys.knowsAll(entries) && !entries.containsKey("name")) {
      yaml.problemAtKey("this step has no name: add 'name', by which its jobs resume");
    }
    if (keys.knowsAll(entries) && given.isEmpty()) {
      yaml.problemAtKey("this step does nothing: add one of " + String.join(", ", bodies.keySet()));
    }
    Step step = standIn(name.orElse(STAND_IN));
    for (String body : given) {
      Yaml value = requireNonNull(entries.get(body));
      if (body.equals(given.get(0))) {
        step =
            Keys.step(
                step,
                value,
                (named, each) -> requireNonNull(bodies.get(body)).apply(named.name(), each));
      } else {
        value.problemAtKey(
            "a step has one body, and this has '" + given.get(0) + "' too: make it two steps");
      }
    }
    step = keys.apply(step, entries);
    if (step.shell().isEmpty()
        && step.body() instanceof Body.Script script
        && PIPE.matcher(script.text()).find()) {
      pipes.add(
          requireNonNull(entries.get("run"))
              .warning(
                  "a failure inside this pipe would go unnoticed, as there is no bash and sh lacks"
                      + " pipefail: install bash"));
    }
    return name.isPresent() ? Optional.of(step) : Optional.empty();
  }

  /** The warnings that apply if the default shell lacks pipefail. */
  List<Problem> pipes() {
    return pipes;
  }

  private static Step standIn(String name) {
    return Step.script(name, STAND_IN);
  }

  private static String condition(Yaml yaml) {
    Expressions.check(yaml.text(), false);
    return yaml.text();
  }

  private static Step env(Step start, Yaml yaml) {
    Step step = start;
    for (Map.Entry<String, Yaml> entry : yaml.map().entrySet()) {
      step =
          Keys.step(
              step,
              entry.getValue(),
              (before, value) -> before.env(entry.getKey(), value.template(true)));
    }
    return step;
  }

  private static Step renamedFrom(Step start, Yaml yaml) {
    Step step = start;
    for (Yaml name : yaml.oneOrMore()) {
      step = Keys.step(step, name, (before, value) -> before.renamedFrom(value.text()));
    }
    return step;
  }
}
