package dev.stepworker.internal.engine.loop;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.OnError;
import dev.stepworker.api.Step;
import dev.stepworker.internal.engine.call.LoopItem;
import dev.stepworker.internal.engine.checkpoint.StoreFailure;
import dev.stepworker.internal.engine.child.ChildResults;
import dev.stepworker.internal.engine.child.ChildStarter;
import dev.stepworker.internal.engine.decision.Decision;
import dev.stepworker.internal.engine.decision.StepResult;
import dev.stepworker.internal.engine.decision.TurnEnd;
import dev.stepworker.internal.engine.position.AwaitedChildren;
import dev.stepworker.internal.engine.position.LoopCursor;
import dev.stepworker.internal.engine.position.OpenItem;
import dev.stepworker.internal.store.job.JobInsert;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Runs a loop whose body is a {@code workflow}. An open item is a child whose result the loop has
 * not taken yet. Each turn takes the results that there are, starts further children, and waits.
 *
 * <p>Under {@code on-error: stop}, an item whose child has failed stays open, and each turn finds
 * that failure anew. So the loop goes on if a person resumes the child in time.
 */
final class ChildItems implements ItemLoop {
  /** How much of children's data one checkpoint holds, give or take one child's. */
  private static final int MOST_UNSAVED_CHARS = 8 << 20;

  private final Step step;
  private final LoopParts parts;

  private final LoopRecorder recorder;
  private final ItemPicker picker;

  /** The slots of the children that have not stopped. */
  private final List<String> active = new ArrayList<>();

  /** The error of the first open item that has failed. */
  private @Nullable String itemError;

  private @Nullable Exception sourceError;
  private @Nullable StepResult rateEnd;
  private long unsavedChars;

  ChildItems(Step step, LoopParts parts, LoopRecorder recorder, ItemPicker picker) {
    this.step = step;
    this.parts = parts;
    this.recorder = recorder;
    this.picker = picker;
  }

  @Override
  public Decision run() throws Exception {

    if (parts.policy().beforeCall(step, false) instanceof StepResult end) {
      return end;
    }
    while (round()) {
      if (parts.checkpointer().checkpoint() instanceof StepResult end) {
        return end;
      }
      Optional<TurnEnd> late = parts.policy().endOfTime();
      if (late.isPresent()) {
        return late.get();
      }
    }
    return end();
  }

  /** Does what fits into one checkpoint, and gives whether this turn has more to do. */
  private boolean round() throws Exception {
    active.clear();
    unsavedChars = 0;
    try {
      takeResults();
      if (!isFull() && !isFailing()) {
        takeItems();
        startChildren();
      }
    } finally {
      recorder.store();
    }
    return isFull()
        || (!isFailing()
            && sourceError == null
            && rateEnd == null
            && picker.wantsMore(recorder.cursor()));
  }

  private void takeResults() {
    Function<String, ChildResults.Result> results =
        parts.childResults().read(step, AwaitedChildren.slots(recorder.cursor()));
    for (OpenItem item : recorder.cursor().open()) {
      String slot = item.child();
      if (slot == null || isFull()) {
        continue;
      }
      ChildResults.Result result = results.apply(slot);
      if (result instanceof ChildResults.Done done) {
        succeed(item, done);
      } else if (result instanceof ChildResults.Failed failed) {
        fail(item, failed.error());
      } else {
        active.add(slot);
      }
    }
  }

  private void succeed(OpenItem item, ChildResults.Done child) {
    OpenItem withResult = item;
    String name = step.saveAs().orElse(null);
    try {
      if (step.collect().isPresent()) {
        Map<String, @Nullable Object> data = Json.parseObject(child.data());
        withResult = item.withData(name == null ? data : Map.of(name, data));
      } else if (name != null) {
        parts.childResults().saveAs(name, child);
      }
    } catch (BadInputException e) {
      fail(item, parts.errors().describe(e));
      return;
    }
    unsavedChars += child.data().length();
    recorder.succeed(withResult).ifPresent(this::failLoop);
  }

