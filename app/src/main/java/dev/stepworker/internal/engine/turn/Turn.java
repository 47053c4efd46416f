package dev.stepworker.internal.engine.turn;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.engine.call.CallErrors;
import dev.stepworker.internal.engine.call.CallRunner;
import dev.stepworker.internal.engine.call.CallServices;
import dev.stepworker.internal.engine.call.RunningJob;
import dev.stepworker.internal.engine.call.TurnResources;
import dev.stepworker.internal.engine.cancel.CallCancelled;
import dev.stepworker.internal.engine.cancel.CancelCause;
import dev.stepworker.internal.engine.cancel.StopPolicy;
import dev.stepworker.internal.engine.cancel.TurnCanceller;
import dev.stepworker.internal.engine.checkpoint.CheckpointBuffer;
import dev.stepworker.internal.engine.checkpoint.CheckpointWriter;
import dev.stepworker.internal.engine.checkpoint.JournalRecorder;
import dev.stepworker.internal.engine.checkpoint.ProgressReporter;
import dev.stepworker.internal.engine.checkpoint.StoreFailure;
import dev.stepworker.internal.engine.checkpoint.TurnDatabase;
import dev.stepworker.internal.engine.checkpoint.TurnRecords;
import dev.stepworker.internal.engine.checkpoint.WorkClock;
import dev.stepworker.internal.engine.claim.Claimer;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.decision.Checkpointer;
import dev.stepworker.internal.engine.decision.DescendantWait;
import dev.stepworker.internal.engine.decision.EndHandler;
import dev.stepworker.internal.engine.decision.RetryPolicy;
import dev.stepworker.internal.engine.decision.TurnEnd;
import dev.stepworker.internal.engine.owner.ClaimOwner;
import dev.stepworker.internal.engine.step.StepRunners;
import dev.stepworker.internal.reason.NeedsPerson;
import dev.stepworker.internal.store.job.JobLogs;
import dev.stepworker.internal.store.job.JobRow;
import java.time.Duration;
import java.util.Optional;

/**
 * What one job gets in a tick. {@link #run} has the order: the workflow's setup hook, the steps,
 * the clean-up if the job ends, the last checkpoint, the shutdown hook, and the release of the
 * claim.
 */
public final class Turn {
  private static final Duration HOOK_TIMEOUT = Duration.ofMinutes(10);

  private final TickServices tick;
  private final Claimer.Claim claim;
  private final Workflow workflow;
  private final TurnCanceller canceller = new TurnCanceller();
  private final StopPolicy stopPolicy;
  private final TurnResources resources;
  private final ProgressReporter reporter;
  private final TurnDatabase database;
  private final TurnRecords records;
  private final CheckpointBuffer buffer;
  private final JournalRecorder recorder;
  private final CheckpointWriter writer;
  private final CallErrors errors;
  private final RetryPolicy retries;
  private final Checkpointer checkpointer;
  private final DescendantWait descendants;
  private boolean setUp;
  private boolean cleansUpWithoutSetup;

  public Turn(TickServices tick, Claimer.Claim claim) {
    this.tick = tick;
    this.claim = claim;
    workflow = claim.workflow();
    EngineContext context = tick.context();
    JobRow job = claim.job();
    ClaimOwner owner = tick.owner();
    stopPolicy =
        new StopPolicy(tick.budget(), canceller, context.stopwatch().read(), job.crashes() > 0);
    resources = new TurnResources(owner, job.id());
    reporter = new ProgressReporter(context, job, owner.id());
    database = new TurnDatabase(context.store(), tick.committer(), job.id(), owner.id());
    records = new TurnRecords(context, database, job.asCause());
    buffer = new CheckpointBuffer(job, workflow, records);
    WorkClock clock = new WorkClock(context, job);
    recorder = new JournalRecorder(job, workflow, buffer, clock);
    writer =
        new CheckpointWriter(
            context, tick.committer(), tick.finisher(), owner, claim, buffer, reporter, clock);
    errors = new CallErrors(context, buffer, canceller, tick.budget());
    retries = new RetryPolicy(context, workflow, buffer, reporter.log());
    TurnAnnouncer announcer = new TurnAnnouncer(context.store(), tick.listener(), claim, buffer);
    descendants = new DescendantWait(context, tick.finisher(), claim, buffer, database);
    EndHandler ends = new EndHandler(buffer, recorder, retries, reporter.log(), descendants);
    checkpointer =
        new Checkpointer(
            context,
            writer,
            buffer,
            reporter,
            retries,
            ends,
            errors,
            tick.eagerness().appliesTo(workflow),
            announcer::ended);
  }

  /** Runs the turn. Giving up the claim may bring the place's {@link #nextJob}. */
  public void run() {
    readJob().ifPresent(this::runJob);
    if (canceller.isAbandoned()) {
      // The call may have returned just as the tick gave it up.
      endWithoutCall();
    }
    synchronized (this) {
      boolean goesOn = !canceller.isAbandoned();
      writer.release(
          goesOn,
          goesOn && !tick.budget().isStopRequested() && !tick.lease().isRunningOut(),
          tick.eagerness().appliesTo(workflow));
    }
  }

  /** Ends the turn instead, if what is stored of the job is damaged. */
  private Optional<RunningJob> readJob() {
    try {
      buffer.readData();
      return Optional.of(RunningJob.of(claim, tick.definitionResolver()));
    } catch (BadInputException e) {
      String reason = NeedsPerson.UnreadableData.note(String.valueOf(e.getMessage()));
      checkpointer.end(new TurnEnd.NextTick(reason), true);
      return Optional.empty();
    }
  }

