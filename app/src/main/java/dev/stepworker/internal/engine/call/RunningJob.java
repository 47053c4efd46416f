package dev.stepworker.internal.engine.call;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.When;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.engine.claim.Claimer;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.core.EventPayload;
import dev.stepworker.internal.store.job.JobRow;
import java.util.Optional;

/**
 * What stays the same about a job throughout its turn.
 *
 * @param row the job as it was claimed
 * @param event the event that fired the job's rule
 * @param premise the condition that held, if the job runs a rule's {@code then}
 */
public record RunningJob(
    JobRow row,
    Workflow workflow,
    Definitions definitions,
    Optional<EventPayload> event,
    Optional<When> premise) {

  /** Throws {@link BadInputException} if the stored event is damaged. */
  public static RunningJob of(Claimer.Claim claim, DefinitionResolver resolver) {
    JobRow row = claim.job();
    return new RunningJob(
        row,
        claim.workflow(),
        resolver.definitions(),
        Optional.ofNullable(row.event()).map(EventPayload::read),
        row.event() == null ? Optional.empty() : resolver.premise(row.workflow()));
  }

  long id() {
    return row.id();
  }
}
