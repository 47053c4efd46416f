package dev.stepworker.internal.engine.monitor;

import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.monitor.ReportedTroubles;
import dev.stepworker.model.TickListener;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Gives one notice for each spell in which this machine's requests to a monitor fail. It comes with
 * the second failure in a row, so that one lost request wakes nobody. Thread-safe.
 */
final class FailingRequests {
  private static final String FAILED = "failed: ";
  private static final String TOLD = "told: ";

  private final EngineContext context;
  private final @Nullable TickListener listener;

  /** Without a listener, failures are only noted, and a later tick tells of them. */
  FailingRequests(EngineContext context, @Nullable TickListener listener) {
    this.context = context;
    this.listener = listener;
  }

  /** {@code monitor} names it in the notice, as in "the heartbeat". */
  void failed(String monitor, String error) {
    if (context.store().write(tx -> noteFailure(tx, monitor)) && listener != null) {
      listener.notice(
          monitor + " keeps failing: " + context.storableLine(error) + " (check its URL)");
    }
  }

  void succeeded(String monitor) {
    if (context.store().read(this::notes).contains(FAILED + monitor)) {
      context
          .store()
          .change(
              tx -> {
                tx.reportedTroubles().lock();
                tx.reportedTroubles().remove(source(), FAILED + monitor);
                tx.reportedTroubles().remove(source(), TOLD + monitor);
              });
    }
  }

  /** Gives whether the notice is due. */
  private boolean noteFailure(Tx tx, String monitor) {
    tx.reportedTroubles().lock();
    Set<String> notes = notes(tx);
    if (!notes.contains(FAILED + monitor)) {
      tx.reportedTroubles().add(source(), FAILED + monitor);
      return false;
    }
    if (listener == null || notes.contains(TOLD + monitor)) {
      return false;
    }
    tx.reportedTroubles().add(source(), TOLD + monitor);
    return true;
  }

  private Set<String> notes(Tx tx) {
    return tx.reportedTroubles().of(source());
  }

  private ReportedTroubles.Source source() {
    return new ReportedTroubles.Source("request", context.registry().id());
  }
}
