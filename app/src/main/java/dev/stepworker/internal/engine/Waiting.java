package dev.stepworker.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.Body;
import dev.stepworker.api.Step;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.expression.Expressions;
import dev.stepworker.internal.store.Ending;
import dev.stepworker.internal.store.EventRow;
import dev.stepworker.internal.store.JobRow;
import dev.stepworker.internal.store.Wait;
import dev.stepworker.internal.store.WaitIndexes;
import dev.stepworker.internal.value.Durations;
import dev.stepworker.internal.value.Times;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/** A turn's work at a {@code wait-for} step. */
final class Waiting {
  private static final String BACKLOG = "events that came in time are still to be matched";
  private static final String UNFINISHED = "it has more events to look at";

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

  /** Whether the job cannot go on until events have been matched. */
  static boolean needsMatching(JobRow job) {
    return job.waitsFor() == Wait.EVENT || BACKLOG.equals(job.reason());
  }

  Exit run() {
    Instant since = requireNonNull(ledger.position().since());
    Instant deadline =
        turn.failures()
            .within(step, wanted.timeout() == null ? Times.LATEST : since.plus(wanted.timeout()));
    boolean overdue = !turn.context().now().isBefore(deadline);
    // Asked before the search, or an event that is matched in between would be missed by both.
    boolean moreCameInTime =
        overdue
            && ledger.read(
                tx -> tx.events().hasUnmatched(wanted.event(), job.createdAt(), deadline));
    Candidates candidates =
        new Candidates(
            job,
            wanted.event(),
            new WaitCondition(turn.definitions(), turn.workflow(), step, job, ledger.data())
                .key()
                .orElse(null));
    // Read first: all up to it are then either seen below, or used already.
    OptionalLong head = head(candidates);
    if (head.isEmpty()) {
      return nextTick(UNFINISHED);
    }
    Long passed = candidates.seen(ledger.position().cursor());
    long seen =
        passed != null ? passed : ledger.read(tx -> candidates.lastBefore(tx, job.createdAt()));
    boolean metLateOne = false;
    WaitIndexes.Extent searched = new WaitIndexes.Extent(job.createdAt(), head.getAsLong());
    while (true) {
      List<EventRow> page = after(candidates, seen, searched).orElse(null);
      if (page == null) {
        return nextTick(UNFINISHED);
      } else if (page.isEmpty()) {
        break;
      }
      for (EventRow event : page) {
        boolean late = event.createdAt().isAfter(deadline);
        if (!late && candidates.counts(event) && take(event)) {
          return Exit.DONE;
        }
        seen = event.sequence();
        // A late event counts if the job is resumed, so the stored place must stay before it.
        metLateOne |= late;
        if (!metLateOne && turn.mustStop()) {
          ledger.moveTo(ledger.position().movedTo(candidates.cursor(seen)));
          return nextTick(UNFINISHED);
        }
      }
    }
    if (overdue) {
      return moreCameInTime ? nextTick(BACKLOG) : timeOut();
    }
    long last = Math.max(seen, head.getAsLong());
    ledger.moveTo(ledger.position().movedTo(candidates.cursor(last)));
    ledger.add(tx -> candidates.await(tx, last));
    return Exit.with(Ending.waiting(Wait.EVENT, deadline, "waits for the event " + wanted.event()));
  }

  /** The sequence number up to which all candidates can be found; none if the turn ended first. */
  private OptionalLong head(Candidates candidates) {
    WaitIndexes.Key key = candidates.key();
    if (key == null) {
      return OptionalLong.of(ledger.read(tx -> candidates.lastBefore(tx, Times.LATEST)));
    }
    try {
      return new WaitIndexer(turn.context().store(), turn.context()::now)
          .cover(key.index(), job.createdAt(), turn::mustStop);
    } catch (WorkerException e) {
      throw new StoreFailure(e);
    }
  }

  private Optional<List<EventRow>> after(
      Candidates candidates, long seen, WaitIndexes.Extent searched) {
    return ledger.read(tx -> candidates.after(tx, seen, searched));
  }

  private Exit nextTick(String reason) {
    return Exit.with(Ending.waiting(Wait.TICK, turn.context().now(), reason));
  }

  private boolean take(EventRow row) {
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

  private Exit timeOut() {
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
