package dev.stepworker.internal.engine.claim;

import dev.stepworker.internal.config.Settings;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.model.JobFilter;
import java.util.List;

/** Makes parked jobs ready again when their lock may have room. */
final class LockWaker {
  private final Settings settings;
  private final JobFilter filter;

  /** Whether the tick takes only some jobs of a group, as {@code worker run} does. */
  private final boolean splitsGroups;

  LockWaker(Settings settings, JobFilter filter) {
    this.settings = settings;
    this.filter = filter;
    splitsGroups =
        !filter.ids().isEmpty()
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
      tx.freedLocks().addAwaitedBy(filter);
    }
  }

  /**
   * Wakes as many waiters of each group as a freed lock has room for. One for the whole lock would
   * not do, since its group may be held up by something else, such as its {@code hosts}.
   *
   * @param atLeast wakes this many if that is more, for when the first may wait for another lock
   */
  void wake(Tx tx, int atLeast) {
    List<String> names = tx.freedLocks().take();
    LockAdmission locks = new LockAdmission(tx, settings, names);
    for (String name : names) {
      if (locks.room(name) <= 0) {
        continue;
      }
      int most = Math.max(locks.room(name), atLeast);
      for (String group : tx.lockWaiters().groups(name)) {
        tx.lockWaiters().wake(name, group, JobFilter.all(), most);
        if (splitsGroups) {
          tx.lockWaiters().wake(name, group, filter, most);
        }
      }
    }
  }
}
