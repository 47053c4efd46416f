package dev.stepworker.internal.home.check;

import dev.stepworker.api.Body;
import dev.stepworker.api.OnError;
import dev.stepworker.api.Step;
import dev.stepworker.internal.home.load.StandIn;
import dev.stepworker.internal.value.AllSteps;
import dev.stepworker.internal.value.Durations;
import java.util.HashSet;
import java.util.Set;

/** Checks that the steps of one loop's {@code do} can run together as one call. */
public final class InnerStepCheck {
  private static final Step USUAL = Step.script(StandIn.NAME, StandIn.NAME);

  private final Step loop;
  private final Set<String> names = new HashSet<>();

  InnerStepCheck(Step loop) {
    this.loop = loop;
  }

  public static String belongsToLoop(String key) {
    return key + " cannot stand inside 'do', whose steps are one call: move it to the loop";
  }

  void check(Step step, Location where) {
    if (!names.add(step.name())) {
      where.at("name").error("'do' has two steps named '" + step.name() + "': rename one");
    }
    if (step.isLong()) {
      where
          .at(keyThatMakesItLong(step))
          .error(
              "a step inside 'do' cannot be long: remove this, or move the steps into a workflow"
                  + " that the loop starts with 'workflow'");
      return;
    }
    refuseIf(step.retry().isPresent(), "retry", where);
    refuseIf(step.undo().isPresent(), "undo", where);
    refuseIf(step.rate().isPresent(), "rate", where);
    refuseIf(step.giveUpAfter().isPresent(), "give-up-after", where);
    refuseIf(step.onError() != OnError.STOP, "on-error", where);
    refuseIf(step.breaker() != USUAL.breaker(), "breaker", where);
    warn(step, where);
  }

  private void warn(Step step, Location where) {
    StepWarnings.check(AllSteps.withShellOf(loop, step), where);
    if (!step.renamedFrom().isEmpty()) {
      where
          .at("renamed-from")
          .warn(StepWarnings.noEffect("renamed-from", "no job stands inside 'do': remove it"));
    }
    if (!step.timeout().equals(USUAL.timeout())
        && step.hasTimeout()
        && step.timeout().compareTo(loop.timeout()) > 0) {
      where
          .at("timeout")
          .warn(
              "the loop ends an item after "
                  + Durations.format(loop.timeout())
                  + ", before this timeout: raise the loop's too");
    }
  }

  private static void refuseIf(boolean given, String key, Location where) {
    if (given) {
      where.at(key).error(belongsToLoop(key));
    }
  }

  private static String keyThatMakesItLong(Step step) {
    if (step.source().isPresent()) {
      return "for-each";
    } else if (step.repeatWhile().isPresent()) {
      return "while";
    } else if (step.body() instanceof Body.Sleep) {
      return "sleep";
    } else if (step.body() instanceof Body.Child) {
      return "workflow";
    } else if (step.body() instanceof Body.WaitFor) {
      return "wait-for";
    }
    return step.body() instanceof Body.Approve ? "approve" : "long";
  }
}
