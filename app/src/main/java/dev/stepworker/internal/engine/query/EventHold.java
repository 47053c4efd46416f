package dev.stepworker.internal.engine.query;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Body;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.wait.WaitCondition;
import dev.stepworker.internal.reason.Hold;
import dev.stepworker.internal.reason.Remedy;
import dev.stepworker.internal.reason.Waiting;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Times;
import java.time.Instant;
import java.util.Optional;

/** Finds which event a job waits for, and an event that would end its wait. */
final class EventHold {
  private EventHold() {}

  static Hold of(
      EngineContext context,
      DefinitionResolver definitionResolver,
      JobRow job,
      WaitExplainer.Detail detail) {
    String condition = null;
    Optional<Remedy.Emit> emit = Optional.empty();
    try {
      Workflow workflow = definitionResolver.workflow(job.workflow());
      Step step = workflow.step(requireNonNull(job.position().step())).orElse(null);
      if (step != null && step.body() instanceof Body.WaitFor wanted) {
        condition = wanted.condition();
        // A suggestion is tested against the condition, which costs too much for a list.
        if (detail == WaitExplainer.Detail.FULL) {
          emit =
              EmitSuggestion.of(
                  definitionResolver.definitions().rules().event(wanted.event()),
                  new WaitCondition(
                      definitionResolver.definitions(),
                      workflow,
                      step,
                      job,
                      Json.parseObject(job.data())),
                  context.settings(),
                  context.now());
        }
      }
    } catch (BadInputException e) {
      // A broken definition or unreadable data is a hold of its own.
    }
    Instant failsAt = job.dueAt().equals(Times.LATEST) ? null : job.dueAt();
    return new Waiting.AwaitsEvent(requireNonNullElse(job.reason(), ""), condition, failsAt, emit);
  }
}
