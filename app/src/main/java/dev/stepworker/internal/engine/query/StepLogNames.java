package dev.stepworker.internal.engine.query;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.value.Names;
import dev.stepworker.internal.value.Texts;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Finds the names under which a step has written to a job's log. */
final class StepLogNames {
  private StepLogNames() {}

  /** Refuses a name that neither the job's workflow nor its log has. */
  static Set<String> of(EngineContext context, Tx tx, JobRow job, String name) {
    Set<String> known = new LinkedHashSet<>();
    for (Step step : stepsOf(context, job)) {
      if (step.name().equals(name) || step.renamedFrom().contains(name)) {
        Set<String> names = new HashSet<>(step.renamedFrom());
        names.add(step.name());
        return names;
      }
      known.add(step.name());
    }
    known.addAll(tx.logs().steps(job.id()));
    if (known.contains(name)) {
      return Set.of(name);
    }
    String hint = Names.didYouMean(name, known);
    throw new BadInputException(
        "job "
            + job.id()
            + " has no step "
            + Texts.quote(name)
            + (hint.isEmpty() && !known.isEmpty() ? ": it has " + String.join(", ", known) : hint));
  }

  /** With those of the clean-up. Empty if the workflow is missing or broken. */
  private static List<Step> stepsOf(EngineContext context, JobRow job) {
    Workflow workflow;
    try {
      workflow = new DefinitionResolver(context, context.definitions()).workflow(job.workflow());
    } catch (BadInputException e) {
      return List.of();
    }
    List<Step> steps = new ArrayList<>(workflow.steps());
    workflow.steps().forEach(step -> step.undo().ifPresent(steps::add));
    steps.addAll(workflow.onEnd());
    return steps;
  }
}
