package dev.stepworker.internal.engine.wait;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Body;
import dev.stepworker.api.Step;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.store.Store;
import dev.stepworker.internal.store.event.EventLog;
import dev.stepworker.internal.store.event.WaitIndexes;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** Keeps the {@link WaitIndexes} in line with the matched events and with the definitions. */
public final class WaitIndexer {
  private final Store store;
  private final Supplier<Instant> clock;

  public WaitIndexer(Store store, Supplier<Instant> clock) {
    this.store = store;
    this.clock = clock;
  }

  /**
   * Adds to the index all events from that time on, and gives the last sequence number that it
   * covers. Empty if it was stopped first, or if the index was dropped meanwhile.
   */
  public OptionalLong cover(WaitIndexes.Index index, Instant since, BooleanSupplier stop) {
    if (store
        .read(tx -> tx.waitIndexes().extent(index))
        .filter(extent -> !extent.since().isAfter(since))
        .isEmpty()) {
      store.change(
          tx ->
              tx.waitIndexes()
                  .cover(
                      index,
                      // Jobs that have yet to reach the step will ask for their earlier events too.
                      tx.holds().neededSince(index.event()).filter(since::isAfter).orElse(since)));
    }
    return catchUp(index, stop);
  }

  /** As {@link #cover}, from wherever the index starts. */
  public OptionalLong catchUp(WaitIndexes.Index index, BooleanSupplier stop) {
    record Page(WaitIndexes.Extent extent, List<EventLog.Fields> events) {}
    for (boolean first = true; ; first = false) {
      Optional<Page> next =
          store.read(
              tx ->
                  tx.waitIndexes()
                      .extent(index)
                      .map(
                          at ->
                              new Page(at, tx.events().fieldsAfter(index.event(), at.through()))));
      if (next.isPresent() && next.get().events().isEmpty()) {
        return OptionalLong.of(next.get().extent().through());
      }
      if (next.isEmpty() || (!first && stop.getAsBoolean())) {
        return OptionalLong.empty();
      }
      List<EventLog.Fields> events = next.get().events();
      List<MatchKeys.Path> paths = MatchKeys.read(index.paths());
      List<WaitIndexes.Entry> entries = new ArrayList<>();
      for (EventLog.Fields event : events) {
        MatchKeys.ofEvent(event.json(), paths)
            .ifPresent(key -> entries.add(new WaitIndexes.Entry(key, event.id())));
      }
      long through = events.get(events.size() - 1).sequence();
      store.change(
          tx -> tx.waitIndexes().add(index, next.get().extent(), through, entries, clock.get()));
    }
  }

  /** Drops those whose step has changed, since their jobs may now be waiting for other events. */
  public void dropOutdated(List<WaitIndexes.Index> indexes, DefinitionResolver definitionResolver) {
    for (WaitIndexes.Index index : indexes) {
      if (isOutdated(index, definitionResolver)) {
        store.change(tx -> tx.waitIndexes().drop(index, clock.get()));
      }
    }
  }

  private boolean isOutdated(WaitIndexes.Index index, DefinitionResolver definitionResolver) {
    try {
      Body body =
          definitionResolver
              .workflow(index.workflow())
              .step(index.step())
              .map(Step::body)
              .orElse(null);
      return !(body instanceof Body.WaitFor wanted)
          || WaitCondition.definition(definitionResolver.definitions(), wanted)
              != index.definition();
    } catch (BadInputException e) {
      // The workflow may be another home's, or be mended soon.
      return !store.read(tx -> tx.waitIndexes().hasJobs(index));
    }
  }
}
