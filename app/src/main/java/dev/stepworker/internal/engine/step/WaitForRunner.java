package dev.stepworker.internal.engine.step;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.Body;
import dev.stepworker.api.Step;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.engine.call.CallContext;
import dev.stepworker.internal.engine.call.CallResult;
import dev.stepworker.internal.engine.call.CallRunner;
import dev.stepworker.internal.engine.call.CallServices;
import dev.stepworker.internal.engine.call.RunningJob;
import dev.stepworker.internal.engine.cancel.StopPolicy;
import dev.stepworker.internal.engine.checkpoint.CheckpointBuffer;
import dev.stepworker.internal.engine.checkpoint.StoreFailure;
import dev.stepworker.internal.engine.checkpoint.TurnDatabase;
import dev.stepworker.internal.engine.core.Deferral;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.core.EventPayload;
import dev.stepworker.internal.engine.core.JobLog;
import dev.stepworker.internal.engine.decision.RetryPolicy;
import dev.stepworker.internal.engine.decision.StepResult;
import dev.stepworker.internal.engine.decision.TurnEnd;
import dev.stepworker.internal.engine.event.AwaitedEvents;
import dev.stepworker.internal.engine.position.GiveUpTime;
import dev.stepworker.internal.engine.wait.WaitCandidates;
import dev.stepworker.internal.engine.wait.WaitCondition;
import dev.stepworker.internal.engine.wait.WaitIndexer;
import dev.stepworker.internal.expression.Expressions;
import dev.stepworker.internal.store.event.EventRow;
import dev.stepworker.internal.store.event.WaitIndexes;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.WaitReason;
import dev.stepworker.internal.value.Durations;
import dev.stepworker.internal.value.Times;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * Runs a {@code wait-for} step: it takes the first event that matches, or has the job wait for one.
 */
public final class WaitForRunner implements StepRunner {
  private final Step step;
  private final Body.WaitFor wanted;
  private final EngineContext context;
  private final RunningJob running;
  private final JobRow job;
  private final TurnDatabase database;
  private final StopPolicy stopPolicy;
  private final JobLog log;
  private final CheckpointBuffer buffer;
  private final CallRunner calls;
  private final RetryPolicy retries;

  WaitForRunner(
      Step step,
      Body.WaitFor wanted,
      CallServices services,
      CheckpointBuffer buffer,
      CallRunner calls,
      RetryPolicy retries) {
    this.step = step;
    this.wanted = wanted;
    this.buffer = buffer;
    this.calls = calls;
    this.retries = retries;
    context = services.context();
    running = services.job();
    job = running.row();
    database = services.database();
    stopPolicy = services.stopPolicy();
    log = services.reporter().log();
  }

  /** Whether the job cannot go on until events have been matched. */
  public static boolean needsMatching(JobRow job) {
    return job.waitsFor() == WaitReason.EVENT || Deferral.UNMATCHED_EVENTS.endedLastTurnOf(job);
  }

  /** The wait's time runs from the job's arrival. */
  @Override
  public void arrive() {
    buffer.moveTo(buffer.position().begun(context.now()));
  }

