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
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.value.Times;
import dev.stepworker.model.Cause;
import java.util.Optional;

/** Says which event a job waits for. */
final class EventCause {
  private EventCause() {}

  /**
   * @param withCommand false for lists, as finding the command tests the condition
   */
  static Cause of(
      EngineContext context,
      DefinitionResolver definitionResolver,
      JobRow job,
      boolean withCommand) {
    String text = requireNonNullElse(job.reason(), "");
    Optional<EmitSuggestion> suggestion = Optional.empty();
    try {
      Workflow workflow = definitionResolver.workflow(job.workflow());
      Step step = workflow.step(requireNonNull(job.position().step())).orElse(null);
      if (step != null && step.body() instanceof Body.WaitFor wanted) {
        text +=
            wanted.condition() == null
                ? ""
                : " with " + Texts.line(wanted.condition().strip(), 300);
        if (withCommand) {
          suggestion =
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
      // A broken definition or unreadable data is a cause of its own.
    }
    if (!job.dueAt().equals(Times.LATEST)) {
      text += ", and fails at " + context.describe(job.dueAt());
    }
    if (suggestion.isPresent() && !suggestion.get().examples().isEmpty()) {
      text +=
          "; the event also needs a value of your choice for "
              + String.join(", ", suggestion.get().examples());
    }
    return new Cause(
        job.id(), "event", text, null, suggestion.map(EmitSuggestion::command).orElse(null));
  }
}
