package dev.stepworker.internal.engine.monitor;

import dev.stepworker.internal.store.Tx;
import java.time.Instant;
import java.util.Optional;

/** Work that becomes due as time passes. Any number of ticks may run the same check at once. */
interface PeriodicCheck {
  /** What {@link #nextDue} gives for work that is due whatever the time. */
  Instant ALREADY = Instant.EPOCH;

  /**
   * From when {@link #run} may have something to do, unless the database changes before. Empty for
   * never. It only reads, and loads no definition.
   */
  Optional<Instant> nextDue(Tx tx);

  /** Does what is due, in transactions of its own. It never waits for the network. */
  void run();
}
