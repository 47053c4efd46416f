package dev.stepworker.internal.engine.control;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Body;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.core.JobLog;
import dev.stepworker.internal.engine.enqueue.LockNames;
import dev.stepworker.internal.engine.event.AwaitedEvents;
import dev.stepworker.internal.engine.journal.Journal;
import dev.stepworker.internal.engine.journal.StepRun;
import dev.stepworker.internal.engine.position.AwaitedChildren;
import dev.stepworker.internal.engine.position.ChildSlot;
import dev.stepworker.internal.engine.position.LoopCursor;
import dev.stepworker.internal.engine.position.StepCursor;
import dev.stepworker.internal.reason.CleanupRefusal;
import dev.stepworker.internal.reason.Refusal;
import dev.stepworker.internal.reason.Remedy;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.LoopItems;
import dev.stepworker.internal.store.job.Position;
import dev.stepworker.internal.store.job.StartState;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Names;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.Control;
import dev.stepworker.model.Progress;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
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
      return cleanup.refuseIfUndoneBefore(workflow, null).orElseGet(() -> failedItems(failed));
    } else if (control instanceof Control.RestartAt named) {
      Step at = step(named.step());
      return cleanup
          .refuseIfUndoneBefore(workflow, at)
          .orElseGet(() -> plan(false, state -> restartAt(at, state)));
    }
    return plan(true, this::restartAfresh);
  }

  /** Works the job's locks out anew, and gives {@code restart} the state that goes with them. */
  private PlannedChange plan(boolean afresh, Consumer<StartState> restart) {
    boolean staysStarted = !afresh && job.startState() == StartState.STARTED;
    List<String> locks;
    try {
      // Only a started job runs its finally steps, and it could not wait for other locks.
      locks = staysStarted && !workflow.onEnd().isEmpty() ? job.locks() : currentLocks();
    } catch (BadInputException e) {
      return new PlannedChange.Refused(new Refusal.UnfitDefinition(Texts.cause(e)));
    }
    boolean sameLocks = Set.copyOf(locks).equals(Set.copyOf(job.locks()));
    StartState kept = staysStarted && sameLocks ? StartState.STARTED : StartState.RETURNING;
    return new PlannedChange.Write(
        () -> {
          if (!sameLocks) {
            tx.takenLocks().replaceLocksOf(job.id(), locks);
          }
          restart.accept(afresh ? StartState.NEW : kept);
        });
  }

  private List<String> currentLocks() {
    return workflow.locks().isEmpty()
        ? List.of()
        : LockNames.of(workflow, Json.parseObject(tx.jobs().input(job.id())), context.settings());
  }

  private void restartAt(Step at, StartState state) {
    List<Step> steps = workflow.steps();
    List<Step> before = steps.subList(0, steps.indexOf(at));
    List<Step> again = steps.subList(before.size(), steps.size());
    Journal journal = Journal.of(job, workflow);
    Position stopped = stoppedAt(journal);
    log("restarted at step " + at.name());
    for (Step step : before) {
      boolean stoodHere =
          stopped.step() != null && workflow.step(stopped.step()).filter(step::equals).isPresent();
      if (step.body() instanceof Body.Approve && (stoodHere || journal.runOf(step).isEmpty())) {
        log("the restart passed over the approval " + step.name());
      }
    }
    forgetWorkUnderWay();
    replaceChildren(slot -> workflow.step(slot.step()).filter(before::contains).isEmpty());
    store(journal.restartedAt(again).passedOver(before, stopped));
    tx.jobs()
        .restart(job.id(), at.name(), state, dataWithoutDecisionsOf(again), null, context.now());
  }

  /** The values that a decision was about can be corrected once its approval lies ahead again. */
  private String dataWithoutDecisionsOf(List<Step> steps) {
    List<String> decisions =
        steps.stream()
            .filter(step -> step.body() instanceof Body.Approve)
            .flatMap(step -> step.saveAs().stream())
            .toList();
    if (decisions.isEmpty()) {
      return job.data();
    }
    Map<String, @Nullable Object> data = new LinkedHashMap<>(Json.parseObject(job.data()));
    decisions.forEach(data::remove);
    return Json.writeData(data);
  }

  private void restartAfresh(StartState state) {
    log("restarted from the beginning");
    replaceChildren(slot -> true);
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
            state,
            tx.jobs().input(job.id()),
            null,
            context.now());
  }

  private void replaceChildren(Predicate<ChildSlot> which) {
    if (job.hasChildren()) {
      tx.children().markReplaced(job.id(), slot -> which.test(ChildSlot.parse(slot)));
    }
  }

  private void replaceChildrenOfFailedItems(String list, Set<String> awaited) {
    if (!job.hasChildren()) {
      return;
    }
    Set<Long> failed = new HashSet<>();
    List<LoopItems.Failed> page = tx.items().failedAfter(job.id(), list, 0);
    while (!page.isEmpty()) {
      page.forEach(item -> failed.add(item.number()));
      page = tx.items().failedAfter(job.id(), list, page.get(page.size() - 1).number());
    }
    replaceChildren(
        slot ->
            failed.contains(slot.item())
                && !awaited.contains(slot.toText())
                && workflow.step(slot.step()).equals(workflow.step(list)));
  }

  private void log(String text) {
    JobLog.storeNote(context, tx, job.id(), text);
  }

  private Position stoppedAt(Journal journal) {
    return journal.cleanup() == null ? job.position() : journal.cleanup().heading().position();
  }

  private void forgetWorkUnderWay() {
    tx.items().dropPages(job.id());
    tx.approvals().forget(job.id());
    tx.waits().reset(job.id(), AwaitedEvents.of(workflow.steps()), job.createdAt());
  }

  private void store(Journal journal) {
    tx.jobs().setJournal(job.id(), journal.toText(), job.owesCleanup());
  }

  private PlannedChange failedItems(Control.RestartFailedItems control) {
    Step wanted = control.step() == null ? null : step(control.step());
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
    Position at = stoppedAt(journal);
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
    boolean cleanedUp = journal.cleanup() != null && journal.cleanup().hasRunAnyPart();
    if (cleanedUp && at.step() != null && !control.inPlace()) {
      return new PlannedChange.Refused(
          new CleanupRefusal.FinallyRan(
              job.id(),
              at.step(),
              new Remedy.RestartFailedItemsInPlace(job.id(), control.step()),
              cleanup.hasFinishedWork()));
    }
    String cursor = state.toText();
    String loop = step(list.get()).name();
    Set<String> awaited = Set.copyOf(AwaitedChildren.slots(state));
    return plan(
        false,
        startState -> {
          log("restarted for the failed items of step " + loop);
          replaceChildrenOfFailedItems(list.get(), awaited);
          store(journal.withCleanup(null));
          tx.jobs().restart(job.id(), loop, startState, job.data(), cursor, context.now());
        });
  }

  /** A job from format 1 has only the progress of its last loop, which may be another loop. */
  private long doneInFormatOne(long failed) {
    Progress last = job.progress();
    return last != null && last.failed() == failed ? last.done() : 0;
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