  private void fail(OpenItem item, String error) {
    if (step.onError() == OnError.CONTINUE) {
      recorder.fail(item, error).ifPresent(this::failLoop);
    } else if (itemError == null) {
      itemError = recorder.about(item.number(), item.value(), error);
    }
  }

  private void failLoop(String error) {
    LoopCursor cursor = recorder.cursor();
    recorder.moveTo(cursor.withFailure(requireNonNullElse(cursor.failure(), error)));
  }

  private void takeItems() throws Exception {
    if (!picker.wantsMore(recorder.cursor())) {
      return;
    }
    LoopCursor before = recorder.cursor();
    try {
      picker.pick(before, this::open);
    } catch (StoreFailure e) {
      throw e;
    } catch (Exception e) {
      sourceError = e;
    }
    if (before.redo() != null && before.redo().stays() && picker.isExhausted(recorder.cursor())) {
      recorder.moveTo(recorder.cursor().endRedo());
      picker.askAgain();
    }
  }

  private void open(ItemPicker.Pick pick) {
    OpenItem item = recorder.take(pick.item(), OpenItem.Tries.NONE);
    if (pick.choice() instanceof ItemFilter.Skip) {
      recorder.skip(item);
    } else if (pick.choice() instanceof ItemFilter.Fail fail) {
      recorder.fail(item, fail.error()).ifPresent(this::failLoop);
    }
  }

  private void startChildren() throws Exception {
    ChildStarter starter = parts.childStarter();
    List<JobInsert> children = new ArrayList<>();
    try {
      for (OpenItem item : recorder.cursor().open()) {
        if (item.child() != null) {
          continue;
        }
        if (isFailing() || isFull() || active.size() >= step.parallel()) {
          return;
        }
        if (parts.rate().takeCall(step) instanceof StepResult end) {
          rateEnd = end;
          return;
        }
        starter.confirmBegun(step);
        prepare(item).ifPresent(children::add);
      }
    } finally {
      if (!children.isEmpty()) {
        starter.start(children);
      }
    }
  }

  private Optional<JobInsert> prepare(OpenItem item) throws Exception {
    try {
      JobInsert child = parts.childStarter().prepare(step, asLoopItem(item));
      String slot = requireNonNull(child.parent()).slot();
      recorder.update(item.withChild(slot));
      active.add(slot);
      unsavedChars += child.data().length();
      return Optional.of(child);
    } catch (BadInputException e) {
      fail(item, parts.errors().describe(e));
      return Optional.empty();
    }
  }

  /** Whatever has gone wrong, the children that are under way finish first. */
  private Decision end() throws Exception {
    String loopError = recorder.cursor().failure();
    String error = loopError != null ? loopError : itemError;
    if (rateEnd != null) {
      return rateEnd;
    } else if (!active.isEmpty()) {
      return parts.childResults().waitFor(step, List.copyOf(active), reason(error));
    } else if (error != null) {
      // Once reported, the failure does not keep a resumed job from going on.
      recorder.moveTo(recorder.cursor().withFailure(null));
      recorder.store();
      return parts.retries().failStep(step, error);
    } else if (sourceError != null) {
      throw sourceError;
    }
    // What the loop has collected is read back from the database.
    return step.collect().isPresent() ? parts.checkpointer().checkpoint() : Decision.PROCEED;
  }

  private String reason(@Nullable String error) {
    String waits = "waits for " + Texts.count(active.size(), "child job");
    String problem = error == null && sourceError != null ? Texts.cause(sourceError) : error;
    return problem == null
        ? waits
        : parts.services().context().storableLine(waits + ", and starts no more: " + problem);
  }

  private boolean isFailing() {
    return recorder.cursor().failure() != null || itemError != null;
  }

  private boolean isFull() {
    return unsavedChars > MOST_UNSAVED_CHARS;
  }

  private static LoopItem asLoopItem(OpenItem item) {
    return new LoopItem(item.number(), item.position(), item.value(), null);
  }
}
