package dev.stepworker.internal.engine.claim;

import dev.stepworker.internal.config.Settings;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.claim.Holder;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Decides whether a job may take its locks. Both claiming and {@code worker why} ask it, so they
 * cannot disagree. Use it only within its transaction.
 */
public final class LockAdmission {
  private final Settings settings;
  private final Map<String, List<Holder>> stored;
  private final Map<String, Occupancy> locks = new HashMap<>();

  /** Reads the holders of the locks that it will be asked about. */
  public LockAdmission(Tx tx, Settings settings, Collection<String> names) {
    this.settings = settings;
    stored = tx.takenLocks().holders(names);
  }

  /** Those of the job's locks that keep it waiting. */
  public List<String> fullFor(Holder job, List<String> names) {
    // An aborted job holds its locks while its call is stopping, and may be resumed meanwhile.
    return names.stream()
        .filter(name -> !of(name).admits(job.ancestors()) && !of(name).isHeldBy(job.id()))
        .toList();
  }

  /** Counts a job as a holder that is about to be claimed. */
  void grant(Holder job, List<String> names) {
    names.forEach(name -> of(name).add(job));
  }

  public Occupancy of(String name) {
    return locks.computeIfAbsent(
        name,
        unseen ->
            new Occupancy(
                settings.locks().getOrDefault(name, 1), stored.getOrDefault(name, List.of())));
  }
}
