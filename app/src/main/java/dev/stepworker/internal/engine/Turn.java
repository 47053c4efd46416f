package dev.stepworker.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Step;
import dev.stepworker.api.When;
import dev.stepworker.api.WorkerException;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.records.Conflict;
import dev.stepworker.internal.store.Position;
import dev.stepworker.internal.store.TurnResult;
import dev.stepworker.internal.store.WaitReason;
import dev.stepworker.internal.value.Deadline;
import dev.stepworker.internal.value.Durations;
import dev.stepworker.model.JobState;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What one job gets in a tick, from its claim to its release, with the hooks around it. */
final class Turn {
  private static final Duration HOOK_TIMEOUT = Duration.ofMinutes(10);

  private final TickServices services;
  private final Workflow workflow;
  private final ProgressReporter reporter;
  private final CheckpointBuffer buffer;
  private final TurnCanceller canceller = new TurnCanceller();
  private final RetryPolicy retries;
  private final CallRunner calls;
  private final CheckpointPolicy checkpointPolicy;
  private final OutcomeHandler outcomes;
  private final CallResources resources;
  private final Duration start;
  private @Nullable EventPayload payload;
  private boolean setUp;
  private boolean ended;

  Turn(TickServices services, Claimer.Claim claim) {
    this.services = services;
    workflow = claim.workflow();
    start = services.context().stopwatch().read();
    reporter = new ProgressReporter(services.context(), claim.job(), services.owner().id());
    buffer = new CheckpointBuffer(services, claim.job(), workflow, reporter);
    retries = new RetryPolicy(services.context(), workflow, buffer, reporter.log());
    calls = new CallRunner(this);
    checkpointPolicy = new CheckpointPolicy(this, retries);
    outcomes = new OutcomeHandler(this, retries);
    resources = new CallResources(services.owner(), claim.job().id());
  }

  /** Runs the turn, and gives the place's next job if the release brought one. */
  Claimer.@Nullable Claim run() {
    try {
      TurnResult ending = work();
      end(ending, !needsShutdown() && !canceller.isAbandoned());
    } finally {
      if (needsShutdown()) {
        shutDown();
      }
    }
    if (canceller.isAbandoned()) {
      // The call may have returned just as the tick gave it up.
      endWithoutCall();
    }
    synchronized (this) {
      return buffer.release(!canceller.isAbandoned());
    }
  }

  private boolean needsShutdown() {
    return setUp && workflow.shutdown().isPresent() && !context().hooks().isDead();
  }

  /** Ends the turn from the tick's thread, since its call does not return. The claim stays. */
  synchronized void endWithoutCall() {
    if (!ended) {
      reporter
          .log()
          .addNote(
              "the call ignores its interrupt; the job stays claimed until it returns or the worker"
                  + " exits");
      end(
          canceller.abandonedFor() == TurnCanceller.Cause.TIMEOUT
              ? retries.attempt(step(), timedOut())
              : interrupted(),
          false);
    }
  }

  /** Gives null if a checkpoint has ended the turn already. */
  private @Nullable TurnResult work() {
    try {
      buffer.readData();
      String event = buffer.job().event();
      payload = event == null ? null : EventPayload.read(event);
    } catch (BadInputException e) {
      return TurnResult.waiting(WaitReason.TICK, context().now(), WaitExplainer.unreadable(e));
    }
    try {
      if (workflow.setup().isPresent()) {
        buffer.acceptSetup(calls.hook(step(), workflow.setup().get(), HOOK_TIMEOUT));
      }
      setUp = true;
      return new StepSequencer(this).run();
    } catch (StoreFailure e) {
      throw e.failure();
    } catch (Exception | Error e) {
      return canceller.isAbandoned() ? null : endingFor(e);
    } finally {
      // Before the claim goes, as the job's next turn would use the same folder.
      resources.close();
    }
  }

  /** The error that a call's exception stands for; null if the call is not to blame. */
  @Nullable String blame(Throwable thrown) {
    // Whoever stops the worker may well have signalled its scripts too.
    if (thrown instanceof StoreFailure
        || canceller.isAbandoned()
        || services.budget().isStopRequested()) {
      return null;
    }
    if (thrown instanceof TurnCanceller.Cancelled) {
      return canceller.clearTimeout() ? timedOut() : null;
    }
    return retries.describe(thrown);
  }

  private String timedOut() {
    return "timed out after " + Durations.format(calls.lastTimeout());
  }

  private TurnResult endingFor(Throwable thrown) {
    String error = blame(thrown);
    return error != null ? retries.attempt(step(), error, thrown) : interrupted();
  }

  private TurnResult interrupted() {
    String why =
        canceller.cause() == TurnCanceller.Cause.LOST
            ? "the job was aborted or taken back"
            : canceller.cause() == TurnCanceller.Cause.LEASE
                ? "the worker could not renew its lease"
                : "the worker was told to stop";
    reporter.log().addNote("step " + step().name() + " was ended: " + why);
    return TurnResult.ready(context().now());
  }

  /** Stores the work so far, and gives whether the turn may go on. */
  boolean checkpoint() {
    try {
      return !settle(buffer.save(null, false), false);
    } catch (RuntimeException e) {
      throw new StoreFailure(e);
    }
  }

