package dev.stepworker.internal.home.check;

import dev.stepworker.api.Body;
import dev.stepworker.api.EventType;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.Guard;
import dev.stepworker.api.OnError;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.internal.config.Secrets;
import dev.stepworker.internal.expression.Expressions;
import dev.stepworker.internal.expression.SecretNames;
import dev.stepworker.internal.expression.core.Equality;
import dev.stepworker.internal.home.load.StandIn;
import dev.stepworker.internal.steps.UndoSettings;
import dev.stepworker.internal.value.AllSteps;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Warns of what is doubtful about a step, but does not keep it from running. */
public final class StepWarnings {
  private static final String PIPE =
      "a failure inside this pipe would go unnoticed, as there is no bash and sh lacks pipefail:"
          + " install bash";

  private static final String ITEMS_NOT_RETRIED =
      "with 'on-error: continue' an item gets one attempt, whatever 'retry' says: add"
          + " 'retry-items: true' to retry each item";
  private static final Pattern PIPE_SIGN = Pattern.compile("(?<![|>])\\|(?!\\|)");
  private static final Set<String> ACTIONS_WITH_ENV = Set.of("sql", "http", "mail");

  private StepWarnings() {}

  /** Warns of a pipe whose failure could be missed, and of options that have no effect. */
  static void check(Step step, Location where) {
    if (needsPipefail(step)) {
      where.at("run").warnOfPipe(PIPE);
    }
    if (step.source().isPresent()
        && step.onError() == OnError.CONTINUE
        && step.retry().filter(retry -> retry.maxAttempts() > 1).isPresent()
        && !step.retryItems()
        && !(step.body() instanceof Body.Child)) {
      where.at("retry").warn(ITEMS_NOT_RETRIED);
    }
    unusedOptions(step).forEach((key, message) -> where.at(key).warn(message));
  }

  /** Warns of what means less in an undo or a {@code finally} step than elsewhere. */
  static void checkCleanup(Step step, Location where) {
    if (step.body() instanceof Body.Uses uses && uses.action().equals("abort")) {
      where
          .at("uses")
          .warn("'abort' only fails this clean-up step, as the job's end is settled by then");
    }
  }

  /** For a step that has an undo. */
  static void checkUndo(Step step, Location where) {
    Step undo = step.undo().orElseThrow();
    if (undo.body() instanceof Body.Script && UndoSettings.losesDir(step)) {
      where.warn(
          "the undo runs once, without an item, so not in its loop's 'dir': give it a 'dir' of its"
              + " own");
    }
    if (!undo.renamedFrom().isEmpty()) {
      where.warn(noEffect("renamed-from", "an undo is found by its step: remove it"));
    }
  }

  private static boolean needsPipefail(Step step) {
    return step.shell().isEmpty()
        && step.body() instanceof Body.Script script
        && PIPE_SIGN.matcher(script.text()).find();
  }

  /** A warning for each option that the step makes no use of, by the option's key in YAML. */
  private static Map<String, String> unusedOptions(Step step) {
    Step usual = Step.script(StandIn.NAME, StandIn.NAME).asLong();
    Map<String, String> found = new LinkedHashMap<>();
    Source source = step.source().orElse(null);
    List<Body> bodies =
        Stream.of(List.of(step), AllSteps.inside(step), step.undo().stream().toList())
            .flatMap(List::stream)
            .map(Step::body)
            .toList();
    boolean runsScript =
        bodies.stream().anyMatch(Body.Script.class::isInstance) || source instanceof Source.Command;
    if (step.shell().isPresent() && !runsScript) {
      add(found, "shell", "the step runs no script: remove it");
    }
    boolean usesEnv =
        runsScript
            || source instanceof Source.Query
            || bodies.stream().anyMatch(StepWarnings::isActionWithEnv);
    if (!step.env().isEmpty() && !usesEnv) {
      add(found, "env", "the step runs no script: remove it");
    }
    boolean sleeps = step.body() instanceof Body.Sleep;
    boolean asks = step.body() instanceof Body.Approve;
    boolean waits = sleeps || asks || step.body() instanceof Body.WaitFor;
    boolean makesCalls = !waits || step.when().orElse(null) instanceof Guard.Code;
    if (step.dir().isPresent() && !makesCalls) {
      add(found, "dir", "the step only waits: remove it");
    }
    if (waits && step.breaker() != usual.breaker()) {
      add(found, "breaker", "the step never repeats: remove it");
    }
    if (sleeps && !makesCalls && !step.timeout().equals(usual.timeout())) {
      add(found, "timeout", "a sleep always takes its whole time: remove it");
    }
    if (asks && !makesCalls && step.retry().isPresent()) {
      add(found, "retry", "a rejection or a timeout is never retried: remove it");
    }
    if (sleeps && step.giveUpAfter().isPresent()) {
      add(found, "give-up-after", "a sleep always takes its whole time: remove it");
    }
    if (step.poll().isPresent()
        && !(source instanceof Source.Command)
        && step.body() instanceof Body.Uses uses
        && ACTIONS_WITH_ENV.contains(uses.action())) {
      add(
          found,
          "poll",
          "'" + uses.action() + "' never says \"not yet\": use 'retry' to ask again");
    }
    if (step.body() instanceof Body.Child) {
      addUnusedByChildren(step, usual, found);
    }
    boolean limitsFailures = step.maxFailed().isPresent() || step.maxFailedPercent().isPresent();
    if (limitsFailures && step.onError() == OnError.STOP) {
      add(found, "max-failed", "the loop stops at its first failed item: let it continue");
    }
    return found;
  }

