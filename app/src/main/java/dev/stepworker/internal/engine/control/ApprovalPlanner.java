package dev.stepworker.internal.engine.control;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Body;
import dev.stepworker.api.Field;
import dev.stepworker.api.Step;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.position.StepCursor;
import dev.stepworker.internal.reason.ApprovalRefusal;
import dev.stepworker.internal.reason.Refusal;
import dev.stepworker.internal.rules.References;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.job.ApprovalRow;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.value.Fields;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.Control;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Plans a person's decision on an approval. It only stores the answer and wakes the job, whose next
 * turn acts on it. The job's row is locked meanwhile, so the first decision is the only one.
 */
final class ApprovalPlanner {
  private final EngineContext context;
  private final Tx tx;
  private final JobRow job;
  private final Instant now;

  ApprovalPlanner(EngineContext context, Tx tx, JobRow job) {
    this.context = context;
    this.tx = tx;
    this.job = job;
    now = context.now();
  }

  PlannedChange approve(Control.Approve approve) {
    String by = person(context, approve.by());
    return decide(
        approve.step(), step -> new ApprovalRow.Answer(true, by, now, null, fields(step, approve)));
  }

  PlannedChange reject(Control.Reject reject) {
    String by = person(context, reject.by());
    String given = reject.reason();
    String reason = given == null || given.isBlank() ? null : context.storable(given);
    return decide(reject.step(), step -> new ApprovalRow.Answer(false, by, now, reason, Map.of()));
  }

  /** The name of whoever decides or corrects, fit to store. */
  static String person(EngineContext context, String by) {
    if (by.isBlank()) {
      throw new BadInputException("'by' is empty: give the name of the person who does this");
    }
    return context.storableLine(by);
  }

  private PlannedChange decide(
      @Nullable String meant, Function<Step, ApprovalRow.Answer> answerAt) {
    ApprovalRow question =
        job.state().isUnfinished() && StepCursor.Approval.isAsked(job.position())
            ? tx.approvals()
                .find(job.id(), job.position().visit())
                .filter(row -> row.isOpen(now))
                .orElse(null)
            : null;
    if (question == null || (meant != null && !meant.equals(question.step()))) {
      return new PlannedChange.Refused(whyNot(question, meant));
    }
    Step step =
        new DefinitionResolver(context, context.definitions())
            .workflow(job.workflow())
            .step(question.step())
            .filter(found -> found.body() instanceof Body.Approve)
            .orElse(null);
    if (step == null) {
      return new PlannedChange.Refused(
          new ApprovalRefusal.NoLongerAnApproval(job.id(), question.step()));
    }
    ApprovalRow.Answer answer = answerAt.apply(step);
    // An answer that does not fit into the data would stand, and fail the job at every resume.
    Map<String, @Nullable Object> data = new LinkedHashMap<>(Json.parseObject(job.data()));
    step.saveAs().ifPresent(name -> data.put(name, answer.toData()));
    Json.writeData(Json.object(Json.plain(data)));
    return new PlannedChange.Write(
        () -> {
          tx.approvals().answer(question, answer);
          tx.waits().makeReady(List.of(job.id()), now);
        });
  }

  private Refusal whyNot(@Nullable ApprovalRow open, @Nullable String meant) {
    ApprovalRow last =
        tx.approvals().of(job.id()).stream()
            .filter(row -> meant == null || meant.equals(row.step()))
            .filter(row -> !row.isOpen(now))
            .findFirst()
            .orElse(null);
    if (last == null) {
      return open == null
          ? new ApprovalRefusal.NotAsked(job.state())
          : new ApprovalRefusal.OtherStep(open.step(), requireNonNull(meant));
    }
    if (job.state().isUnfinished()
        && last.visit() == job.position().visit()
        && StepCursor.Approval.DECLINED.toText().equals(job.position().cursor())) {
      return new ApprovalRefusal.NotAskedAgainYet(last.step());
    }
    ApprovalRow.Answer answer = last.answer();
    return answer == null || answer.by() == null
        ? new ApprovalRefusal.TimedOut(last.step(), requireNonNull(last.deadline()))
        : new ApprovalRefusal.AlreadyDecided(
            last.step(), answer.approved(), answer.by(), answer.at());
  }

  private Map<String, @Nullable Object> fields(Step step, Control.Approve approve) {
    List<Field> fields = ((Body.Approve) step.body()).fields();
    Map<String, @Nullable Object> bound =
        Fields.bind(
            fields,
            References.store(context.definitions(), fields, approve.values()),
            approve.texts(),
            context.directory(),
            context.settings().zone());
    if (fields.isEmpty() && !bound.isEmpty()) {
      throw new BadInputException(
          "the approval "
              + step.name()
              + " has no fields: leave out "
              + Texts.quote(bound.keySet().iterator().next()));
    }
    return bound;
  }
}
