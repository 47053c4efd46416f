package dev.stepworker.internal.engine.loop;

import dev.stepworker.api.Step;
import dev.stepworker.internal.engine.call.CallRunner;
import dev.stepworker.internal.engine.call.LoopItem;
import dev.stepworker.internal.engine.position.LoopCursor;
import dev.stepworker.internal.engine.position.OpenItem;
import dev.stepworker.internal.value.Json;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the next items for a loop that has several open at a time. It changes nothing of the job.
 */
final class ItemPicker {
  /** Open items are stored with each checkpoint, so fewer large ones are open at a time. */
  private static final int MOST_OPEN_CHARS = 16 << 20;

  /** An item from the source, and what is to be done with it. */
  record Pick(LoopItem item, ItemFilter.Choice choice) {}

  private final Step step;
  private final ItemReader reader;
  private final ItemFilter filter;
  private final CallRunner calls;
  private final Map<Long, Integer> sizes = new HashMap<>();
  private boolean exhausted;

  ItemPicker(Step step, ItemReader reader, ItemFilter filter, CallRunner calls) {
    this.step = step;
    this.reader = reader;
    this.filter = filter;
    this.calls = calls;
  }

  /**
   * Whether the loop could open another item, as far as that is known without asking the source.
   */
  boolean wantsMore(LoopCursor cursor) {
    return !isExhausted(cursor)
        && cursor.open().size() < step.parallel()
        && openChars(cursor) < MOST_OPEN_CHARS;
  }

  boolean isExhausted(LoopCursor cursor) {
    return exhausted || cursor.isAtKnownEnd();
  }

  /** The source is to be asked once more, since it may have gained items. */
  void askAgain() {
    exhausted = false;
  }

  /** Whether the next pick reads from the source. */
  boolean needsPage() {
    return !reader.hasPage();
  }

  /**
   * Hands over items until the loop is full, the page of items ends, or one fails. So the caller
   * has taken them all into the cursor before the next page is read.
   */
  void pick(LoopCursor cursor, Consumer<Pick> picks) throws Exception {
    int room = step.parallel() - cursor.open().size();
    long chars = openChars(cursor);
    do {
      Optional<LoopItem> next = reader.current(cursor);
      if (next.isEmpty() || !calls.holds(step, step.repeatWhile(), next.get())) {
        exhausted = true;
        return;
      }
      ItemFilter.Choice choice = filter.choose(next.get());
      picks.accept(new Pick(next.get(), choice));
      reader.advance();
      if (choice instanceof ItemFilter.Fail) {
        return;
      } else if (choice instanceof ItemFilter.Run) {
        room--;
        chars += sizeOf(next.get().number(), next.get().value());
      }
    } while (room > 0 && chars < MOST_OPEN_CHARS && reader.hasPage());
  }

  private long openChars(LoopCursor cursor) {
    if (sizes.size() > 2 * step.parallel()) {
      sizes
          .keySet()
          .retainAll(cursor.open().stream().map(OpenItem::number).collect(Collectors.toSet()));
    }
    return cursor.open().stream().mapToLong(item -> sizeOf(item.number(), item.value())).sum();
  }

  private int sizeOf(long number, @Nullable Object value) {
    return sizes.computeIfAbsent(number, unused -> Json.text(value).length());
  }
}
