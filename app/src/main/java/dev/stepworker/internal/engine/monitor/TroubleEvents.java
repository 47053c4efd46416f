package dev.stepworker.internal.engine.monitor;

import dev.stepworker.api.EventType;
import dev.stepworker.internal.engine.alert.Alerts;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.event.Subscriptions;
import dev.stepworker.internal.store.Store;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.monitor.ReportedTroubles;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * Emits one event for each lasting trouble of one sort, and another only after it has cleared. The
 * event commits with the note that the trouble is reported. While nobody wants the event, nothing
 * is noted, so whoever begins to listen hears of the troubles that still last.
 */
final class TroubleEvents {
  /**
   * What one event would report.
   *
   * @param keys one for each trouble in it, which stays the same while that lasts
   */
  record Finding(Set<String> keys, Map<String, Object> fields) {}

  private final EngineContext context;
  private final EventType event;
  private final ReportedTroubles.Source source;

  TroubleEvents(EngineContext context, EventType event, ReportedTroubles.Source source) {
    this.context = context;
    this.event = event;
    this.source = source;
  }

  /** The keys of the troubles that have had their event. */
  Set<String> reported(Tx tx) {
    return tx.reportedTroubles().of(source);
  }

  /** Takes the troubles of this moment from {@code find}, which may be called several times. */
  void update(Function<Tx, List<Finding>> find) {
    Store store = context.store();
    if (store.read(tx -> keys(find.apply(tx)).equals(reported(tx)))) {
      return;
    }
    Alerts alerts = new Alerts(context, Subscriptions.current(context));
    if (store.read(tx -> isUpToDate(tx, alerts, find.apply(tx)))) {
      return;
    }
    store.change(
        tx -> {
          tx.reportedTroubles().lock();
          tx.reportedTroubles().removeThoseOfForgottenMachines();
          store(tx, alerts, find.apply(tx));
        });
  }

  private boolean isUpToDate(Tx tx, Alerts alerts, List<Finding> findings) {
    Set<String> reported = reported(tx);
    return keys(findings).containsAll(reported)
        && reported.containsAll(keys(wanted(tx, alerts, findings)));
  }

  private List<Finding> wanted(Tx tx, Alerts alerts, List<Finding> findings) {
    return findings.stream()
        .filter(finding -> alerts.isWanted(tx, event, (String) finding.fields().get("workflow")))
        .toList();
  }

  private void store(Tx tx, Alerts alerts, List<Finding> findings) {
    Set<String> reported = new HashSet<>(reported(tx));
    // A note stays even if nobody here wants its event, or the worker that does would repeat it.
    Set<String> lasting = keys(findings);
    reported.stream()
        .filter(key -> !lasting.contains(key))
        .forEach(key -> tx.reportedTroubles().remove(source, key));
    for (Finding finding : wanted(tx, alerts, findings)) {
      boolean isNew = false;
      for (String key : finding.keys()) {
        isNew |= reported.add(key) && tx.reportedTroubles().add(source, key);
      }
      if (isNew) {
        alerts.raise(tx, event, finding.fields());
      }
    }
  }

  static Set<String> keys(List<Finding> findings) {
    return findings.stream()
        .flatMap(finding -> finding.keys().stream())
        .collect(Collectors.toSet());
  }
}
