package dev.stepworker.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Step;
import dev.stepworker.api.When;
import dev.stepworker.api.WorkerException;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.records.Conflict;
import dev.stepworker.internal.store.Ending;
import dev.stepworker.internal.store.Position;
import dev.stepworker.internal.store.Wait;
import dev.stepworker.internal.value.Deadline;
import dev.stepworker.internal.value.Durations;
import dev.stepworker.model.JobState;
import java.time.Duration;
import java.util.Optional;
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
  private final Pace pace;
  private final Verdicts verdicts;
  private final Belongings belongings;
  private final Duration start;
  private @Nullable Happening happening;
  private boolean setUp;
  private boolean ended;

  Turn(Shift shift, Claimer.Claim claim) {
    this.shift = shift;
    workflow = claim.workflow();
    start = shift.context().stopwatch().read();
    live = new Live(shift.context(), claim.job(), shift.owner().id());
    ledger = new Ledger(shift, claim.job(), workflow, live);
    failures = new Failures(shift.context(), workflow, ledger, live.log());
    calls = new Calls(this);
    pace = new Pace(this, failures);
    verdicts = new Verdicts(this, failures);
    belongings = new Belongings(shift.owner(), claim.job().id());
  }

  /** Runs the turn, and gives the place's next job if the release brought one. */
  Claimer.@Nullable Claim run() {
    try {
      Ending ending = work();
      end(ending, !needsShutdown() && !watch.isAbandoned());
    } finally {
      if (needsShutdown()) {
        shutDown();
      }
    }
    if (watch.isAbandoned()) {
      // The call may have returned just as the tick gave it up.
      endWithoutCall();
    }
    synchronized (this) {
      return ledger.release(!watch.isAbandoned());
    }
  }

  private boolean needsShutdown() {
    return setUp && workflow.shutdown().isPresent() && !context().probe().isDead();
  }

  /** Ends the turn from the tick's thread, since its call does not return. The claim stays. */
  synchronized void endWithoutCall() {
    if (!ended) {
      live.log()
          .addNote(
              "the call ignores its interrupt; the job stays claimed until it returns or the worker"
                  + " exits");
      end(
          watch.abandonedFor() == Watch.Cause.TIMEOUT
              ? failures.attempt(step(), timedOut())
              : interrupted(),
          false);
    }
  }

  /** Gives null if a checkpoint has ended the turn already. */
  private @Nullable Ending work() {
    try {
      ledger.readData();
      String event = ledger.job().event();
      happening = event == null ? null : Happening.read(event);
    } catch (BadInputException e) {
      return Ending.waiting(Wait.TICK, context().now(), Reasons.unreadable(e));
    }
    try {
      if (workflow.setup().isPresent()) {
        ledger.acceptSetup(calls.hook(step(), workflow.setup().get(), HOOK_TIMEOUT));
      }
      setUp = true;
      return new Walk(this).run();
    } catch (StoreFailure e) {
      throw e.failure();
    } catch (Exception | Error e) {
      return watch.isAbandoned() ? null : endingFor(e);
    } finally {
      // Before the claim goes, as the job's next turn would use the same folder.
      belongings.close();
    }
  }

  /** The error that a call's exception stands for; null if the call is not to blame. */
  @Nullable String blame(Throwable thrown) {
    // Whoever stops the worker may well have signalled its scripts too.
    if (thrown instanceof StoreFailure || watch.isAbandoned() || shift.budget().isStopRequested()) {
      return null;
    }
    if (thrown instanceof Watch.Cancelled) {
      return watch.clearTimeout() ? timedOut() : null;
    }
    return failures.describe(thrown);
  }

  private String timedOut() {
    return "timed out after " + Durations.format(calls.lastTimeout());
  }

  private Ending endingFor(Throwable thrown) {
    String error = blame(thrown);
    return error != null ? failures.attempt(step(), error, thrown) : interrupted();
  }

  private Ending interrupted() {
    String why =
        watch.cause() == Watch.Cause.LOST
            ? "the job was aborted or taken back"
            : watch.cause() == Watch.Cause.LEASE
                ? "the worker could not renew its lease"
                : "the worker was told to stop";
    live.log().addNote("step " + step().name() + " was ended: " + why);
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

  private synchronized void end(@Nullable Ending ending, boolean release) {
    if (ending != null && !ended) {
      settle(ledger.save(ending, release), release);
    }
  }

  /** Gives whether the turn is over. */
  private synchronized boolean settle(Ledger.Saved saved, boolean release) {
    if (saved instanceof Ledger.Refused refused) {
      return settle(saveRefusal(refused.cause(), release), release);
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
      if (ending.state() == JobState.DONE) {
        tellOfFailedItems();
      }
      shift.listener().turnEnded(jobId(), workflow.name(), ending.state(), at.step());
    }
    return ended;
  }

  /** A refused checkpoint must be charged, or its call would be made again at every tick. */
  private Ledger.Saved saveRefusal(Throwable refusal, boolean release) {
    Ledger.Saved saved = ledger.save(after(refusal), release);
    if (saved instanceof Ledger.Refused again) {
      // The log, the message, the title or the error is itself what cannot be stored.
      live.dropUnstored();
      ledger.keepTitle();
      String cause = failures.describe(again.cause()).replaceAll("[^ -~]", "?");
      saved =
          ledger.save(
              failures.attempt(step(), "the database refuses to store the step's output: " + cause),
              release);
    }
    if (saved instanceof Ledger.Refused still) {
      throw still.cause() instanceof RuntimeException known
          ? known
          : new WorkerException("a checkpoint failed: " + still.cause(), still.cause());
    }
    return saved;
  }

  /**
   * Losing a race for a record is nobody's fault, so the call is made again in this tick, for free.
   */
  private Ending after(Throwable refusal) {
    LoopState loop = LoopState.read(ledger.position().cursor());
    if (loop != null) {
      live.progress(loop.done(), loop.total(), loop.failed());
    }
    if (refusal instanceof Conflict) {
      live.log().addNote("step " + step().name() + " runs again: " + refusal.getMessage());
      return requireNonNull(pace.makeWay().ending());
    }
    return failures.attempt(step(), failures.describe(refusal));
  }

  private void tellOfFailedItems() {
    if (workflow.steps().stream().anyMatch(step -> step.source().isPresent())) {
      long failed =
          context().store().read(tx -> tx.items().failedCounts(jobId())).values().stream()
              .mapToLong(Long::longValue)
              .sum();
      if (failed > 0) {
        shift.listener().notice(Notices.failedItems(jobId(), workflow.name(), failed));
      }
    }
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

  Deadline shareEnd() {
    return shift.budget().shareEnd(start, ledger.job().crashes() > 0);
  }

  boolean yielded() {
    return pace.yielded();
  }

  /** Whether a person or a signal has asked for the turn to end. */
  boolean isToldToStop() {
    return watch.wantsStop() || shift.budget().isStopRequested();
  }

  Definitions definitions() {
    return shift.rulebook().definitions();
  }

  /** The condition that held, if the job runs a rule's {@code then}. */
  Optional<When> premise() {
    return shift.rulebook().premise(ledger.job().workflow());
  }

  /** The event that fired the job's rule. */
  Optional<Happening> happening() {
    return Optional.ofNullable(happening);
  }

  Calls calls() {
    return calls;
  }

  Failures failures() {
    return failures;
  }

  Pace pace() {
    return pace;
  }

  Verdicts verdicts() {
    return verdicts;
  }

  Belongings belongings() {
    return belongings;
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
