package dev.stepworker.internal.engine.loop;

import dev.stepworker.api.Step;
import dev.stepworker.internal.engine.position.LoopCursor;
import dev.stepworker.internal.value.Texts;
import java.math.BigDecimal;

/**
 * A loop's {@code max-failed}, as a number of items or as a share of those that are not skipped.
 */
final class FailureLimit {
  private FailureLimit() {}

  /**
   * A share can be passed before the end only if the total is known. Later skips cannot undo that.
   */
  static boolean isPassed(Step step, LoopCursor cursor) {
    Long total = cursor.total();
    return cursor.failed() > step.maxFailed().orElse(Integer.MAX_VALUE)
        || (total != null && isOverShare(step, cursor.failed(), total - cursor.skipped()));
  }

  static boolean isPassedAtEnd(Step step, LoopCursor cursor) {
    return isOverShare(step, cursor.failed(), cursor.done() + cursor.failed());
  }

  static String describe(LoopCursor cursor) {
    return Texts.count(cursor.failed(), "item") + " failed, more than max-failed allows";
  }

  private static boolean isOverShare(Step step, long failed, long items) {
    return step.maxFailedPercent()
        .map(percent -> BigDecimal.valueOf(percent).multiply(BigDecimal.valueOf(items)))
        .filter(allowed -> BigDecimal.valueOf(100 * failed).compareTo(allowed) > 0)
        .isPresent();
  }
}
