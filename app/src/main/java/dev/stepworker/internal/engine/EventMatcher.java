package dev.stepworker.internal.engine;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.config.RuleEntry;
import dev.stepworker.internal.store.EventLog;
import dev.stepworker.internal.store.EventRow;
import dev.stepworker.internal.store.Misfires;
import dev.stepworker.model.TickListener;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Matches a tick's events against the rules. Conditions are judged outside any transaction, and so
 * perhaps by two ticks; the jobs commit with the event's mark, which makes them exactly once.
 */
final class EventMatcher implements AutoCloseable {
  private static final int RETRIES_AT_ONCE = 200;

  /** Slow conditions end a batch early, so that a kill wastes little and the budget holds. */
  private static final Duration BATCH_TIME = Duration.ofSeconds(2);

  private final Context context;
  private final Rulebook rulebook;
  private final Subscriptions subscriptions;
  private final Owner owner;
  private final TickListener listener;
  private final Map<String, List<RuleEntry>> rulesByEvent = new HashMap<>();
  private @Nullable Judge judge;
  private long matched;

  EventMatcher(
      Context context,
      Rulebook rulebook,
      Subscriptions subscriptions,
      Owner owner,
      TickListener listener) {
    this.context = context;
    this.rulebook = rulebook;
    this.subscriptions = subscriptions;
    this.owner = owner;
    this.listener = listener;
  }

  /** Matches until nothing is left or it is told to stop, and gives whether it did anything. */
  boolean run(BooleanSupplier stop) {
    if (!context.probe().matchesEvents()) {
      return false;
    }
    record Work(boolean events, List<Misfires.Pending> retries, boolean news) {}
    Work work =
        context
            .store()
            .read(
                tx ->
                    new Work(
                        tx.events().oldestUnmatched().isPresent(),
                        tx.misfires().due(context.now(), RETRIES_AT_ONCE),
                        !tx.waits().news().isEmpty()));
    boolean did = false;
    for (long after = 0; work.events(); ) {
      long from = after;
      EventLog.Batch batch =
          context
              .store()
              .read(
                  tx -> tx.events().unmatched(from, name -> subscriptions.isForThisHome(tx, name)));
      did |= !batch.events().isEmpty();
      after = batch.events().isEmpty() ? batch.through() : match(batch.events());
      if (after == from || (did && stop.getAsBoolean())) {
        break;
      }
    }
    for (Misfires.Pending retry : work.retries()) {
      did |= retry(retry);
      if (stop.getAsBoolean()) {
        break;
      }
    }
    if (did || work.news()) {
      context
          .store()
          .change(
              tx ->
                  tx.waits()
                      .news()
                      .forEach((event, last) -> tx.waits().wake(event, last, context.now())));
    }
    return did || work.news();
  }

  long matched() {
    return matched;
  }

  /** Gives the id of the last event that it got to. */
  private long match(List<EventRow> events) {
    List<List<Judge.Judgement>> judged = new ArrayList<>();
    long start = System.nanoTime();
    for (EventRow event : events) {
      judged.add(judge(event, rulesByEvent.computeIfAbsent(event.name(), rulebook::activeFor)));
      if (System.nanoTime() - start > BATCH_TIME.toNanos()) {
        break;
      }
    }
    long last = events.get(judged.size() - 1).id();
    matched += judged.size();
    context
        .store()
        .write(
            tx -> {
              long sequence = tx.events().reserve(judged.size());
              Set<Long> unmatched = tx.events().stillUnmatched(events.get(0).id(), last);
              Firings firings = new Firings(context, tx);
              for (int i = 0; i < judged.size(); i++) {
                EventRow event = events.get(i);
                if (unmatched.contains(event.id())) {
                  tx.events()
                      .markMatched(
                          event.id(),
                          sequence + i,
                          firings.store(event, judged.get(i), 0),
                          context.now());
                }
              }
              return firings.notices();
            })
        .forEach(listener::notice);
    return last;
  }

  private boolean retry(Misfires.Pending retry) {
    Optional<EventRow> event =
        context
            .store()
            .read(
                tx ->
                    tx.events()
                        .find(retry.eventId())
                        .filter(row -> subscriptions.isForThisHome(tx, row.name())));
    if (event.isEmpty()) {
      return false;
    }
    List<Judge.Judgement> judged =
        judge(
            event.get(), rulebook.find(retry.rule()).filter(rulebook::isEnabled).stream().toList());
    context
        .store()
        .write(
            tx -> {
              Firings firings = new Firings(context, tx);
              tx.events()
                  .find(retry.eventId())
                  .filter(row -> tx.misfires().take(retry))
                  .ifPresent(
                      row ->
                          tx.events()
                              .setVerdicts(row.id(), firings.store(row, judged, retry.attempts())));
              return firings.notices();
            })
        .forEach(listener::notice);
    return true;
  }

  private List<Judge.Judgement> judge(EventRow row, List<RuleEntry> rules) {
    if (rules.isEmpty()) {
      return List.of();
    }
    Happening event;
    try {
      event = Happening.of(row);
    } catch (BadInputException e) {
      return rules.stream()
          .map(
              rule ->
                  new Judge.Judgement(
                      rule.name(),
                      Judge.THREW,
                      null,
                      "the stored event is unreadable: " + e.getMessage()))
          .toList();
    }
    Judge open = judge == null ? new Judge(context, rulebook, owner) : judge;
    judge = open;
    return rules.stream().map(rule -> open.judge(rule, row, event, null)).toList();
  }

  @Override
  public void close() {
    if (judge != null) {
      judge.close();
    }
  }
}
