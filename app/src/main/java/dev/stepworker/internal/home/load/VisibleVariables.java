package dev.stepworker.internal.home.load;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.EventType;
import dev.stepworker.api.Step;
import dev.stepworker.internal.expression.Expressions;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.value.Durations;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What the expressions at one place of a definition may read, beyond what all may.
 *
 * @param events those that the event may be, as far as is known; null if there is none here
 */
public record VisibleVariables(
    boolean secrets, boolean item, boolean job, @Nullable List<EventType> events) {
  public static final VisibleVariables PLAIN = new VisibleVariables(false, false, true, null);

  public VisibleVariables with(boolean seesSecrets, boolean inLoop) {
    return new VisibleVariables(seesSecrets, inLoop, job, events);
  }

  /** For the values that a step expands anew at each call. */
  public VisibleVariables in(Step step, boolean seesSecrets) {
    return with(seesSecrets, step.source().isPresent());
  }

  /** For what a rule works out when it is matched, before there is a job. */
  public VisibleVariables matching() {
    return new VisibleVariables(secrets, item, false, events);
  }

  public VisibleVariables seeing(List<EventType> possible) {
    return new VisibleVariables(secrets, item, job, List.copyOf(possible));
  }

  /** Gives back a duration, or text whose expressions make one; or refuses it. */
  public String duration(String text) {
    if (!Templates.hasExpression(text)) {
      Durations.parse(text);
    }
    return template(text);
  }

  /** Gives the text back, or refuses it. */
  public String template(String text) {
    return check(text, each -> Templates.check(each, secrets));
  }

  /** Gives the condition back, or refuses it. */
  public String condition(String cel) {
    return check(cel, each -> Expressions.check(each, secrets));
  }

  /** Checks each text in a plain value. */
  public void templates(@Nullable Object plain) {
    if (plain instanceof String text) {
      template(text);
    } else if (plain instanceof Map<?, ?> map) {
      map.values().forEach(this::templates);
    } else if (plain instanceof List<?> list) {
      list.forEach(this::templates);
    }
  }

  private String check(String text, Consumer<String> checker) {
    checker.accept(text);
    if (!item) {
      refuse("item", text, checker, "only a loop's with, env, dir and while see it");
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
        // Under an undeclared name the variable fails, but a key or a macro's own one does not.
        checker.accept(text.replace(variable, variable + "_"));
      } catch (BadInputException e) {
        throw new BadInputException("there is no '" + variable + "' here: " + why, e);
      }
    }
  }
}
