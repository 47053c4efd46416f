package dev.stepworker.internal.engine.claim;

import dev.stepworker.internal.config.Settings;
import dev.stepworker.internal.store.Tx;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;

/**
 * Decides whether a job may take its locks. Both claiming and {@code worker why} ask it, so they
 * cannot disagree. Use it only within its transaction.
 */
public final class LockAdmission {
  private final Settings settings;
  private final Map<String, List<Long>> holders;

  /** Reads the holders of the locks that it will be asked about. */
  public LockAdmission(Tx tx, Settings settings, Collection<String> names) {
    this.settings = settings;
    holders = tx.takenLocks().holders(names);
  }

  /** Those of the job's locks that keep it waiting. */
  public List<String> fullFor(long jobId, List<String> locks) {
    // An aborted job holds its locks while its call is stopping, and may be resumed meanwhile.
    return locks.stream()
        .filter(name -> room(name) <= 0 && !holders(name).contains(jobId))
        .toList();
  }

  /** Counts a job as a holder that is about to be claimed. */
  void grant(long jobId, List<String> locks) {
    locks.forEach(name -> holders.computeIfAbsent(name, free -> new ArrayList<>()).add(jobId));
  }

  /** How many more jobs may take the lock. It is negative if the limit has been lowered. */
  int room(String name) {
    return limit(name) - holders(name).size();
  }

  public int limit(String name) {
    return settings.locks().getOrDefault(name, 1);
  }

  public List<Long> holders(String name) {
    return holders.getOrDefault(name, List.of());
  }
}
