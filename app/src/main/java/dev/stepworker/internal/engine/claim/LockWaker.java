package dev.stepworker.internal.engine.claim;

import dev.stepworker.internal.config.Settings;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.claim.JobScope;
import dev.stepworker.internal.store.job.ReadyGroup;
import dev.stepworker.model.JobFilter;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Makes parked jobs ready again when their lock may have room. */
final class LockWaker {
  private final Settings settings;
  private final Admission admission;
  private final JobScope scope;

  /** Whether the tick takes only some jobs of a group, as {@code worker run} does. */
  private final boolean splitsGroups;

  LockWaker(Settings settings, Admission admission, JobScope scope) {
    this.settings = settings;
    this.admission = admission;
    this.scope = scope;
    JobFilter filter = scope.filter();
    splitsGroups =
        !filter.ids().isEmpty()
            || !filter.parents().isEmpty()
            || scope.family() > 0
            || !filter.tags().isEmpty()
            || !filter.containing().isEmpty()
            || filter.idAbove() > 0
            || filter.idBelow() < Long.MAX_VALUE;
  }

  /**
   * Has the tick look at the locks that may have room although nobody has freed them: their limit
   * may have been raised, or the waiter that was woken for them is not one that this tick takes.
   */
  void startTick(Tx tx) {
    tx.freedLocks().addIfAwaited(settings.locks().keySet());
    if (splitsGroups) {
      tx.freedLocks().addAwaitedBy(scope);
    }
  }

  /**
   * Wakes as many waiters of each group as a freed lock has room or loans for. One for the whole
   * lock would not do, since its group may be held up by something else, such as its {@code hosts}.
   *
   * @param atLeast wakes this many if that is more, for when the first may wait for another lock
   */
  void wake(Tx tx, int atLeast) {
    List<String> names = tx.freedLocks().take();
    LockAdmission locks = new LockAdmission(tx, settings, names);
    for (String name : names) {
      Occupancy lock = locks.of(name);
      if (lock.room() > 0 || !lock.lenders().isEmpty()) {
        tx.lockWaiters().groups(name).forEach(group -> wake(tx, name, group, lock, atLeast));
      }
    }
  }

  /** The borrowers come first, so that none of them is counted as a waiter for the room. */
  private void wake(Tx tx, String name, String group, Occupancy lock, int atLeast) {
    Set<Long> lenders = new LinkedHashSet<>(lock.lenders());
    // The group's first waiter may lack the concurrency share that a later one can borrow.
    lenders.addAll(admission.parentsHoldingConcurrency(tx, ReadyGroup.parse(group)));
    JobScope all = JobScope.of(JobFilter.all());
    for (JobScope among : splitsGroups ? List.of(all, scope) : List.of(all)) {
      for (long lender : lenders) {
        tx.lockWaiters().wakeBelow(lender, name, group, among, Math.max(1, atLeast));
      }
      if (lock.room() > 0) {
        tx.lockWaiters().wake(name, group, among, Math.max(lock.room(), atLeast));
      }
    }
  }
}
