package dev.stepworker.internal.engine;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.store.Lane;
import dev.stepworker.internal.store.Standing;
import dev.stepworker.internal.value.Texts;
import java.util.Optional;

/** Decides whether the jobs of a lane may have a turn. The claim and the explanations both ask. */
final class Gate {
  /** The answer for one lane. */
  sealed interface Answer {}

  /** They may, at this step. */
  record Open(Workflow workflow, Step step) implements Answer {}

  /** They may not, until someone fixes the definition. */
  record Stranded(String reason) implements Answer {}

  private final Definitions definitions;

  Gate(Definitions definitions) {
    this.definitions = definitions;
  }

  Answer ask(Lane lane) {
    Workflow workflow;
    try {
      workflow = definitions.workflow(lane.workflow());
    } catch (BadInputException e) {
      return new Stranded(Texts.cause(e));
    }
    Optional<Step> step =
        lane.standing() == Standing.NEW
            ? Optional.of(workflow.steps().get(0))
            : workflow.step(lane.step());
    if (step.isEmpty()) {
      return new Stranded(
          "workflow '"
              + workflow.name()
              + "' has no step '"
              + lane.step()
              + "' any more: bring it back, give its successor 'renamed-from: "
              + lane.step()
              + "', or restart the job");
    }
    return new Open(workflow, step.get());
  }
}
