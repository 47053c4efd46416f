package dev.stepworker.internal.engine.match;

import dev.stepworker.internal.config.RuleEntry;
import dev.stepworker.internal.config.WorkerEvents;
import dev.stepworker.internal.engine.alert.Alerts;
import dev.stepworker.internal.engine.core.DeathGuard;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.event.Subscriptions;
import dev.stepworker.internal.engine.owner.ClaimOwner;
import dev.stepworker.internal.engine.wait.WaitIndexer;
import dev.stepworker.internal.expression.Expressions;
import dev.stepworker.internal.store.Store;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.event.EventLog;
import dev.stepworker.internal.store.event.EventRow;
import dev.stepworker.internal.store.event.RuleFailures;
import dev.stepworker.internal.store.event.WaitIndexes;
import dev.stepworker.model.TickListener;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/**
 * Matches a tick's events against the rules, and wakes the jobs that wait for them. Conditions are
 * tested outside any transaction, so two ticks may test the same event. Only one of them creates
 * its jobs, since those commit together with the mark that the event is matched.
 */
public final class EventMatcher implements AutoCloseable {
  private static final int RETRIES_AT_ONCE = 200;

  /** Slow conditions end a batch early, so that a kill wastes little and the budget holds. */
  private static final Duration BATCH_TIME = Duration.ofSeconds(2);

  private final EngineContext context;
  private final Store store;
  private final DefinitionResolver definitionResolver;
  private final Subscriptions subscriptions;
  private final TickListener listener;
  private final DeathGuard guard;
  private final GuardedRuleEvaluator evaluator;
  private final Map<String, List<RuleEntry>> rulesByEvent = new HashMap<>();
  private long matched;

  public EventMatcher(
      EngineContext context,
      DefinitionResolver definitionResolver,
      Subscriptions subscriptions,
      ClaimOwner owner,
      TickListener listener) {
    this.context = context;
    this.definitionResolver = definitionResolver;
    this.subscriptions = subscriptions;
    this.listener = listener;
    store = context.store();
    guard = new DeathGuard(context, owner, "events", listener::notice);
    evaluator =
        new GuardedRuleEvaluator(
            guard, () -> new RuleEvaluator(context, definitionResolver, owner));
  }

  /** Whether {@link #run} may have something to do. It only reads. */
  public boolean hasWork() {
    return context.hooks().matchesEvents()
        && (store.read(
                tx ->
                    !tx.ruleFailures().due(context.now(), 1).isEmpty()
                        || !tx.waits().news().isEmpty()
                        || !tx.waitIndexes().behind().isEmpty())
            || !nextEvents(0, false).isEmpty());
  }

  /** Whether it is looking for what has killed a tick, so that no job may run beside it. */
  public boolean isCareful() {
    return guard.isCareful();
  }

  /** Matches until nothing is left or it is told to stop, and gives whether it did anything. */
  public boolean run(BooleanSupplier stop) {
    return guard.watchAll(
        () -> {
          long before = matched;
          boolean careful = guard.isCareful();
          boolean finished = !careful || matchOneByOne(stop);
          if (finished && (matched == before || !stop.getAsBoolean())) {
            matchInBatches(stop);
          }
          boolean did = matched > before;
          for (RuleFailures.Pending retry :
              store.read(tx -> tx.ruleFailures().due(context.now(), RETRIES_AT_ONCE))) {
            did |= retry(retry, careful);
            if (stop.getAsBoolean()) {
              break;
            }
          }
          did |= wake(careful, stop);
          if (finished) {
            guard.endCare();
          }
          return did;
        });
  }

  public long matched() {
    return matched;
  }

  /** Skips the events of other homes. */
  private List<EventRow> nextEvents(long afterId, boolean withFields) {
    for (long after = afterId; ; ) {
      long from = after;
      EventLog.Batch batch =
          store.read(
              tx ->
                  tx.events()
                      .unmatched(from, name -> subscriptions.isForThisHome(tx, name), withFields));
      if (!batch.events().isEmpty() || batch.through() == from) {
        return batch.events();
      }
      after = batch.through();
    }
  }

  private void matchInBatches(BooleanSupplier stop) {
    for (List<EventRow> events = nextEvents(0, true); !events.isEmpty(); ) {
      List<List<RuleEvaluator.Judgement>> judged = new ArrayList<>();
      long start = System.nanoTime();
      for (EventRow event : events) {
        judged.add(evaluator.judge(event, rulesFor(event)));
        if (System.nanoTime() - start > BATCH_TIME.toNanos()) {
          break;
        }
      }
      save(events.subList(0, judged.size()), judged);
      events =
          stop.getAsBoolean() ? List.of() : nextEvents(events.get(judged.size() - 1).id(), true);
    }
  }

