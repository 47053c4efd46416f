package dev.stepworker.internal.engine.child;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Body;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.engine.call.CallContext;
import dev.stepworker.internal.engine.call.CallRunner;
import dev.stepworker.internal.engine.call.CallServices;
import dev.stepworker.internal.engine.call.LoopItem;
import dev.stepworker.internal.engine.checkpoint.CheckpointBuffer;
import dev.stepworker.internal.engine.checkpoint.JournalRecorder;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.enqueue.NewJobValidator;
import dev.stepworker.internal.engine.journal.StepRun;
import dev.stepworker.internal.engine.position.ChildSlot;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.store.job.JobInsert;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.ParentLink;
import dev.stepworker.internal.value.Fields;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Starts a turn's children. They are created by the checkpoint that stores their slots in the job's
 * cursor, so each is created exactly once.
 */
public final class ChildStarter {
  private static final int MOST_ANCESTORS = 20;

  private final EngineContext context;
  private final JobRow job;
  private final CheckpointBuffer buffer;
  private final JournalRecorder recorder;
  private final CallRunner calls;

  public ChildStarter(
      CallServices services, CheckpointBuffer buffer, JournalRecorder recorder, CallRunner calls) {
    this.buffer = buffer;
    this.recorder = recorder;
    this.calls = calls;
    context = services.context();
    job = services.job().row();
  }

  /**
   * The slot for the child of this item, or of a step that is no loop. A restart gives other slots.
   */
  public String slot(Step step, @Nullable LoopItem item) {
    String run = StepRun.key(job.restarts(), buffer.position().visit());
    return new ChildSlot(run, item == null ? 0 : item.number(), step.name()).toText();
  }

  /** Works out and checks the child. Throws {@link BadInputException} if it cannot be started. */
  public JobInsert prepare(Step step, @Nullable LoopItem item) throws Exception {
    context.hooks().calling(step.name(), item, item == null ? 0 : item.number());
    if (job.ancestors().size() >= MOST_ANCESTORS) {
      throw new BadInputException(
          "child jobs nest at most "
              + MOST_ANCESTORS
              + " deep: if a workflow starts itself, give that step an 'if' that ends it");
    }
    Body.Child body = (Body.Child) step.body();
    return calls
        .evaluate(step, item, call -> check(body, call))
        .value()
        .causedBy(job.asCause())
        .asChild(ParentLink.below(job, slot(step, item)));
  }

  private JobInsert check(Body.Child body, CallContext call) {
    Workflow workflow = call.definitions().workflow(Templates.text(body.workflow(), call.scope()));
    Map<String, @Nullable Object> inputs =
        Json.object(Templates.expand(Json.plain(body.with()), call.scope()));
    try {
      NewJob child = NewJob.of(workflow.name()).with(Fields.spelled(workflow.inputs(), inputs));
      return NewJobValidator.check(context, child, call.dir(), job.invoker());
    } catch (BadInputException e) {
      throw new BadInputException(
          "cannot start a job of " + Texts.quote(workflow.name()) + ": " + Texts.cause(e), e);
    }
  }

  /** Has the next checkpoint create the children. */
  public void start(List<JobInsert> children) {
    buffer.add(tx -> tx.children().create(job.id(), children, context.now()));
  }

  /**
   * The step has started a child, so a rate that stops the next one must not take its beginning
   * back.
   */
  public void confirmBegun(Step step) {
    recorder.beginCall(step);
  }
}
