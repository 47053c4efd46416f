package dev.stepworker.internal.engine.step;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.Body;
import dev.stepworker.api.Step;
import dev.stepworker.internal.config.WorkerEvents;
import dev.stepworker.internal.engine.alert.MessageJobs;
import dev.stepworker.internal.engine.call.CallRunner;
import dev.stepworker.internal.engine.call.CallServices;
import dev.stepworker.internal.engine.checkpoint.CheckpointBuffer;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.decision.RetryPolicy;
import dev.stepworker.internal.engine.decision.StepResult;
import dev.stepworker.internal.engine.decision.TurnEnd;
import dev.stepworker.internal.engine.position.GiveUpTime;
import dev.stepworker.internal.engine.position.StepCursor;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.job.ApprovalRow;
import dev.stepworker.internal.store.job.Position;
import dev.stepworker.internal.store.job.WaitReason;
import dev.stepworker.internal.value.Durations;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.value.Times;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Runs an {@code approve} step. One turn asks the question, and a later one finds the answer that a
 * person has stored, or stores the timeout as the answer.
 */
final class ApprovalRunner implements StepRunner {
  private final Step step;
  private final Body.Approve approval;
  private final CallServices services;
  private final EngineContext context;
  private final CheckpointBuffer buffer;
  private final CallRunner calls;
  private final RetryPolicy retries;

  ApprovalRunner(
      Step step,
      Body.Approve approval,
      CallServices services,
      CheckpointBuffer buffer,
      CallRunner calls,
      RetryPolicy retries) {
    this.step = step;
    this.approval = approval;
    this.services = services;
    this.buffer = buffer;
    this.calls = calls;
    this.retries = retries;
    context = services.context();
  }

  @Override
  public StepResult run() throws Exception {
    ApprovalRow asked = StepCursor.Approval.isAsked(buffer.position()) ? read().orElse(null) : null;
    if (asked == null) {
      return ask();
    }
    ApprovalRow question =
        asked.answer() != null || asked.isOpen(context.now()) ? asked : timeOut(asked);
    return question.answer() == null ? waitAgain(question) : take(question.answer());
  }

  private Optional<ApprovalRow> read() {
    return services
        .database()
        .read(tx -> tx.approvals().find(buffer.jobId(), buffer.position().visit()));
  }

  private TurnEnd ask() throws Exception {
    String prompt =
        calls.evaluate(step, null, call -> Templates.text(approval.prompt(), call.scope())).value();
    Instant now = context.now();
    Position at = buffer.position().begun(now);
    Instant end =
        GiveUpTime.cap(
            step, at, approval.timeout() == null ? Times.LATEST : now.plus(approval.timeout()));
    ApprovalRow question =
        new ApprovalRow(
            buffer.jobId(),
            at.visit(),
            step.name(),
            context.storable(prompt).strip(),
            now,
            end.isBefore(Times.LATEST) ? end : null,
            null);
    // Asked outside the transaction, since it may have to load the plugins.
    boolean announces =
        WorkerEvents.isIn(services.job().definitions().rules(), WorkerEvents.JOB_WAITING);
    buffer.add(
        tx -> {
          tx.approvals().ask(question);
          if (announces) {
            announce(tx, question);
          }
        });
    buffer.moveTo(at);
    buffer.moveTo(StepCursor.Approval.ASKED);
    note("waits for approval: " + Texts.line(question.prompt(), 300));
    return waits(question);
  }

  private void announce(Tx tx, ApprovalRow question) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("prompt", question.prompt());
    if (question.deadline() != null) {
      fields.put("deadline", Times.utc(question.deadline()));
    }
    new MessageJobs(context)
        .emit(tx, WorkerEvents.JOB_WAITING.name(), tx.jobs().require(question.jobId()), fields);
  }

  /** For a job that was woken without an answer, as by {@code resume}. */
  private TurnEnd waitAgain(ApprovalRow question) {
    // A person who decides during this turn finds no waiting job to wake. The checkpoint has the
    // job's row locked, so either it sees their answer here, or they see its wait afterwards.
    buffer.add(
        tx -> {
          if (tx.approvals()
              .find(question.jobId(), question.visit())
              .map(ApprovalRow::answer)
              .isPresent()) {
            tx.waits().makeReady(List.of(question.jobId()), context.now());
          }
        });
    return waits(question);
  }

  private static TurnEnd waits(ApprovalRow question) {
    Instant until = question.deadline() == null ? Times.LATEST : question.deadline();
    return new TurnEnd.Waits(WaitReason.EVENT, until, "waits for approval");
  }

  /** Gives the question as it then stands, since a person may have been just in time. */
  private ApprovalRow timeOut(ApprovalRow question) {
    Instant deadline = requireNonNull(question.deadline());
    String reason =
        "nobody decided within " + Durations.format(Duration.between(question.askedAt(), deadline));
    ApprovalRow.Answer none = new ApprovalRow.Answer(false, null, deadline, reason, Map.of());
    services.database().writeIfStillOwned(tx -> tx.approvals().answer(question, none));
    return read().orElse(question);
  }

  private StepResult take(ApprovalRow.Answer answer) throws Exception {
    CallRunner.Code<Boolean> save =
        call -> {
          step.saveAs().ifPresent(name -> call.data().set(name, answer.toData()));
          return true;
        };
    buffer.accept(calls.evaluate(step, null, save).changes());
    if (answer.approved()) {
      note("was approved by " + answer.by());
      return StepResult.DONE;
    }
    buffer.moveTo(StepCursor.Approval.DECLINED);
    String reason = answer.reason();
    return retries.failStep(
        step,
        answer.by() == null
            ? requireNonNull(reason)
            : "rejected by " + answer.by() + (reason == null ? "" : ": " + reason));
  }

  private void note(String text) {
    services.reporter().log().addNote("step " + step.name() + " " + text);
  }
}
