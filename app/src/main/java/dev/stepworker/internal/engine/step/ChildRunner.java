package dev.stepworker.internal.engine.step;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Step;
import dev.stepworker.internal.engine.child.ChildResults;
import dev.stepworker.internal.engine.child.ChildStarter;
import dev.stepworker.internal.engine.decision.DescendantWait;
import dev.stepworker.internal.engine.decision.StepResult;
import dev.stepworker.internal.engine.loop.LoopParts;
import dev.stepworker.internal.engine.position.StepCursor;
import dev.stepworker.internal.value.Times;
import java.util.List;

/**
 * Runs a {@code workflow} step that is no loop. One turn starts the child, and a later one takes
 * its result.
 */
record ChildRunner(Step step, LoopParts parts, DescendantWait descendants) implements StepRunner {
  private static final String WAITS = "waits for its child job";

  @Override
  public StepResult run() throws Exception {
    String slot =
        parts.buffer().cursor(StepCursor.Child.class).map(StepCursor.Child::slot).orElse(null);
    if (slot != null) {
      ChildResults.Result result = parts.childResults().read(step, List.of(slot)).apply(slot);
      if (result instanceof ChildResults.Done done) {
        return take(done);
      } else if (result instanceof ChildResults.Failed failed) {
        return parts.retries().hasGivenUp(step)
            ? parts.retries().giveUp(step, failed.error())
            : parts.retries().failStep(step, failed.error());
      } else if (parts.retries().hasGivenUp(step) && !parts.retries().isOutOfTime()) {
        // The job may go on after this step, so the step lasts until its child has cleaned up.
        descendants.stopAwaitedChild();
        return parts.childResults().waitUntil(Times.LATEST, List.of(slot), WAITS + " to stop");
      }
    }
    if (parts.policy().beforeCall(step, false) instanceof StepResult stop) {
      return stop;
    }
    return slot == null ? start() : parts.childResults().waitFor(step, List.of(slot), WAITS);
  }

  private StepResult start() throws Exception {
    if (parts.rate().takeCall(step) instanceof StepResult stop) {
      return stop;
    }
    ChildStarter starter = parts.childStarter();
    try {
      starter.start(List.of(starter.prepare(step, null)));
    } catch (BadInputException e) {
      return parts.retries().failStep(step, parts.errors().describe(e));
    }
    String slot = starter.slot(step, null);
    parts.buffer().moveTo(new StepCursor.Child(slot));
    return parts.childResults().waitFor(step, List.of(slot), WAITS);
  }

  private StepResult take(ChildResults.Done child) {
    try {
      step.saveAs().ifPresent(name -> parts.childResults().saveAs(name, child));
      return StepResult.DONE;
    } catch (BadInputException e) {
      return parts.retries().failStep(step, parts.errors().describe(e));
    }
  }
}
