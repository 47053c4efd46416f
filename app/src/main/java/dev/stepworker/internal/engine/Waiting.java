package dev.stepworker.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.Body;
import dev.stepworker.api.Step;
import dev.stepworker.internal.expression.Expressions;
import dev.stepworker.internal.store.Ending;
import dev.stepworker.internal.store.EventRow;
import dev.stepworker.internal.store.JobRow;
import dev.stepworker.internal.store.Wait;
import dev.stepworker.internal.value.Durations;
import dev.stepworker.internal.value.Times;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** A turn's work at a {@code wait-for} step. */
final class Waiting {
  private static final String SEEN = "seen ";

  private final Turn turn;
  private final Step step;
  private final Body.WaitFor wanted;
  private final Ledger ledger;
  private final JobRow job;

  Waiting(Turn turn, Step step, Body.WaitFor wanted) {
    this.turn = turn;
    this.step = step;
    this.wanted = wanted;
    ledger = turn.ledger();
    job = ledger.job();
  }

  /** The events that these steps wait for. */
  static List<String> events(List<Step> steps) {
    List<String> events = new ArrayList<>();
    for (Step step : steps) {
      if (step.body() instanceof Body.WaitFor wait && !events.contains(wait.event())) {
        events.add(wait.event());
      }
    }
    return events;
  }

  Exit run() {
    Instant now = turn.context().now();
    Instant since = requireNonNull(ledger.position().since());
    Instant deadline =
        turn.failures()
            .within(step, wanted.timeout() == null ? Times.LATEST : since.plus(wanted.timeout()));
    String cursor = ledger.position().cursor();
    String prefix = SEEN + wanted.event() + " ";
    long seen =
        cursor != null && cursor.startsWith(prefix)
            ? Long.parseLong(cursor.substring(prefix.length()))
            : ledger.read(tx -> tx.waits().lastBefore(wanted.event(), job.createdAt()));
    // Read first: all up to it are then either seen below, or used already.
    long head = ledger.read(tx -> tx.waits().lastBefore(wanted.event(), Times.LATEST));
    for (List<EventRow> page = after(seen); !page.isEmpty(); page = after(seen)) {
      for (EventRow event : page) {
        if (!event.createdAt().isAfter(deadline) && take(event)) {
          return Exit.DONE;
        }
        seen = event.sequence();
      }
    }
    if (!now.isBefore(deadline)) {
      return timeOut(deadline);
    }
    long last = Math.max(seen, head);
    ledger.moveTo(ledger.position().movedTo(prefix + last));
    ledger.add(tx -> tx.waits().put(job.id(), wanted.event(), job.createdAt(), last));
    return Exit.with(Ending.waiting(Wait.EVENT, deadline, "waits for the event " + wanted.event()));
  }

  private List<EventRow> after(long seen) {
    return ledger.read(tx -> tx.waits().unusedAfter(job.id(), wanted.event(), seen));
  }

  private boolean take(EventRow row) {
    if (row.createdAt().isBefore(job.createdAt())
        || Objects.equals(job.origin().event(), row.id())) {
      return false;
    }
    Happening event = Happening.of(row);
    Call call = turn.calls().prepare(step, null);
    if (wanted.condition() != null
        && !Expressions.test(
            wanted.condition(), event.over(call.scope(), turn.definitions(), call::resolver))) {
      return false;
    }
    step.saveAs().ifPresent(name -> call.data().set(name, event.fields()));
    ledger.accept(call);
    List<Step> steps = turn.workflow().steps();
    boolean neededAgain =
        events(steps.subList(steps.indexOf(step) + 1, steps.size())).contains(wanted.event());
    ledger.alongside(
        tx -> {
          tx.waits().use(job.id(), row.id());
          if (!neededAgain) {
            tx.waits().remove(job.id(), wanted.event());
          }
        });
    turn.live()
        .log()
        .addNote("step " + step.name() + " got event " + row.id() + " (" + row.name() + ")");
    return true;
  }

  private Exit timeOut(Instant deadline) {
    if (ledger
        .read(tx -> tx.events().oldestUnmatched())
        .filter(oldest -> !oldest.isAfter(deadline) && oldest.isAfter(job.createdAt()))
        .isPresent()) {
      return Exit.with(
          Ending.waiting(
              Wait.TICK, turn.context().now(), "events that came in time are still to be matched"));
    }
    return Exit.with(
        turn.failures().hasGivenUp(step)
            ? turn.failures().giveUp(step, null)
            : turn.failures()
                .forGood(
                    step,
                    "no matching "
                        + wanted.event()
                        + " event came within "
                        + Durations.format(requireNonNull(wanted.timeout()))));
  }
}
