package dev.stepworker.internal.engine.control;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.event.AwaitedEvents;
import dev.stepworker.internal.engine.journal.Journal;
import dev.stepworker.internal.engine.journal.StepRun;
import dev.stepworker.internal.engine.position.LoopCursor;
import dev.stepworker.internal.engine.position.StepCursor;
import dev.stepworker.internal.reason.Refusal;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.Position;
import dev.stepworker.internal.store.job.StartState;
import dev.stepworker.internal.value.Names;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.Control;
import dev.stepworker.model.Progress;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Plans a restart: from the beginning, from a named step, or of the failed items alone. */
final class RestartPlanner {
  private final EngineContext context;
  private final Tx tx;
  private final JobRow job;
  private final Workflow workflow;
  private final CleanupPlanner cleanup;

  RestartPlanner(
      EngineContext context, Tx tx, JobRow job, Workflow workflow, CleanupPlanner cleanup) {
    this.context = context;
    this.tx = tx;
    this.job = job;
    this.workflow = workflow;
    this.cleanup = cleanup;
  }

  PlannedChange of(Control control) {
    if (control instanceof Control.RestartFailedItems failed) {
      return cleanup
          .refuseIfUndoneBefore(workflow, null)
          .orElseGet(() -> failedItems(failed.step() == null ? null : step(failed.step())));
    } else if (control instanceof Control.RestartAt named) {
      Step at = step(named.step());
      return cleanup
          .refuseIfUndoneBefore(workflow, at)
          .orElse(new PlannedChange.Write(() -> restartAt(at)));
    }
    return new PlannedChange.Write(this::restartAfresh);
  }

  private void restartAt(Step at) {
    List<Step> steps = workflow.steps();
    forgetWorkUnderWay();
    store(Journal.of(job, workflow).restartedAt(steps.subList(steps.indexOf(at), steps.size())));
    tx.jobs().restart(job.id(), at.name(), startState(), job.data(), null, context.now());
  }

  private void restartAfresh() {
    forgetWorkUnderWay();
    tx.items()
        .failedCounts(job.id())
        .keySet()
        .forEach(list -> tx.items().dropFailed(job.id(), list));
    store(Journal.EMPTY);
    tx.jobs()
        .restart(
            job.id(),
            workflow.steps().get(0).name(),
            StartState.NEW,
            tx.jobs().input(job.id()),
            null,
            context.now());
  }

  private void forgetWorkUnderWay() {
    tx.items().dropPages(job.id());
    tx.approvals().forget(job.id());
    tx.waits().reset(job.id(), AwaitedEvents.of(workflow.steps()), job.createdAt());
  }

  private void store(Journal journal) {
    tx.jobs().setJournal(job.id(), journal.toText(), job.owesCleanup());
  }

  private PlannedChange failedItems(@Nullable Step wanted) {
    Map<String, Long> counts = tx.items().failedCounts(job.id());
    Optional<String> list =
        counts.keySet().stream()
            .filter(
                name ->
                    workflow
                        .step(name)
                        .filter(
                            step ->
                                step.source().isPresent()
                                    && (wanted == null || step.name().equals(wanted.name())))
                        .isPresent())
            .max(Comparator.comparingInt(name -> workflow.steps().indexOf(step(name))));
    if (list.isEmpty()) {
      return new PlannedChange.Refused(
          counts.isEmpty()
              ? new Refusal.NoFailedItems()
              : new Refusal.FailedItemsElsewhere(List.copyOf(counts.keySet())));
    }
    Journal journal = Journal.of(job, workflow);
    Position at =
        journal.cleanup() == null ? job.position() : journal.cleanup().heading().position();
    LoopCursor state = StepCursor.of(at, LoopCursor.class).orElse(null);
    if (state != null && state.list().equals(list.get())) {
      state = state.beginRedo();
    } else if (at.isUnderWay()) {
      return new PlannedChange.Refused(new Refusal.StepUnderWay(requireNonNull(at.step())));
    } else {
      long failed = requireNonNull(counts.get(list.get()));
      Optional<StepRun.Items> counted = journal.runOf(step(list.get())).map(StepRun::items);
      long done = counted.map(StepRun.Items::done).orElseGet(() -> doneInFormatOne(failed));
      state =
          LoopCursor.revisit(
              list.get(), done, failed, counted.map(StepRun.Items::skipped).orElse(0L), at.step());
    }
    String cursor = state.toText();
    return new PlannedChange.Write(
        () -> {
          store(journal.withCleanup(null));
          tx.jobs()
              .restart(
                  job.id(),
                  step(list.get()).name(),
                  startState(),
                  job.data(),
                  cursor,
                  context.now());
        });
  }

  /** Such a job has only the progress of its last loop, which may be another. */
  private long doneInFormatOne(long failed) {
    Progress last = job.progress();
    return last != null && last.failed() == failed ? last.done() : 0;
  }

  private StartState startState() {
    return job.startState() == StartState.STARTED ? StartState.STARTED : StartState.RETURNING;
  }

  private Step step(String name) {
    return workflow
        .step(name)
        .orElseThrow(
            () ->
                new BadInputException(
                    "workflow '"
                        + workflow.name()
                        + "' has no step "
                        + Texts.quote(name)
                        + Names.didYouMean(
                            name, workflow.steps().stream().map(Step::name).toList())));
  }
}
