package dev.stepworker.internal.engine.control;

import dev.stepworker.api.Body;
import dev.stepworker.api.Guard;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.engine.journal.CleanupOrder;
import dev.stepworker.internal.engine.journal.Journal;
import dev.stepworker.internal.engine.journal.StepOutcome;
import dev.stepworker.internal.engine.journal.StepRun;
import dev.stepworker.internal.expression.Expressions;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.expression.core.Selection;
import dev.stepworker.internal.reason.ApprovalRefusal;
import dev.stepworker.internal.reason.Refusal;
import dev.stepworker.internal.reason.Remedy;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.Position;
import dev.stepworker.model.JobState;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Finds the names in a job's data that may not be corrected, since something rests on them. */
final class FixedValues {
  private static final List<String> ALL_DATA = List.of("data");

  private final JobRow job;
  private final Workflow workflow;
  private final Journal journal;

  FixedValues(JobRow job, Workflow workflow) {
    this.job = job;
    this.workflow = workflow;
    journal = Journal.of(job, workflow);
  }

  Optional<Refusal> refusalOf(Set<String> names) {
    return usedByLock(names).or(() -> usedByApproval(names));
  }

  /** A job without locks is older than its workflow's, which have then used nothing of it. */
  private Optional<Refusal> usedByLock(Set<String> names) {
    for (String lock : job.locks().isEmpty() ? List.<String>of() : workflow.locks()) {
      List<List<String>> used = paths(Templates.selections(lock));
      for (String name : names) {
        if (reads(used, name)) {
          return Optional.of(new Refusal.UsedByLock(name, lock, undo()));
        }
      }
    }
    return Optional.empty();
  }

  /** What ends the job, if a new one takes its place. Empty if there is nothing left to end. */
  private Optional<Remedy.Undo> undo() {
    boolean applies =
        job.state().isUnfinished()
            ? !job.position().isCleaningUp()
            : job.state() == JobState.ABORTED
                && CleanupOrder.hasUndo(workflow, journal.withCleanup(null));
    return applies ? Optional.of(new Remedy.Undo(job.id())) : Optional.empty();
  }

  private Optional<Refusal> usedByApproval(Set<String> names) {
    for (Step step : workflow.steps()) {
      if (step.body() instanceof Body.Approve approval) {
        List<List<String>> used = usedBy(step, approval);
        for (String name : names) {
          if (step.saveAs().filter(name::equals).isPresent()) {
            return Optional.of(new ApprovalRefusal.ResultOfApproval(name, step.name()));
          } else if (reads(used, name)) {
            return Optional.of(new ApprovalRefusal.UsedByApproval(name, step.name(), undo()));
          }
        }
      }
    }
    return Optional.empty();
  }

  /** The paths of the variables that the step has read, such as {@code [data, total]}. */
  private List<List<String>> usedBy(Step step, Body.Approve approval) {
    Position at =
        journal.cleanup() == null ? job.position() : journal.cleanup().heading().position();
    boolean standsHere =
        at.step() != null && workflow.step(at.step()).filter(step::equals).isPresent();
    Optional<StepRun> run = journal.runOf(step);
    // A job that has failed here before it could ask, as on a wrong value, has used nothing yet.
    if (standsHere ? !at.isUnderWay() : run.isEmpty()) {
      return List.of();
    }
    List<List<String>> used =
        new ArrayList<>(step.when().map(FixedValues::usedBy).orElse(List.of()));
    if (standsHere || run.orElseThrow().outcome() != StepOutcome.SKIPPED) {
      used.addAll(paths(Templates.selections(approval.prompt())));
    }
    return used;
  }

  /** Java code may have read anything. */
  private static List<List<String>> usedBy(Guard guard) {
    return guard instanceof Guard.Cel cel
        ? paths(Expressions.selections(cel.expression()))
        : List.of(ALL_DATA);
  }

  private static List<List<String>> paths(List<Selection> selections) {
    return selections.stream().map(Selection::path).toList();
  }

  private static boolean reads(List<List<String>> paths, String name) {
    return paths.stream()
        .anyMatch(
            path -> path.get(0).equals("data") && (path.size() == 1 || path.get(1).equals(name)));
  }
}
