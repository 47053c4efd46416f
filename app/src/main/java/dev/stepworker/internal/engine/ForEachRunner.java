package dev.stepworker.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.OnError;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Step;
import dev.stepworker.internal.outcome.Verdict;
import dev.stepworker.internal.records.Unusable;
import dev.stepworker.internal.store.LoopItems;
import dev.stepworker.internal.store.TurnResult;
import dev.stepworker.internal.store.WaitReason;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.JobState;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** A turn's work at a step that has {@code for-each}. */
final class ForEachRunner {
  private final Turn turn;
  private final Step step;
  private final CheckpointBuffer buffer;
  private final ItemReader items;
  private boolean again;

  ForEachRunner(Turn turn, Step step) {
    this.turn = turn;
    this.step = step;
    buffer = turn.buffer();
    items = new ItemReader(turn, step);
  }

  StepResult run() throws Exception {
    try {
      StepResult exit = LoopCursor.read(buffer.position().cursor()) == null ? open() : null;
      return exit != null
          ? exit
          : items(requireNonNull(LoopCursor.read(buffer.position().cursor())));
    } catch (BadSource e) {
      return StepResult.with(
          turn.retries().forGood(step, turn.retries().describe(requireNonNull(e.getCause()))));
    }
  }

  private @Nullable StepResult open() throws Exception {
    StepResult exit = turn.checkpointPolicy().beforeWork(step, false);
    if (exit != null) {
      return exit;
    }
    LoopCursor state = fromSource(items::open);
    if (state == null) {
      return StepResult.with(turn.outcomes().suspension(step, Verdict.inside(Outcome.suspend())));
    }
    if (state.total() != null && state.total() == 0) {
      // Such as after a wrong glob, which would otherwise look like success.
      turn.reporter().log().addNote("step " + step.name() + " has no items");
    }
    List<String> names = new ArrayList<>(step.renamedFrom());
    names.add(step.name());
    buffer.add(tx -> names.forEach(name -> tx.items().dropFailed(turn.jobId(), name)));
    // The time that reading the items took says nothing about the rate.
    turn.reporter().beginStep(step.name(), false);
    moveTo(state);
    return null;
  }

  private StepResult items(LoopCursor start) throws Exception {
    LoopCursor state = start;
    while (!items.isOver(state)) {
      StepResult exit = turn.checkpointPolicy().beforeCall(step, again);
      if (exit != null) {
        return exit;
      }
      LoopCursor now = state;
      LoopItem item = fromSource(() -> items.current(now));
      LoopCursor.Redo redo = state.redo();
      if (item == null && redo != null && redo.stays()) {
        state = moveTo(state.with(null));
      } else if (item == null || !turn.calls().holds(step, step.repeatWhile(), item)) {
        break;
      } else {
        Passed passed = call(state, item);
        if (passed.exit() != null) {
          return passed.exit();
        }
        state = passed.state();
      }
    }
    return finish(state);
  }

  /** The loop's state after a call, and the exit if the turn ends there. */
  private record Passed(LoopCursor state, @Nullable StepResult exit) {}

  private Passed call(LoopCursor state, LoopItem item) throws Exception {
    again = true;
    if (item.defect() != null) {
      return failed(state, item, item.defect());
    }
    boolean goesOn = step.onError() == OnError.CONTINUE;
    StepResult exit = turn.checkpointPolicy().withinRate(step);
    if (exit != null) {
      return new Passed(state, exit);
    }
    CallContext call = turn.calls().prepare(step, item);
    try {
      Verdict verdict = turn.calls().run(step, call);
      if (goesOn && verdict.kind() == Verdict.Kind.FAIL) {
        return failed(state, item, turn.context().storable(verdict.reason()));
      }
      exit = turn.outcomes().apply(step, call, verdict);
    } catch (Exception | Error e) {
      String error = turn.blame(e);
      if (error == null) {
        throw e;
      }
      return goesOn && !(e instanceof Unusable)
          ? failed(state, item, error)
          : new Passed(state, StepResult.with(turn.retries().attempt(step, about(item, error), e)));
    }
    if (exit == null || exit.endsTurn()) {
      return new Passed(state, exit);
    }
    if (state.redo() != null) {
      buffer.alongside(tx -> tx.items().removeFailed(turn.jobId(), state.list(), item.number()));
    }
    items.advance();
    return new Passed(moveTo(state.after(item, true)), null);
  }

  private Passed failed(LoopCursor state, LoopItem item, String error) {
    LoopItems.Failed failed =
        new LoopItems.Failed(state.list(), item.number(), Json.write(item.value()), error);
    buffer.add(tx -> tx.items().addFailed(turn.jobId(), failed));
    turn.reporter().log().addNote(about(item, error));
    items.advance();
    LoopCursor next = moveTo(state.after(item, false));
    if (step.onError() == OnError.STOP) {
      return new Passed(next, StepResult.with(turn.retries().forGood(step, about(item, error))));
    }
    // A pass over failed items adds none, and must be able to bring their number down.
    if (state.redo() == null && next.failed() > step.maxFailed().orElse(Integer.MAX_VALUE)) {
      String excess =
          Texts.count(next.failed(), "item")
              + " failed, more than max-failed allows; the last was "
              + about(item, error);
      return new Passed(
          next, StepResult.with(turn.retries().forGood(step, turn.context().storable(excess))));
    }
    return new Passed(next, null);
  }

  private StepResult finish(LoopCursor state) throws Exception {
    LoopCursor.Redo redo = state.redo();
    if (redo != null && !redo.stays()) {
      buffer.moveTo(buffer.position().arriveAt(redo.then()));
      return StepResult.with(
          redo.then() == null
              ? TurnResult.finished(JobState.DONE, turn.context().now(), null)
              : TurnResult.waiting(WaitReason.TICK, turn.context().now(), null));
    }
    if (step.cleanup().isPresent()) {
      StepResult exit = turn.checkpointPolicy().beforeCall(step, false);
      if (exit != null) {
        return exit;
      }
      buffer.accept(turn.calls().hook(step, step.cleanup().get(), step.timeout()));
    }
    buffer.add(tx -> tx.items().dropPages(turn.jobId()));
    if (!state.frozen()) {
      turn.reporter().progress(state.done(), state.passed(), state.failed());
    }
    return StepResult.DONE;
  }

  private LoopCursor moveTo(LoopCursor state) {
    buffer.moveTo(buffer.position().movedTo(state.write()));
    turn.reporter().progress(state.done(), state.total(), state.failed());
    return state;
  }

  private String about(LoopItem item, String error) {
    return turn.context()
        .storable(
            "item "
                + item.number()
                + " "
                + Texts.quote(turn.context().secrets().mask(item.text()))
                + ": "
                + error);
  }

  private static <T> @Nullable T fromSource(Callable<@Nullable T> read) throws Exception {
    try {
      return read.call();
    } catch (BadInputException e) {
      throw new BadSource(e);
    }
  }

  /** The source is wrong in a way that no retry mends. */
  private static final class BadSource extends Exception {
    BadSource(BadInputException cause) {
      super(cause);
    }
  }
}
