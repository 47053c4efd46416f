package dev.stepworker.internal.engine;

import dev.stepworker.api.Body;
import dev.stepworker.api.Guard;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Step;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.config.PrivateFiles;
import dev.stepworker.internal.expression.Expressions;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.outcome.Verdict;
import dev.stepworker.internal.steps.ScriptStep;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** Runs a turn's bodies, conditions and hooks, each under the watch and within its timeout. */
final class Calls {
  private final Turn turn;
  private final Owner owner;
  private final Failures failures;
  private @Nullable Path folder;
  private @Nullable ScriptStep script;
  private String scriptOfStep = "";
  private Duration lastTimeout = Duration.ZERO;

  Calls(Turn turn, Owner owner, Failures failures) {
    this.turn = turn;
    this.owner = owner;
    this.failures = failures;
  }

  Call prepare(Step step) {
    lastTimeout = step.timeout();
    return new Call(turn, step, failures.within(step, turn.context().now().plus(lastTimeout)));
  }

  Duration lastTimeout() {
    return lastTimeout;
  }

  Verdict run(Step step, Call call) throws Exception {
    Outcome outcome;
    if (step.body() instanceof Body.Script body) {
      ScriptStep prepared = script(step, body);
      outcome = watched(call, false, () -> prepared.call(call));
    } else {
      outcome = watched(call, true, () -> ((Body.Code) step.body()).code().run(call));
    }
    if (outcome == null) {
      throw new WorkerException(
          "the step returned null: return an Outcome, such as Outcome.done()");
    }
    return Verdict.inside(outcome);
  }

  Call hook(Step step, Step.Work hook, Duration timeout) throws Exception {
    lastTimeout = timeout;
    Call call = new Call(turn, step, turn.context().now().plus(timeout));
    return watched(
        call,
        true,
        () -> {
          hook.run(call);
          return call;
        });
  }

  /** True if there is no guard. */
  boolean holds(Step step, Optional<Guard> guard) throws Exception {
    if (guard.isEmpty()) {
      return true;
    }
    Call call = prepare(step);
    if (guard.get() instanceof Guard.Cel cel) {
      return Expressions.test(cel.expression(), call.scope());
    }
    return watched(call, true, () -> ((Guard.Code) guard.get()).predicate().test(call));
  }

  String text(Step step, String template) {
    return Templates.text(template, prepare(step).scope());
  }

  private <T> T watched(Call call, boolean usersCode, Callable<T> code) throws Exception {
    JobLog log = turn.live().log();
    log.beginCall();
    try {
      return turn.watch().run(call.timeoutAt(), usersCode, code);
    } finally {
      log.endCall();
    }
  }

  private ScriptStep script(Step step, Body.Script body) {
    if (script == null || !scriptOfStep.equals(step.name())) {
      try {
        script = new ScriptStep(body.text(), step.shell().orElse(null), folder());
      } catch (IOException e) {
        throw new StoreFailure(Machine.failure(e));
      }
      scriptOfStep = step.name();
    }
    return script;
  }

  private Path folder() throws IOException {
    if (folder == null) {
      folder = PrivateFiles.folder(owner.folder().resolve(Long.toString(turn.jobId())));
    }
    return folder;
  }

  void close() {
    if (folder != null) {
      owner.machine().remove(folder);
    }
  }
}
