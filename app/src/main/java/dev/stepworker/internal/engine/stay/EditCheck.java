package dev.stepworker.internal.engine.stay;

import dev.stepworker.internal.engine.core.EngineContext;
import java.util.TreeMap;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Gives texts that change when the definitions do. A tick reads each definition only once, so an
 * edit needs a new tick.
 *
 * @param refresh lists the home's folders again
 */
record EditCheck(EngineContext context, Runnable refresh) {
  private static final long SETTLE_NANOS = 50_000_000;
  private static final int MOST_TRIES = 10;

  String files() {
    refresh.run();
    return context.definitions().fingerprint();
  }

  /**
   * Waits a moment while files are changing, so that a half-written one is not reported as broken.
   */
  String settledFiles(@Nullable String known) {
    String now = files();
    String before = known == null ? now : known;
    for (int tries = 0; tries < MOST_TRIES && !now.equals(before); tries++) {
      LockSupport.parkNanos(SETTLE_NANOS);
      before = now;
      now = files();
    }
    return now;
  }

  String storedRules() {
    return context
        .store()
        .read(
            tx -> new TreeMap<>(tx.rules().sources()) + " " + new TreeMap<>(tx.rules().switches()));
  }
}