  /**
   * Goes through the batch that a dead tick did not store, to find what killed it. Gives whether it
   * got to the end.
   */
  private boolean matchOneByOne(BooleanSupplier stop) {
    // Starting CEL takes a while, and a kill meanwhile is not the first event's doing.
    Expressions.test("1 == 1", name -> null);
    for (EventRow event : nextEvents(0, false)) {
      evaluator.judgeAlone(
          event.id(),
          () -> store.read(tx -> tx.events().find(event.id())),
          rulesFor(event),
          judged -> save(List.of(event), List.of(judged)));
      if (stop.getAsBoolean()) {
        return false;
      }
    }
    return true;
  }

  private List<RuleEntry> rulesFor(EventRow event) {
    return rulesByEvent.computeIfAbsent(event.name(), definitionResolver::activeFor);
  }

  private void save(List<EventRow> events, List<List<RuleEvaluator.Judgement>> judged) {
    matched += events.size();
    store
        .write(
            tx -> {
              long sequence = tx.events().reserve(events.size());
              Set<Long> unmatched =
                  tx.events()
                      .stillUnmatched(events.get(0).id(), events.get(events.size() - 1).id());
              RuleResultWriter results = new RuleResultWriter(context, tx);
              for (int i = 0; i < events.size(); i++) {
                EventRow event = events.get(i);
                if (unmatched.contains(event.id())) {
                  tx.events()
                      .markMatched(
                          event.id(),
                          sequence + i,
                          results.store(event, judged.get(i), 0),
                          context.now());
                }
              }
              return announce(tx, results);
            })
        .forEach(listener::notice);
  }

  private boolean retry(RuleFailures.Pending retry, boolean careful) {
    long id = retry.eventId();
    if (store.read(
        tx ->
            tx.events()
                .findWithoutFields(id)
                .filter(row -> subscriptions.isForThisHome(tx, row.name()))
                .isEmpty())) {
      return false;
    }
    List<RuleEntry> rules =
        definitionResolver.find(retry.rule()).filter(definitionResolver::isEnabled).stream()
            .toList();
    Supplier<Optional<EventRow>> read = () -> store.read(tx -> tx.events().find(id));
    if (careful) {
      evaluator.judgeAlone(id, read, rules, judged -> save(retry, judged));
    } else {
      read.get().ifPresent(row -> save(retry, evaluator.judge(row, rules)));
    }
    return true;
  }

  private void save(RuleFailures.Pending retry, List<RuleEvaluator.Judgement> judged) {
    store
        .write(
            tx -> {
              RuleResultWriter results = new RuleResultWriter(context, tx);
              tx.events()
                  .findWithoutFields(retry.eventId())
                  .filter(row -> tx.ruleFailures().take(retry))
                  .ifPresent(
                      row ->
                          tx.events()
                              .setVerdicts(row.id(), results.store(row, judged, retry.attempts())));
              return announce(tx, results);
            })
        .forEach(listener::notice);
  }

  /**
   * Emits {@code worker.broken} for the events that are set aside, and gives the tick's notices.
   */
  private List<String> announce(Tx tx, RuleResultWriter results) {
    results
        .setAside()
        .forEach(
            (id, notice) ->
                new Alerts(context, subscriptions)
                    .raise(
                        tx,
                        WorkerEvents.WORKER_BROKEN,
                        Map.of(
                            "subject",
                            "event " + id,
                            "problem",
                            notice,
                            "host",
                            context.settings().host())));
    return results.notices();
  }

  /** Gives whether a waiting job may have become ready. */
  private boolean wake(boolean careful, BooleanSupplier stop) {
    WaitIndexer indexer = new WaitIndexer(store, context::now);
    List<WaitIndexes.Index> behind = store.read(tx -> tx.waitIndexes().behind());
    indexer.dropOutdated(behind, definitionResolver);
    boolean did = false;
    for (WaitIndexes.Index index : behind) {
      String subject = "waking the jobs at step " + index.step() + " of " + index.workflow();
      if (!guard.isSetAside(subject)) {
        if (careful) {
          guard.watch(subject, 0, () -> indexer.catchUp(index, stop));
        } else {
          indexer.catchUp(index, stop);
        }
        did = true;
      }
    }
    Map<String, Long> news = store.read(tx -> tx.waits().news());
    if (!news.isEmpty()) {
      store.change(
          tx -> news.forEach((event, last) -> tx.waits().wake(event, last, context.now())));
    }
    return did || !news.isEmpty();
  }

  @Override
  public void close() {
    evaluator.close();
  }
}