  private void runJob(RunningJob job) {
    CallServices services =
        new CallServices(tick.context(), job, reporter, database, records, stopPolicy);
    CallRunner calls = new CallRunner(services, buffer, canceller, resources);
    StepRunners runners =
        new StepRunners(
            services,
            buffer,
            recorder,
            calls,
            errors,
            retries,
            canceller,
            checkpointer,
            descendants);
    StepSequencer steps = new StepSequencer(buffer, recorder, calls, runners, reporter.log());
    CleanupSequencer cleanup =
        new CleanupSequencer(buffer, recorder, calls, runners, reporter.log());
    try {
      // Storing an end may send the job on instead: past a failed step, or into its clean-up.
      do {
        TurnEnd end = runSteps(calls, steps, cleanup);
        checkpointer.end(end, !needsShutdown() && !canceller.isAbandoned());
      } while (!checkpointer.hasEnded() && !canceller.isAbandoned());
    } finally {
      if (needsShutdown()) {
        shutDown(calls);
      }
    }
  }

  private TurnEnd runSteps(CallRunner calls, StepSequencer steps, CleanupSequencer cleanup) {
    try {
      if (buffer.position().isCleaningUp()) {
        Optional<TurnEnd> wait = descendants.beforeCleanup();
        if (wait.isPresent()) {
          return wait.get();
        }
        stopPolicy.beginCleanup();
        setUpForCleanup(calls);
        return cleanup.run();
      }
      setUp(calls);
      return steps.run();
    } catch (StoreFailure e) {
      throw e.failure();
    } catch (Exception | Error e) {
      return canceller.isAbandoned() ? new TurnEnd.AlreadyEnded() : endAfter(errors.blame(e), e);
    } finally {
      // Before the claim goes, as the job's next turn would use the same folder.
      resources.close();
    }
  }

  private void setUp(CallRunner calls) throws Exception {
    if (!setUp && workflow.setup().isPresent()) {
      reporter.log().enterStep(JobLogs.NO_STEP);
      buffer.acceptSetup(calls.hook(buffer.step(), workflow.setup().get(), HOOK_TIMEOUT));
    }
    setUp = true;
  }

  /** The hook may be the very reason why the job fails, so the clean-up does not depend on it. */
  private void setUpForCleanup(CallRunner calls) throws Exception {
    if (cleansUpWithoutSetup || buffer.journal().requireCleanup().skipsSetup()) {
      return;
    }
    try {
      setUp(calls);
    } catch (Exception | Error e) {
      Optional<String> error = errors.blame(e);
      if (error.isEmpty()) {
        throw e;
      }
      cleansUpWithoutSetup = true;
      reporter
          .log()
          .addNote("the setup hook failed, and the clean-up runs without it: " + error.get());
    }
  }

  /** Charges an attempt if the call is to blame for what it threw. */
  private TurnEnd endAfter(Optional<String> error, Throwable thrown) {
    if (error.isPresent()) {
      return setUp || buffer.position().isCleaningUp()
          ? retries.failAttempt(buffer.step(), error.get(), thrown)
          : retries.failSetup(buffer.step(), error.get(), thrown);
    }
    String why =
        switch (canceller.cause().orElse(CancelCause.STOPPED)) {
          case LOST -> "the job was aborted or taken back";
          case LEASE -> "the worker could not renew its lease";
          case STOPPED, TIMEOUT -> "the worker was told to stop";
        };
    reporter.log().addNote("step " + buffer.step().name() + " was ended: " + why);
    return new TurnEnd.Stopped();
  }

  private boolean needsShutdown() {
    return setUp && workflow.shutdown().isPresent() && !tick.context().hooks().isDead();
  }

  private void shutDown(CallRunner calls) {
    canceller.allowShutdownHook();
    reporter.log().enterStep(JobLogs.NO_STEP);
    try {
      calls.shutdownHook(buffer.step(), workflow.shutdown().orElseThrow(), HOOK_TIMEOUT);
    } catch (Exception | Error e) {
      String error = e instanceof CallCancelled ? "it took too long" : errors.describe(e);
      reporter.log().addNote("the shutdown hook failed: " + error);
    } finally {
      resources.close();
    }
  }

  /**
   * Ends the turn from the tick's thread, since its call does not return. The claim stays, so that
   * no second call starts beside that one.
   */
  public synchronized void endWithoutCall() {
    // Other items of a loop may still be running, and the turn's thread storing their results.
    synchronized (buffer) {
      storeEndWithoutCall();
    }
  }

  private void storeEndWithoutCall() {
    if (!checkpointer.hasEnded()) {
      reporter
          .log()
          .addNote(
              "the call ignores its interrupt; the job stays claimed until it returns or the worker"
                  + " exits");
      CallCancelled call = canceller.abandonedCall();
      checkpointer.end(endAfter(call.error(), call), false);
      // If the job was sent on, its next step must wait for this call too.
      checkpointer.end(new TurnEnd.Stopped(), false);
    }
  }

  public long jobId() {
    return claim.job().id();
  }

  /** Whether the turn ended only to make way for other jobs. */
  public boolean madeWay() {
    return checkpointer.madeWay();
  }

  /** The job that was claimed for this place when this one was released. */
  public Optional<Claimer.Claim> nextJob() {
    return writer.nextJob();
  }

  public TurnCanceller canceller() {
    return canceller;
  }

  public ProgressReporter reporter() {
    return reporter;
  }
}