  private synchronized void end(@Nullable TurnResult ending, boolean release) {
    if (ending != null && !ended) {
      settle(buffer.save(ending, release), release);
    }
  }

  /** Gives whether the turn is over. */
  private synchronized boolean settle(CheckpointBuffer.Saved saved, boolean release) {
    if (saved instanceof CheckpointBuffer.Refused refused) {
      return settle(saveRefusal(refused.cause(), release), release);
    }
    TurnResult ending = saved instanceof CheckpointBuffer.Stored stored ? stored.ending() : null;
    ended = saved instanceof CheckpointBuffer.Lost || ending != null;
    if (ending != null) {
      Position at = buffer.position();
      if (ending.state() == JobState.FAILED) {
        services
            .listener()
            .notice(
                Notices.failure(jobId(), workflow.name(), at.step(), requireNonNull(at.error())));
      }
      if (ending.state() == JobState.DONE) {
        tellOfFailedItems();
      }
      services.listener().turnEnded(jobId(), workflow.name(), ending.state(), at.step());
    }
    return ended;
  }

  /** A refused checkpoint must be charged, or its call would be made again at every tick. */
  private CheckpointBuffer.Saved saveRefusal(Throwable refusal, boolean release) {
    CheckpointBuffer.Saved saved = buffer.save(after(refusal), release);
    if (saved instanceof CheckpointBuffer.Refused again) {
      // The log, the message, the title or the error is itself what cannot be stored.
      reporter.dropUnstored();
      buffer.keepTitle();
      String cause = retries.describe(again.cause()).replaceAll("[^ -~]", "?");
      saved =
          buffer.save(
              retries.attempt(step(), "the database refuses to store the step's output: " + cause),
              release);
    }
    if (saved instanceof CheckpointBuffer.Refused still) {
      throw still.cause() instanceof RuntimeException known
          ? known
          : new WorkerException("a checkpoint failed: " + still.cause(), still.cause());
    }
    return saved;
  }

  /**
   * Losing a race for a record is nobody's fault, so the call is made again in this tick, for free.
   */
  private TurnResult after(Throwable refusal) {
    LoopCursor loop = LoopCursor.read(buffer.position().cursor());
    if (loop != null) {
      reporter.progress(loop.done(), loop.total(), loop.failed());
    }
    if (refusal instanceof Conflict) {
      reporter.log().addNote("step " + step().name() + " runs again: " + refusal.getMessage());
      return requireNonNull(checkpointPolicy.makeWay().ending());
    }
    return retries.attempt(step(), retries.describe(refusal));
  }

  private void tellOfFailedItems() {
    if (workflow.steps().stream().anyMatch(step -> step.source().isPresent())) {
      long failed =
          context().store().read(tx -> tx.items().failedCounts(jobId())).values().stream()
              .mapToLong(Long::longValue)
              .sum();
      if (failed > 0) {
        services.listener().notice(Notices.failedItems(jobId(), workflow.name(), failed));
      }
    }
  }

  private void shutDown() {
    canceller.finishing();
    try {
      calls.hook(step(), workflow.shutdown().orElseThrow(), HOOK_TIMEOUT);
    } catch (Exception | Error e) {
      reporter
          .log()
          .addNote(
              "the shutdown hook failed: "
                  + (e instanceof TurnCanceller.Cancelled
                      ? "it took too long"
                      : retries.describe(e)));
    }
  }

  /** The step that the job stands at; the last one once it is done. */
  Step step() {
    String name = buffer.position().step();
    return name == null
        ? workflow.steps().get(workflow.steps().size() - 1)
        : workflow.step(name).orElseThrow();
  }

  /** Whether the turn is to end at its next checkpoint, whatever its share of the time. */
  boolean mustStop() {
    return canceller.wantsStop() || services.budget().isOver();
  }

  Deadline shareEnd() {
    return services.budget().shareEnd(start, buffer.job().crashes() > 0);
  }

  boolean yielded() {
    return checkpointPolicy.yielded();
  }

  /** Whether a person or a signal has asked for the turn to end. */
  boolean isToldToStop() {
    return canceller.wantsStop() || services.budget().isStopRequested();
  }

  Definitions definitions() {
    return services.definitionResolver().definitions();
  }

  /** The condition that held, if the job runs a rule's {@code then}. */
  Optional<When> premise() {
    return services.definitionResolver().premise(buffer.job().workflow());
  }

  /** The event that fired the job's rule. */
  Optional<EventPayload> payload() {
    return Optional.ofNullable(payload);
  }

  CallRunner calls() {
    return calls;
  }

  RetryPolicy retries() {
    return retries;
  }

  CheckpointPolicy checkpointPolicy() {
    return checkpointPolicy;
  }

  OutcomeHandler outcomes() {
    return outcomes;
  }

  CallResources resources() {
    return resources;
  }

  long jobId() {
    return buffer.job().id();
  }

  EngineContext context() {
    return services.context();
  }

  Workflow workflow() {
    return workflow;
  }

  CheckpointBuffer buffer() {
    return buffer;
  }

  ProgressReporter reporter() {
    return reporter;
  }

  TurnCanceller canceller() {
    return canceller;
  }
}