  /** The step calls nothing itself, except to read a loop's source or to test Java conditions. */
  private static void addUnusedByChildren(Step step, Step usual, Map<String, String> found) {
    String notRetried = "a failed child is not retried: give its own workflow a 'retry'";
    if (step.breaker() != usual.breaker()) {
      add(found, "breaker", "the step never repeats: remove it");
    }
    if (step.batch() != usual.batch()) {
      add(found, "batch", "children are stored as they start and end: remove it");
    }
    if (step.retryItems()) {
      add(found, "retry-items", notRetried);
    }
    Source source = step.source().orElse(null);
    if (step.poll().isPresent() && !(source instanceof Source.Command)) {
      add(found, "poll", "the child's end wakes this job: remove it");
    }
    boolean callsCode =
        Stream.of(step.when(), step.filter(), step.repeatWhile())
            .anyMatch(guard -> guard.orElse(null) instanceof Guard.Code);
    boolean readsSource =
        source != null && !(source instanceof Source.Elements || source instanceof Source.Range);
    if (callsCode || readsSource || step.cleanup().isPresent()) {
      return;
    }
    if (step.retry().isPresent()) {
      add(found, "retry", notRetried);
    }
    if (step.hasTimeout() && !step.timeout().equals(usual.timeout())) {
      add(found, "timeout", "waiting for a child is not a call: limit it with 'give-up-after'");
    }
  }

  private static boolean isActionWithEnv(Body body) {
    return body instanceof Body.Uses uses && ACTIONS_WITH_ENV.contains(uses.action());
  }

  /** Warns of each secret that the plain value reads and the home lacks. */
  static void missingSecrets(Object plain, Location where, Secrets secrets) {
    for (String name : SecretNames.in(plain)) {
      if (!secrets.values().containsKey(name)) {
        where.warn(secrets.lack(name));
      }
    }
  }

  /** Warnings for a wait that compares text with a number, going by the declared types. */
  static List<String> neverEqual(String condition, EventType event, List<Field> inputs) {
    List<String> found = new ArrayList<>();
    for (Equality equality : Expressions.equalities(condition)) {
      for (Field field : event.fields()) {
        for (Field input : inputs) {
          if (equality.isCopy()
              && equality.eventPath().equals(List.of(field.name()))
              && equality.dataNames().contains(input.name())
              && (isTextAndNumber(field, input) || isTextAndNumber(input, field))) {
            found.add(
                "event."
                    + field.name()
                    + " is declared as "
                    + field.type()
                    + " and the input '"
                    + input.name()
                    + "' as "
                    + input.type()
                    + ", so they are never equal: declare both with one type,"
                    + " or convert the number with string()");
          }
        }
      }
    }
    return found;
  }

  private static boolean isTextAndNumber(Field text, Field number) {
    return text.type().equals(FieldType.STRING)
        && (number.type().equals(FieldType.INT) || number.type().equals(FieldType.NUMBER));
  }

  public static String noEffect(String key, String reason) {
    return "'" + key + "' has no effect, as " + reason;
  }

  private static void add(Map<String, String> found, String key, String reason) {
    found.put(key, noEffect(key, reason));
  }
}
