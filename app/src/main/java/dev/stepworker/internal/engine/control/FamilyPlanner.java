package dev.stepworker.internal.engine.control;

import static java.util.Objects.requireNonNull;

import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.journal.Journal;
import dev.stepworker.internal.engine.position.AwaitedChildren;
import dev.stepworker.internal.reason.FamilyRefusal;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobState;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Decides how a job's parent and descendants change what a control does. Aborts reach them through
 * the {@code JobFinisher}.
 */
record FamilyPlanner(EngineContext context, Tx tx, JobRow job) {
  /**
   * @param gone the jobs that the same command deletes
   */
  Optional<PlannedChange> refuseIfChildrenAreUnfinished(Predicate<Long> gone) {
    List<Long> unfinished = unfinishedDescendants().stream().filter(gone.negate()).toList();
    return unfinished.isEmpty()
        ? Optional.empty()
        : Optional.of(
            new PlannedChange.Refused(
                new FamilyRefusal.UnfinishedChildren(
                    job.id(), unfinished, !job.state().isUnfinished())));
  }

  Optional<PlannedChange> refuseIfParentIsUnfinished() {
    return unfinishedParent()
        .map(parent -> new PlannedChange.Refused(new FamilyRefusal.UnfinishedParent(parent.id())));
  }

  /** A job's clean-up relies on its descendants having stopped. */
  Optional<PlannedChange> refuseIfAncestorCleansUp() {
    if (job.state().isUnfinished()) {
      return Optional.empty();
    }
    return job.ancestors().stream()
        .flatMap(id -> tx.jobs().find(id).stream())
        .filter(ancestor -> ancestor.state().isUnfinished() && ancestor.position().isCleaningUp())
        .findFirst()
        .map(
            ancestor ->
                new PlannedChange.Refused(new FamilyRefusal.AncestorCleansUp(ancestor.id())));
  }

  /** Its work is another job's now. Only a clean-up that has failed may be tried again. */
  Optional<PlannedChange> refuseIfReplaced() {
    if (job.parent() == null || job.state().isUnfinished() || Journal.orEmpty(job).needsRetry()) {
      return Optional.empty();
    }
    List<Long> line = new ArrayList<>(job.ancestors());
    line.add(job.id());
    for (int i = 1; i < line.size(); i++) {
      if (tx.children().isReplaced(line.get(i))) {
        return Optional.of(new PlannedChange.Refused(new FamilyRefusal.Replaced(line.get(i - 1))));
      }
    }
    return Optional.empty();
  }

  /** For a job that needs no resume itself, while a descendant does. */
  Optional<PlannedChange> refuseNamingStoppedDescendant() {
    if (!job.hasChildren()) {
      return Optional.empty();
    }
    return Stream.concat(
            tx.families().typicalDescendants(job.id()).stream()
                .filter(descendant -> descendant.state() == JobState.PAUSED),
            AwaitedChildren.rows(tx, job.id(), job.position()).stream()
                .filter(child -> !child.state().isUnfinished() && child.state() != JobState.DONE))
        .findFirst()
        .map(
            stopped ->
                new PlannedChange.Refused(
                    new FamilyRefusal.DescendantStopped(
                        job.state(), stopped.id(), stopped.state())));
  }

  /** A child that an abort has stopped half way is not a failed item, and must not run anew. */
  Optional<PlannedChange> refuseIfAwaitedChildIsAborted() {
    if (!job.hasChildren()) {
      return Optional.empty();
    }
    return AwaitedChildren.rows(tx, job.id(), job.position()).stream()
        .filter(child -> child.state() == JobState.ABORTED)
        .findFirst()
        .map(
            child ->
                new PlannedChange.Refused(
                    new FamilyRefusal.ChildStoppedHalfWay(job.id(), child.id())));
  }

  /** A descendant that is cleaning up goes on. */
  void pauseDescendants() {
    Set<Long> seen = new HashSet<>();
    // Until its row is locked, a descendant may start children of its own.
    for (boolean more = true; more; ) {
      more = false;
      for (long id : unfinishedDescendants()) {
        if (seen.add(id)) {
          more = true;
          tx.jobs()
              .findForChange(id)
              .filter(found -> !found.position().isCleaningUp())
              .ifPresent(this::pause);
        }
      }
    }
  }

  private void pause(JobRow descendant) {
    tx.lockWaiters().reconsider(descendant);
    tx.jobs().pause(descendant.id());
    tx.jobs().requestPause(descendant.id(), true);
  }

  /**
   * Adds to the job's own resume that of the children which its step waits for, and of all paused
   * descendants. A job that was only paused goes on even if a child cannot, and then meets that
   * child's failure.
   */
  PlannedChange resumeWith(PlannedChange own, Control resume) {
    if (!job.hasChildren()
        || !(own instanceof PlannedChange.Write first)
        || Journal.orEmpty(job).needsRetry()) {
      return own;
    }
    List<Runnable> writes = new ArrayList<>(List.of(first.write()));
    Set<String> deleted = new HashSet<>(AwaitedChildren.slots(job.position()));
    for (JobRow child : AwaitedChildren.rows(tx, job.id(), job.position())) {
      deleted.remove(requireNonNull(child.parent()).slot());
      if (child.state() != JobState.FAILED && child.state() != JobState.ABORTED) {
        continue;
      }
      PlannedChange change = new ControlPlanner(context, tx, child).of(resume, other -> false);
      if (change instanceof PlannedChange.Write planned) {
        writes.add(() -> tx.lockWaiters().reconsider(child));
        writes.add(planned.write());
      } else if (change instanceof PlannedChange.Refused refused && !job.state().isUnfinished()) {
        return new PlannedChange.Refused(
            new FamilyRefusal.ChildCannotResume(child.id(), refused.refusal()));
      }
    }
    if (!deleted.isEmpty() && !job.state().isUnfinished()) {
      writes.add(
          () ->
              tx.jobs()
                  .setCursor(job.id(), AwaitedChildren.cursorWithout(job.position(), deleted)));
    }
    writes.add(() -> resumePausedDescendants(resume));
    return new PlannedChange.Write(() -> writes.forEach(Runnable::run));
  }

  /** Each is read anew, since resuming one also resumes those below it. */
  private void resumePausedDescendants(Control resume) {
    for (long id : unfinishedDescendants()) {
      JobRow descendant = tx.jobs().findForChange(id).orElse(null);
      if (descendant != null
          && (descendant.state() == JobState.PAUSED || descendant.pausing())
          && new ControlPlanner(context, tx, descendant).of(resume, other -> false)
              instanceof PlannedChange.Write planned) {
        tx.lockWaiters().reconsider(descendant);
        planned.write().run();
      }
    }
  }

  private List<Long> unfinishedDescendants() {
    return job.hasChildren() ? tx.children().unfinishedDescendants(job) : List.of();
  }

  private Optional<JobRow> unfinishedParent() {
    return Optional.ofNullable(job.parent())
        .flatMap(link -> tx.jobs().find(link.id()))
        .filter(parent -> parent.state().isUnfinished());
  }
}
