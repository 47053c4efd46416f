package dev.stepworker.internal.home.check;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Body;
import dev.stepworker.api.Retry;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.value.Durations;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Points to {@code eager} where a workflow names a wait that is shorter than cron's minute. */
final class ShortWaitCheck {
  private static final Duration MINUTE = Duration.ofMinutes(1);

  private ShortWaitCheck() {}

  /** Warns of the first such wait only, since one key mends them all. */
  static void check(Workflow workflow, Location where) {
    if (workflow.isEager()
        || warns(delayOf(workflow.retry()), where.at("retry"))
        || warnsOfAny("steps", workflow.steps(), where)) {
      return;
    }
    warnsOfAny("finally", workflow.onEnd(), where);
  }

  private static boolean warnsOfAny(String key, List<Step> steps, Location parent) {
    for (int i = 0; i < steps.size(); i++) {
      Step step = steps.get(i);
      Location where = parent.step(key, i, step);
      if (warns(sleepOf(step), where.at("sleep"))
          || warns(step.poll(), where.at("poll"))
          || warns(step.retry().flatMap(ShortWaitCheck::delayOf), where.at("retry"))) {
        return true;
      }
    }
    return false;
  }

  private static boolean warns(Optional<Duration> wait, Location where) {
    boolean isShort = wait.isPresent() && !wait.get().isZero() && wait.get().compareTo(MINUTE) < 0;
    if (isShort) {
      where.warn(
          "under cron, this wait of "
              + Durations.format(wait.orElseThrow())
              + " lasts until the next minute: add 'eager: true' to the workflow, so that the tick"
              + " stays for it");
    }
    return isShort;
  }

  private static Optional<Duration> delayOf(Retry retry) {
    return retry.maxAttempts() > 1 ? Optional.of(retry.delay()) : Optional.empty();
  }

  private static Optional<Duration> sleepOf(Step step) {
    try {
      return step.body() instanceof Body.Sleep sleep
          ? Optional.of(Durations.parse(sleep.duration()))
          : Optional.empty();
    } catch (BadInputException e) {
      // An expression's value is not known yet, and a wrong duration has its own error.
      return Optional.empty();
    }
  }
}
