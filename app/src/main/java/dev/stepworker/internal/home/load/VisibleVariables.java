package dev.stepworker.internal.home.load;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.EventType;
import dev.stepworker.api.Step;
import dev.stepworker.internal.expression.Expressions;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.expression.core.Selection;
import dev.stepworker.internal.expression.core.VariableNames;
import dev.stepworker.internal.value.Durations;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Which variables the expressions in one part of a definition may read. Those that every expression
 * may read are not listed.
 *
 * @param events the types that the event may have, as far as they are known; null if there is no
 *     such variable here
 */
public record VisibleVariables(
    boolean secrets,
    boolean item,
    boolean job,
    @Nullable List<EventType> events,
    VisibleSteps steps) {
  public static final VisibleVariables PLAIN =
      new VisibleVariables(false, false, true, null, VisibleSteps.none((text, warning) -> {}));

  public VisibleVariables with(boolean seesSecrets, boolean inLoop) {
    return new VisibleVariables(seesSecrets, inLoop, job, events, steps);
  }

  /** For the values that a step expands at each call. In a loop they see {@code item}. */
  public VisibleVariables inCall(Step step, boolean seesSecrets) {
    return with(seesSecrets, item || step.source().isPresent());
  }

  /** For what a rule works out when it is matched, before there is a job. */
  public VisibleVariables beforeJob() {
    return new VisibleVariables(secrets, item, false, events, steps);
  }

  public VisibleVariables withEvents(List<EventType> possible) {
    return new VisibleVariables(secrets, item, job, List.copyOf(possible), steps);
  }

  VisibleVariables withSteps(VisibleSteps others) {
    return new VisibleVariables(secrets, item, job, events, others);
  }

  /** Checks a duration, which may hold expressions, and returns it unchanged. */
  public String duration(String text) {
    if (!Templates.hasExpression(text)) {
      Durations.parse(text);
    }
    return template(text);
  }

  /** Checks the expressions in a text, and returns it unchanged. */
  public String template(String text) {
    return check(text, each -> Templates.check(each, secrets), Templates::selections);
  }

  /** Checks a CEL condition, and returns it unchanged. */
  public String condition(String cel) {
    return check(cel, each -> Expressions.check(each, secrets), Expressions::selections);
  }

  private String check(
      String text, Consumer<String> checker, Function<String, List<Selection>> selections) {
    try {
      checker.accept(text);
      // Most texts have neither word, and loading them should not get slower.
      if (text.contains(VariableNames.STEPS) || text.contains("job")) {
        steps.check(text, selections.apply(text));
      }
    } catch (BadInputException e) {
      throw steps.spellingAdvice(text).map(advice -> new BadInputException(advice, e)).orElse(e);
    }
    if (!item) {
      refuse("item", text, checker, "only a loop's with, env, dir, filter, while and do see it");
    }
    if (!job) {
      refuse("job", text, checker, "only the rule's steps have one; an ended job is event.job");
      refuse(
          "data", text, checker, "only the rule's steps see data; the event's fields are in event");
    }
    if (events == null) {
      refuse("event", text, checker, "only a rule, and the if of a wait-for, see it");
    }
    return text;
  }

  private static void refuse(String variable, String text, Consumer<String> checker, String why) {
    if (text.contains(variable)) {
      try {
        // The word may also be a key, part of a string, or a macro's own variable. After renaming
        // it, the text fails to compile only if it really reads the variable.
        checker.accept(text.replace(variable, variable + "_"));
      } catch (BadInputException e) {
        throw new BadInputException("there is no '" + variable + "' here: " + why, e);
      }
    }
  }
}
