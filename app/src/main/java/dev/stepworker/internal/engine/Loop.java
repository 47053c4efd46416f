package dev.stepworker.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.OnError;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Step;
import dev.stepworker.internal.outcome.Verdict;
import dev.stepworker.internal.records.Unusable;
import dev.stepworker.internal.store.Ending;
import dev.stepworker.internal.store.Items;
import dev.stepworker.internal.store.Wait;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.JobState;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** A turn's work at a step that has {@code for-each}. */
final class Loop {
  private final Turn turn;
  private final Step step;
  private final Ledger ledger;
  private final Feed feed;
  private boolean again;

  Loop(Turn turn, Step step) {
    this.turn = turn;
    this.step = step;
    ledger = turn.ledger();
    feed = new Feed(turn, step);
  }

  Exit run() throws Exception {
    try {
      Exit exit = LoopState.read(ledger.position().cursor()) == null ? open() : null;
      return exit != null
          ? exit
          : items(requireNonNull(LoopState.read(ledger.position().cursor())));
    } catch (BadSource e) {
      return Exit.with(
          turn.failures().forGood(step, turn.failures().describe(requireNonNull(e.getCause()))));
    }
  }

  private @Nullable Exit open() throws Exception {
    Exit exit = turn.pace().beforeWork(step, false);
    if (exit != null) {
      return exit;
    }
    LoopState state = fromSource(feed::open);
    if (state == null) {
      return Exit.with(turn.verdicts().suspension(step, Verdict.inside(Outcome.suspend())));
    }
    if (state.total() != null && state.total() == 0) {
      // Such as after a wrong glob, which would otherwise look like success.
      turn.live().log().addNote("step " + step.name() + " has no items");
    }
    List<String> names = new ArrayList<>(step.renamedFrom());
    names.add(step.name());
    ledger.add(tx -> names.forEach(name -> tx.items().dropFailed(turn.jobId(), name)));
    // The time that reading the items took says nothing about the rate.
    turn.live().beginStep(step.name(), false);
    moveTo(state);
    return null;
  }

  private Exit items(LoopState start) throws Exception {
    LoopState state = start;
    while (!feed.isOver(state)) {
      Exit exit = turn.pace().beforeCall(step, again);
      if (exit != null) {
        return exit;
      }
      LoopState now = state;
      LoopItem item = fromSource(() -> feed.current(now));
      LoopState.Redo redo = state.redo();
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
  private record Passed(LoopState state, @Nullable Exit exit) {}

  private Passed call(LoopState state, LoopItem item) throws Exception {
    again = true;
    if (item.defect() != null) {
      return failed(state, item, item.defect());
    }
    boolean goesOn = step.onError() == OnError.CONTINUE;
    Exit exit = turn.pace().withinRate(step);
    if (exit != null) {
      return new Passed(state, exit);
    }
    Call call = turn.calls().prepare(step, item);
    try {
      Verdict verdict = turn.calls().run(step, call);
      if (goesOn && verdict.kind() == Verdict.Kind.FAIL) {
        return failed(state, item, turn.context().storable(verdict.reason()));
      }
      exit = turn.verdicts().apply(step, call, verdict);
    } catch (Exception | Error e) {
      String error = turn.blame(e);
      if (error == null) {
        throw e;
      }
      return goesOn && !(e instanceof Unusable)
          ? failed(state, item, error)
          : new Passed(state, Exit.with(turn.failures().attempt(step, about(item, error), e)));
    }
    if (exit == null || exit.endsTurn()) {
      return new Passed(state, exit);
    }
    if (state.redo() != null) {
      ledger.alongside(tx -> tx.items().removeFailed(turn.jobId(), state.list(), item.number()));
    }
    feed.advance();
    return new Passed(moveTo(state.after(item, true)), null);
  }

  private Passed failed(LoopState state, LoopItem item, String error) {
    Items.Failed failed =
        new Items.Failed(state.list(), item.number(), Json.write(item.value()), error);
    ledger.add(tx -> tx.items().addFailed(turn.jobId(), failed));
    turn.live().log().addNote(about(item, error));
    feed.advance();
    LoopState next = moveTo(state.after(item, false));
    if (step.onError() == OnError.STOP) {
      return new Passed(next, Exit.with(turn.failures().forGood(step, about(item, error))));
    }
    // A pass over failed items adds none, and must be able to bring their number down.
    if (state.redo() == null && next.failed() > step.maxFailed().orElse(Integer.MAX_VALUE)) {
      String excess =
          Texts.count(next.failed(), "item")
              + " failed, more than max-failed allows; the last was "
              + about(item, error);
      return new Passed(
          next, Exit.with(turn.failures().forGood(step, turn.context().storable(excess))));
    }
    return new Passed(next, null);
  }

  private Exit finish(LoopState state) throws Exception {
    LoopState.Redo redo = state.redo();
    if (redo != null && !redo.stays()) {
      ledger.moveTo(ledger.position().arriveAt(redo.then()));
      return Exit.with(
          redo.then() == null
              ? Ending.finished(JobState.DONE, turn.context().now(), null)
              : Ending.waiting(Wait.TICK, turn.context().now(), null));
    }
    if (step.cleanup().isPresent()) {
      Exit exit = turn.pace().beforeCall(step, false);
      if (exit != null) {
        return exit;
      }
      ledger.accept(turn.calls().hook(step, step.cleanup().get(), step.timeout()));
    }
    ledger.add(tx -> tx.items().dropPages(turn.jobId()));
    if (!state.frozen()) {
      turn.live().progress(state.done(), state.passed(), state.failed());
    }
    return Exit.DONE;
  }

  private LoopState moveTo(LoopState state) {
    ledger.moveTo(ledger.position().movedTo(state.write()));
    turn.live().progress(state.done(), state.total(), state.failed());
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
