package dev.stepworker.internal.engine.query;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Body;
import dev.stepworker.api.Field;
import dev.stepworker.api.Step;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.position.StepCursor;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.job.ApprovalRow;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.model.ApprovalView;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** Finds the approval that a job waits for. */
final class OpenApprovals {
  private OpenApprovals() {}

  /** Empty once a person has decided or the time has run out, even before the job's next turn. */
  static Optional<ApprovalView> of(
      Tx tx, DefinitionResolver definitionResolver, JobRow job, Supplier<Instant> now) {
    if (!job.state().isUnfinished() || !StepCursor.Approval.isAsked(job.position())) {
      return Optional.empty();
    }
    return tx.approvals()
        .find(job.id(), job.position().visit())
        .filter(row -> row.isOpen(now.get()))
        .map(
            row ->
                new ApprovalView(
                    row.step(),
                    row.prompt(),
                    fields(definitionResolver, job, row),
                    row.askedAt(),
                    row.deadline()));
  }

  private static List<Field> fields(
      DefinitionResolver definitionResolver, JobRow job, ApprovalRow row) {
    try {
      Body body =
          definitionResolver.workflow(job.workflow()).step(row.step()).map(Step::body).orElse(null);
      return body instanceof Body.Approve approval ? approval.fields() : List.of();
    } catch (BadInputException e) {
      // A broken definition is a hold of its own.
      return List.of();
    }
  }
}
