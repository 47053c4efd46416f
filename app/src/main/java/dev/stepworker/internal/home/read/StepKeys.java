package dev.stepworker.internal.home.read;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Body;
import dev.stepworker.api.OnError;
import dev.stepworker.api.Retry;
import dev.stepworker.api.Step;
import dev.stepworker.internal.actions.http.HttpAction;
import dev.stepworker.internal.home.check.StepWarnings;
import dev.stepworker.internal.home.load.ProblemCollector;
import dev.stepworker.internal.home.yaml.YamlNode;
import dev.stepworker.internal.home.yaml.YamlSchema;
import dev.stepworker.internal.value.Durations;
import dev.stepworker.internal.value.Names;
import dev.stepworker.internal.value.Texts;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The keys that a step may have beside its name and body, and how each value is read. */
final class StepKeys {
  private static final YamlSchema<Retry> RETRY =
      new YamlSchema<Retry>()
          .key("max-attempts", (retry, value) -> retry.maxAttempts(value.integer()))
          .key("delay", (retry, value) -> retry.delay(value.duration()))
          .key("max-delay", (retry, value) -> retry.maxDelay(value.duration()));

  private StepKeys() {}

  /**
   * Keys apply in this order, whatever their order in the file.
   *
   * @param bodies the keys that are allowed here, but read by the {@link StepReader}
   * @param undo reads a step's undo, which is itself a step
   */
  static YamlSchema<Step> schema(
      List<String> bodies,
      Retry inherited,
      BiFunction<Step, YamlNode, Step> undo,
      ProblemCollector report) {
    return new YamlSchema<Step>()
        .allow(List.of("name"))
        .allow(bodies)
        .key("with", StepKeys::with)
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
                step.onError(value.attempt(StepKeys::onError).orElse(OnError.CONTINUE)))
        .key("max-failed", LoopReader::maxFailed)
        .key("retry-items", (step, value) -> step.retryItems(value.bool()))
        .key("exit-codes", ExitCodesReader::read)
        .key("if", (step, value) -> step.when(value.text()))
        .key("while", (step, value) -> step.repeatWhile(value.text()))
        .key("long", (step, value) -> asLong(step, value, report))
        .key("retry", (step, value) -> step.retry(retry(inherited, value)))
        .key("give-up-after", (step, value) -> step.giveUpAfter(value.duration()))
        .key("timeout", StepKeys::timeout)
        .key("poll", (step, value) -> step.poll(value.duration()))
        .key("rate", StepKeys::rate)
        .key("breaker", (step, value) -> step.breaker(value.integer()))
        .key("env", StepKeys::env)
        .key("dir", (step, value) -> step.dir(value.text()))
        .key("shell", (step, value) -> step.shell(value.text()))
        .key("renamed-from", StepKeys::renamedFrom)
        .key("undo", undo);
  }

  static Retry retry(Retry base, YamlNode yaml) {
    if (!yaml.isMap()) {
      throw new BadInputException("write it like {max-attempts: 5, delay: 1m, max-delay: 1h}");
    }
    return RETRY.apply(base, yaml.map());
  }

  /** Only YAML can say {@code long: false}, so the validator never sees it. */
  private static Step asLong(Step step, YamlNode yaml, ProblemCollector report) {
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
