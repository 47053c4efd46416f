package dev.stepworker.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.Body;
import dev.stepworker.api.Step;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.expression.Expressions;
import dev.stepworker.internal.store.EventRow;
import dev.stepworker.internal.store.JobRow;
import dev.stepworker.internal.store.TurnResult;
import dev.stepworker.internal.store.WaitIndexes;
import dev.stepworker.internal.store.WaitReason;
import dev.stepworker.internal.value.Durations;
import dev.stepworker.internal.value.Times;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/** A turn's work at a {@code wait-for} step. */
final class WaitForRunner {
  private static final String BACKLOG = "events that came in time are still to be matched";
  private static final String UNFINISHED = "it has more events to look at";

  private final Turn turn;
  private final Step step;
  private final Body.WaitFor wanted;
  private final CheckpointBuffer buffer;
  private final JobRow job;

  WaitForRunner(Turn turn, Step step, Body.WaitFor wanted) {
    this.turn = turn;
    this.step = step;
    this.wanted = wanted;
    buffer = turn.buffer();
    job = buffer.job();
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
    return job.waitsFor() == WaitReason.EVENT || BACKLOG.equals(job.reason());
  }

  StepResult run() {
    Instant since = requireNonNull(buffer.position().since());
    Instant deadline =
        turn.retries()
            .within(step, wanted.timeout() == null ? Times.LATEST : since.plus(wanted.timeout()));
    boolean overdue = !turn.context().now().isBefore(deadline);
    // Asked before the search, or an event that is matched in between would be missed by both.
    boolean moreCameInTime =
        overdue
            && buffer.read(
                tx -> tx.events().hasUnmatched(wanted.event(), job.createdAt(), deadline));
    WaitCandidates candidates =
        new WaitCandidates(
            job,
            wanted.event(),
            new WaitCondition(turn.definitions(), turn.workflow(), step, job, buffer.data())
                .key()
                .orElse(null));
    // Read first: all up to it are then either seen below, or used already.
    OptionalLong head = head(candidates);
    if (head.isEmpty()) {
      return nextTick(UNFINISHED);
    }
    Long passed = candidates.seen(buffer.position().cursor());
    long seen =
        passed != null ? passed : buffer.read(tx -> candidates.lastBefore(tx, job.createdAt()));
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
          return StepResult.DONE;
        }
        seen = event.sequence();
        // A late event counts if the job is resumed, so the stored place must stay before it.
        metLateOne |= late;
        if (!metLateOne && turn.mustStop()) {
          buffer.moveTo(buffer.position().movedTo(candidates.cursor(seen)));
          return nextTick(UNFINISHED);
        }
      }
    }
    if (overdue) {
      return moreCameInTime ? nextTick(BACKLOG) : timeOut();
    }
    long last = Math.max(seen, head.getAsLong());
    buffer.moveTo(buffer.position().movedTo(candidates.cursor(last)));
    buffer.add(tx -> candidates.await(tx, last));
    return StepResult.with(
        TurnResult.waiting(WaitReason.EVENT, deadline, "waits for the event " + wanted.event()));
  }

  /** The sequence number up to which all candidates can be found; none if the turn ended first. */
  private OptionalLong head(WaitCandidates candidates) {
    WaitIndexes.Key key = candidates.key();
    if (key == null) {
      return OptionalLong.of(buffer.read(tx -> candidates.lastBefore(tx, Times.LATEST)));
    }
    try {
      return new WaitIndexer(turn.context().store(), turn.context()::now)
          .cover(key.index(), job.createdAt(), turn::mustStop);
    } catch (WorkerException e) {
      throw new StoreFailure(e);
    }
  }

  private Optional<List<EventRow>> after(
      WaitCandidates candidates, long seen, WaitIndexes.Extent searched) {
    return buffer.read(tx -> candidates.after(tx, seen, searched));
  }

  private StepResult nextTick(String reason) {
    return StepResult.with(TurnResult.waiting(WaitReason.TICK, turn.context().now(), reason));
  }

  private boolean take(EventRow row) {
    EventPayload event = EventPayload.of(row);
    CallContext call = turn.calls().prepare(step, null);
    if (wanted.condition() != null
        && !Expressions.test(
            wanted.condition(), event.over(call.scope(), turn.definitions(), call::resolver))) {
      return false;
    }
    step.saveAs().ifPresent(name -> call.data().set(name, event.fields()));
    buffer.accept(call);
    List<Step> steps = turn.workflow().steps();
    boolean neededAgain =
        events(steps.subList(steps.indexOf(step) + 1, steps.size())).contains(wanted.event());
    buffer.alongside(
        tx -> {
          tx.waits().use(job.id(), row.id());
          if (!neededAgain) {
            tx.waits().remove(job.id(), wanted.event());
          }
        });
    turn.reporter()
        .log()
        .addNote("step " + step.name() + " got event " + row.id() + " (" + row.name() + ")");
    return true;
  }

  private StepResult timeOut() {
    return StepResult.with(
        turn.retries().hasGivenUp(step)
            ? turn.retries().giveUp(step, null)
            : turn.retries()
                .forGood(
                    step,
                    "no matching "
                        + wanted.event()
                        + " event came within "
                        + Durations.format(requireNonNull(wanted.timeout()))));
  }
}
