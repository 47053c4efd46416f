package dev.stepworker.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Cursor;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.internal.outcome.Verdict;
import dev.stepworker.internal.sources.Sources;
import dev.stepworker.internal.sources.UnreadableNames;
import dev.stepworker.internal.store.LoopItems;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Gives a loop its next item, a page at a time, from wherever its state says. */
final class ItemReader {
  private final Turn turn;
  private final Step step;
  private final Optional<Cursor> cursor;
  private final Deque<LoopItem> page = new ArrayDeque<>();

  ItemReader(Turn turn, Step step) {
    this.turn = turn;
    this.step = step;
    cursor = Sources.cursor(step.source().orElseThrow());
  }

  /** Freezes or counts the items. Gives null if the source says "not yet". */
  @Nullable LoopCursor open() throws Exception {
    CallContext call = turn.calls().prepare(step, null);
    if (cursor.isPresent()) {
      OptionalLong count = turn.calls().watched(call, true, () -> cursor.get().count(call));
      return new LoopCursor(
          step.name(),
          false,
          null,
          0,
          0,
          count.isPresent() ? Long.valueOf(count.getAsLong()) : null,
          null);
    }
    ItemSnapshot items = new ItemSnapshot(turn);
    Source source = step.source().orElseThrow();
    Outcome outcome =
        turn.calls()
            .watched(
                call,
                !(source instanceof Source.Command),
                () -> Sources.freeze(source, step.shell().orElse(null), call, items));
    turn.buffer().accept(call);
    return Verdict.inside(outcome).kind() == Verdict.Kind.DONE
        ? new LoopCursor(step.name(), true, null, 0, 0, items.finish(), null)
        : null;
  }

  /** Whether it is known, without asking the source, that no item follows. */
  boolean isOver(LoopCursor state) {
    return state.redo() == null
        && state.frozen()
        && state.passed() >= requireNonNull(state.total());
  }

  /** The item that the loop stands at, or null after the last. */
  @Nullable LoopItem current(LoopCursor state) throws Exception {
    if (page.isEmpty()) {
      page.addAll(load(state));
    }
    return page.peekFirst();
  }

  void advance() {
    page.removeFirst();
  }

  private List<LoopItem> load(LoopCursor state) throws Exception {
    long id = turn.jobId();
    LoopCursor.Redo redo = state.redo();
    if (redo != null) {
      return turn
          .buffer()
          .read(tx -> tx.items().failedAfter(id, state.list(), redo.after()))
          .stream()
          .map(ItemReader::again)
          .toList();
    }
    long next = state.passed() + 1;
    if (state.frozen()) {
      List<LoopItem> items =
          turn.buffer()
              .read(tx -> tx.items().page(id, next))
              .map(stored -> ItemSnapshot.read(stored, next))
              .orElse(List.of());
      if (items.isEmpty()) {
        throw new BadInputException(
            "item " + next + " is missing from the database" + startAgain());
      }
      return items;
    }
    return fetch(
        cursor.orElseThrow(
            () ->
                new BadInputException(
                    "the loop's source has changed since it began" + startAgain())),
        state);
  }

  private static LoopItem again(LoopItems.Failed failed) {
    Object value = Json.parse(failed.item());
    boolean unusable =
        value instanceof String name && UnreadableNames.isError(name, failed.error());
    return new LoopItem(failed.number(), null, value, unusable ? failed.error() : null);
  }

  private List<LoopItem> fetch(Cursor source, LoopCursor state) throws Exception {
    CallContext call = turn.calls().prepare(step, null);
    List<LoopItem> items = new ArrayList<>();
    Set<String> positions = new HashSet<>(Collections.singleton(state.at()));
    for (Cursor.Entry entry :
        turn.calls().watched(call, true, () -> source.after(call, state.at()))) {
      if (entry.position() == null || !positions.add(entry.position())) {
        throw new BadInputException(
            "the cursor gave the position "
                + Texts.quote(String.valueOf(entry.position()))
                + " twice, or none: each item needs its own");
      }
      long number = state.passed() + 1 + items.size();
      Object value = Json.plain(entry.value());
      LoopItem.toJson(number, value);
      items.add(new LoopItem(number, entry.position(), value, null));
    }
    return items;
  }

  private String startAgain() {
    return "; to begin the loop again: worker restart " + turn.jobId() + " --step " + step.name();
  }
}