  @Override
  public StepResult run() throws Exception {
    Instant deadline = deadline();
    boolean overdue = !context.now().isBefore(deadline);
    // Asked before the search, or an event that is matched in between would be missed by both.
    boolean moreCameInTime =
        overdue
            && database.read(
                tx -> tx.events().hasUnmatched(wanted.event(), job.createdAt(), deadline));
    WaitCandidates candidates = candidates();
    // Read before the search, so that the search covers every event up to this number.
    OptionalLong head = head(candidates);
    if (head.isEmpty()) {
      return defer(Deferral.MORE_EVENTS);
    }
    WaitIndexes.Extent searched = new WaitIndexes.Extent(job.createdAt(), head.getAsLong());
    long seen =
        candidates
            .seenAt(buffer.position())
            .orElseGet(() -> database.read(tx -> candidates.lastBefore(tx, job.createdAt())));
    boolean metLateOne = false;
    while (true) {
      Optional<List<EventRow>> page = after(candidates, seen, searched);
      if (page.isEmpty()) {
        return defer(Deferral.MORE_EVENTS);
      } else if (page.get().isEmpty()) {
        break;
      }
      for (EventRow event : page.get()) {
        boolean late = event.createdAt().isAfter(deadline);
        if (!late && candidates.counts(event) && take(event)) {
          return StepResult.DONE;
        }
        seen = event.sequence();
        // A late event counts if the job is resumed, so the stored place must stay before it.
        metLateOne |= late;
        if (!metLateOne && stopPolicy.mustStop()) {
          buffer.moveTo(candidates.cursor(seen));
          return defer(Deferral.MORE_EVENTS);
        }
      }
    }
    if (overdue) {
      return moreCameInTime ? defer(Deferral.UNMATCHED_EVENTS) : timeOut();
    }
    long last = Math.max(seen, head.getAsLong());
    buffer.moveTo(candidates.cursor(last));
    buffer.add(tx -> candidates.await(tx, last));
    return new TurnEnd.Waits(WaitReason.EVENT, deadline, "waits for the event " + wanted.event());
  }

  private static TurnEnd defer(Deferral why) {
    return new TurnEnd.NextTick(why.stored());
  }

  private Instant deadline() {
    Instant since = requireNonNull(buffer.position().since());
    Instant timeout = wanted.timeout() == null ? Times.LATEST : since.plus(wanted.timeout());
    return GiveUpTime.cap(step, buffer.position(), timeout);
  }

  private WaitCandidates candidates() {
    WaitCondition condition =
        new WaitCondition(
            running.definitions(), running.workflow(), step, job, buffer.snapshot().data());
    return new WaitCandidates(job, wanted.event(), condition.key().orElse(null));
  }

  /** The sequence number up to which all candidates can be found; none if the turn ended first. */
  private OptionalLong head(WaitCandidates candidates) {
    WaitIndexes.Key key = candidates.key();
    if (key == null) {
      return OptionalLong.of(database.read(tx -> candidates.lastBefore(tx, Times.LATEST)));
    }
    try {
      return new WaitIndexer(context.store(), context::now)
          .cover(key.index(), job.createdAt(), stopPolicy::mustStop);
    } catch (WorkerException e) {
      throw new StoreFailure(e);
    }
  }

  private Optional<List<EventRow>> after(
      WaitCandidates candidates, long seen, WaitIndexes.Extent searched) {
    return database.read(tx -> candidates.after(tx, seen, searched));
  }

  /** Gives whether the event meets the condition, and so ends the wait. */
  private boolean take(EventRow row) throws Exception {
    EventPayload event = EventPayload.of(row);
    CallResult<Boolean> matches = calls.evaluate(step, null, call -> testAndSave(event, call));
    if (!matches.value()) {
      return false;
    }
    buffer.accept(matches.changes());
    List<Step> steps = running.workflow().steps();
    boolean neededAgain =
        AwaitedEvents.of(steps.subList(steps.indexOf(step) + 1, steps.size()))
            .contains(wanted.event());
    buffer.addToLastCall(
        tx -> {
          tx.waits().use(job.id(), row.id());
          if (!neededAgain) {
            tx.waits().remove(job.id(), wanted.event());
          }
        });
    log.addNote("step " + step.name() + " got event " + row.id() + " (" + row.name() + ")");
    return true;
  }

  private boolean testAndSave(EventPayload event, CallContext call) {
    if (wanted.condition() != null
        && !Expressions.test(
            wanted.condition(), event.over(call.scope(), running.definitions(), call::resolver))) {
      return false;
    }
    step.saveAs().ifPresent(name -> call.data().set(name, event.fields()));
    return true;
  }

  private TurnEnd timeOut() {
    if (retries.hasGivenUp(step)) {
      return retries.giveUp(step, null);
    }
    String timeout = Durations.format(requireNonNull(wanted.timeout()));
    return retries.failStep(
        step, "no matching " + wanted.event() + " event came within " + timeout);
  }
}
