package dev.stepworker.internal.engine.call;

import dev.stepworker.api.Body;
import dev.stepworker.api.Guard;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.internal.engine.cancel.CallCanceller;
import dev.stepworker.internal.engine.cancel.TurnCanceller;
import dev.stepworker.internal.engine.checkpoint.CallChanges;
import dev.stepworker.internal.engine.checkpoint.CheckpointBuffer;
import dev.stepworker.internal.engine.core.JobLog;
import dev.stepworker.internal.engine.position.GiveUpTime;
import dev.stepworker.internal.expression.Expressions;
import dev.stepworker.internal.outcome.Verdict;
import dev.stepworker.internal.store.job.AllowedTime;
import dev.stepworker.internal.value.Deadline;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Makes a turn's calls: of bodies, conditions, hooks and loops' sources. Each starts from the job's
 * current position and data, and changes neither. The caller decides whether its result counts.
 */
public final class CallRunner {
  /** The work of a call. */
  @FunctionalInterface
  public interface Code<T> {
    T run(CallContext call) throws Exception;
  }

  /** What a call starts from, and where its output goes. */
  private record Setting(CallServices services, CheckpointBuffer.Snapshot start, JobLog log) {}

  private final CallServices services;
  private final CheckpointBuffer buffer;
  private final TurnCanceller canceller;
  private final TurnResources resources;

  public CallRunner(
      CallServices services,
      CheckpointBuffer buffer,
      TurnCanceller canceller,
      TurnResources resources) {
    this.services = services;
    this.buffer = buffer;
    this.canceller = canceller;
    this.resources = resources;
  }

  /** Calls the step's body: its script, its action or its Java code. */
  public CallResult<Verdict> body(Step step, @Nullable LoopItem item) throws Exception {
    return body(step, item, ofTurn());
  }

  /**
   * As {@link #body}, for a call that runs beside others, from any thread. It sees only {@code
   * start} and the records that are stored, and its output reaches the log in one piece when it
   * ends.
   *
   * @param name names the item in the log
   */
  public CallResult<Verdict> bodyBesideOthers(
      Step step, LoopItem item, CheckpointBuffer.Snapshot start, Supplier<String> name)
      throws Exception {
    JobLog own = new JobLog(services.context());
    own.enterStep(step.name());
    try {
      return body(
          step, item, new Setting(services.withRecords(services.records().separate()), start, own));
    } finally {
      services.reporter().log().addWhole(() -> "step " + step.name() + ", " + name.get(), own);
    }
  }

  private CallResult<Verdict> body(Step step, @Nullable LoopItem item, Setting setting)
      throws Exception {
    services.context().hooks().calling(step.name(), item, item == null ? 0 : item.number());
    Deadline deadline = deadlineOf(step);
    if (step.body() instanceof Body.Steps inner) {
      InnerSteps steps = new InnerSteps(step, deadline, canceller);
      return call(setting, step, item, deadline, call -> steps.run(inner.steps(), call));
    }
    CallCanceller own =
        new CallCanceller(step.timeout(), deadline, !(step.body() instanceof Body.Script));
    return call(
        setting, step, item, deadline, call -> canceller.run(own, () -> StepBody.run(step, call)));
  }

  /** Calls a workflow's {@code setup}, or a loop's {@code cleanup}. */
  public CallChanges hook(Step step, Step.Work hook, Duration timeout) throws Exception {
    Instant now = services.context().now();
    return hook(step, hook, timeout, deadlineAt(now.plus(timeout), now));
  }

  /** Calls a workflow's {@code shutdown}, which gets its time even if the job's is up. */
  public void shutdownHook(Step step, Step.Work hook, Duration timeout) throws Exception {
    hook(step, hook, timeout, services.context().stopwatch().after(timeout));
  }

  private CallChanges hook(Step step, Step.Work hook, Duration timeout, Deadline deadline)
      throws Exception {
    Code<Boolean> code =
        call -> {
          hook.run(call);
          return true;
        };

    return cancellable(step, null, timeout, deadline, true, code).changes();
  }

  /** Reads a loop's source, within the step's timeout. */
  public <T> CallResult<T> source(Step step, Code<T> code) throws Exception {
    boolean script = step.source().orElseThrow() instanceof Source.Command;
    return cancellable(step, null, step.timeout(), deadlineOf(step), !script, code);
  }

  /** Tests a step's {@code if} or {@code while}. True if it has none. */
  public boolean holds(Step step, Optional<Guard> guard, @Nullable LoopItem item) throws Exception {
    if (guard.isEmpty()) {
      return true;
    }
    if (guard.get() instanceof Guard.Cel cel) {
      return evaluate(step, item, call -> Expressions.test(cel.expression(), call.scope())).value();
    }
    Code<Boolean> test = ((Guard.Code) guard.get()).predicate()::test;
    return cancellable(step, item, step.timeout(), deadlineOf(step), true, test).value();
  }

  /** Evaluates expressions. They have a time limit of their own, so this is never cancelled. */
  public <T> CallResult<T> evaluate(Step step, @Nullable LoopItem item, Code<T> code)
      throws Exception {
    return call(ofTurn(), step, item, deadlineOf(step), code);
  }

  private <T> CallResult<T> cancellable(
      Step step,
      @Nullable LoopItem item,
      Duration timeout,
      Deadline deadline,
      boolean mayIgnoreInterrupt,
      Code<T> code)
      throws Exception {
    CallCanceller own = new CallCanceller(timeout, deadline, mayIgnoreInterrupt);
    return call(ofTurn(), step, item, deadline, call -> canceller.run(own, () -> code.run(call)));
  }

  private Setting ofTurn() {
    return new Setting(services, buffer.snapshot(), services.reporter().log());
  }

  private <T> CallResult<T> call(
      Setting setting, Step step, @Nullable LoopItem item, Deadline deadline, Code<T> code)
      throws Exception {
    CallResources lent = resources.lend(step.name());
    CallLog log = new CallLog(services.context().secrets(), setting.log());
    try {
      CallContext call =
          new CallContext(setting.services(), setting.start(), step, item, deadline, lent, log);
      T value = code.run(call);
      return new CallResult<>(value, call.finish());
    } finally {
      log.finish();
      resources.giveBack(lent);
    }
  }

  private Deadline deadlineOf(Step step) {
    Instant now = services.context().now();
    return deadlineAt(GiveUpTime.cap(step, buffer.position(), now.plus(step.timeout())), now);
  }

  /** The deadline for that time, or for the job's own limit if that comes first. */
  private Deadline deadlineAt(Instant time, Instant now) {
    Instant end = buffer.allowedTime().map(AllowedTime::until).filter(time::isAfter).orElse(time);
    return services.context().stopwatch().after(Duration.between(now, end));
  }
}
