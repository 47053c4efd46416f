package dev.stepworker.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.store.Ending;
import dev.stepworker.internal.store.Position;
import dev.stepworker.internal.store.Wait;
import dev.stepworker.internal.value.Durations;
import dev.stepworker.model.JobState;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What one job gets in a tick, from its claim to its release, with the hooks around it. */
final class Turn {
  private static final Duration HOOK_TIMEOUT = Duration.ofMinutes(10);

  private final Shift shift;
  private final Workflow workflow;
  private final Live live;
  private final Ledger ledger;
  private final Watch watch = new Watch();
  private final Failures failures;
  private final Calls calls;
  private final Walk walk;
  private final Instant start;
  private boolean setUp;
  private boolean ended;

  Turn(Shift shift, Claimer.Claim claim) {
    this.shift = shift;
    workflow = claim.workflow();
    start = shift.context().now();
    live = new Live(shift.context(), claim.job(), shift.owner().id());
    ledger = new Ledger(shift, claim.job(), workflow, live);
    failures = new Failures(shift.context(), workflow, ledger, live.log());
    calls = new Calls(this, shift.owner(), failures);
    walk = new Walk(this, calls, failures);
  }

  /** Runs the turn, and gives the place's next job if the release brought one. */
  Claimer.@Nullable Claim run() {
    Ending ending = work();
    calls.close();
    boolean hookFollows = setUp && workflow.shutdown().isPresent();
    end(ending, !hookFollows && !watch.isAbandoned());
    if (hookFollows) {
      shutDown();
    }
    return ledger.release(!watch.isAbandoned());
  }

  /** Ends the turn from the tick's thread, since its call does not return. The claim stays. */
  void endWithoutCall() {
    live.log()
        .addNote(
            "the call ignores its interrupt; the job stays claimed until it returns or the worker"
                + " exits");
    end(() -> cancelled(requireNonNull(watch.cause())), false);
    context().store().change(live::storeLog);
  }

  /** Gives null if a checkpoint has ended the turn already. */
  private @Nullable Ending work() {
    try {
      ledger.readData();
    } catch (BadInputException e) {
      return Ending.waiting(Wait.TICK, context().now(), Reasons.unreadable(e));
    }
    try {
      if (workflow.setup().isPresent()) {
        ledger.accept(calls.hook(step(), workflow.setup().get(), HOOK_TIMEOUT));
      }
      setUp = true;
      return walk.run();
    } catch (Watch.Cancelled e) {
      return watch.isAbandoned() ? null : cancelled(e.why());
    } catch (StoreFailure e) {
      throw e.failure();
    } catch (Exception | Error e) {
      // Whoever stops the worker may well have signalled its scripts too.
      return shift.budget().isStopRequested()
          ? cancelled(Watch.Cause.STOPPED)
          : failures.attempt(step(), failures.describe(e));
    }
  }

  private Ending cancelled(Watch.Cause why) {
    if (why == Watch.Cause.TIMEOUT) {
      return failures.attempt(step(), "timed out after " + Durations.format(calls.lastTimeout()));
    }
    live.log()
        .addNote(
            "step "
                + step().name()
                + " was ended: "
                + (why == Watch.Cause.STOPPED
                    ? "the worker was told to stop"
                    : "the job was aborted or taken back"));
    return Ending.ready(context().now());
  }

  /** Stores the work so far, and gives whether the turn may go on. */
  boolean checkpoint() {
    try {
      return !settle(ledger.save(null, false), false);
    } catch (RuntimeException e) {
      throw new StoreFailure(e);
    }
  }

  private void end(@Nullable Ending ending, boolean release) {
    if (ending != null) {
      end(() -> ending, release);
    }
  }

  private synchronized void end(Supplier<Ending> ending, boolean release) {
    if (!ended) {
      settle(ledger.save(ending.get(), release), release);
    }
  }

  /** Gives whether the turn is over. */
  private synchronized boolean settle(Ledger.Saved saved, boolean release) {
    if (saved instanceof Ledger.Refused refused) {
      return settle(
          ledger.save(failures.attempt(step(), failures.describe(refused.cause())), release),
          release);
    }
    Ending ending = saved instanceof Ledger.Stored stored ? stored.ending() : null;
    ended = saved instanceof Ledger.Lost || ending != null;
    if (ending != null) {
      Position at = ledger.position();
      if (ending.state() == JobState.FAILED) {
        shift
            .listener()
            .notice(
                Notices.failure(jobId(), workflow.name(), at.step(), requireNonNull(at.error())));
      }
      shift.listener().turnEnded(jobId(), workflow.name(), ending.state(), at.step());
    }
    return ended;
  }

  private void shutDown() {
    watch.finishing();
    try {
      calls.hook(step(), workflow.shutdown().orElseThrow(), HOOK_TIMEOUT);
    } catch (Exception | Error e) {
      live.log()
          .addNote(
              "the shutdown hook failed: "
                  + (e instanceof Watch.Cancelled ? "it took too long" : failures.describe(e)));
    }
  }

  /** The step that the job stands at; the last one once it is done. */
  Step step() {
    String name = ledger.position().step();
    return name == null
        ? workflow.steps().get(workflow.steps().size() - 1)
        : workflow.step(name).orElseThrow();
  }

  /** Whether the turn is to end at its next checkpoint, whatever its share of the time. */
  boolean mustStop() {
    return watch.wantsStop() || shift.budget().isOver();
  }

  Instant shareEnd() {
    return shift.budget().shareEnd(start, ledger.job().crashes() > 0);
  }

  boolean yielded() {
    return walk.yielded();
  }

  long jobId() {
    return ledger.job().id();
  }

  Context context() {
    return shift.context();
  }

  Workflow workflow() {
    return workflow;
  }

  Ledger ledger() {
    return ledger;
  }

  Live live() {
    return live;
  }

  Watch watch() {
    return watch;
  }
}
