package dev.stepworker.internal.engine.loop;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Cursor;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.internal.engine.call.CallResult;
import dev.stepworker.internal.engine.call.CallRunner;
import dev.stepworker.internal.engine.call.LoopItem;
import dev.stepworker.internal.engine.checkpoint.CheckpointBuffer;
import dev.stepworker.internal.engine.checkpoint.ProgressReporter;
import dev.stepworker.internal.engine.checkpoint.TurnDatabase;
import dev.stepworker.internal.engine.decision.StepPhrases;
import dev.stepworker.internal.engine.position.LoopCursor;
import dev.stepworker.internal.outcome.Verdict;
import dev.stepworker.internal.sources.CheckedCursor;
import dev.stepworker.internal.sources.Sources;
import dev.stepworker.internal.sources.UnreadableNames;
import dev.stepworker.internal.store.job.LoopItems;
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

/** Gives a loop its next item, a page at a time, from wherever its cursor says. */
public final class ItemReader {
  /** The source is wrong in a way that no retry mends. */
  public static final class BadSource extends Exception {
    private final BadInputException error;

    BadSource(BadInputException error) {
      super(error);
      this.error = error;
    }

    public BadInputException error() {
      return error;
    }
  }

  private final Step step;
  private final CheckpointBuffer buffer;
  private final CallRunner calls;
  private final TurnDatabase database;
  private final ProgressReporter reporter;
  private final Deque<LoopItem> page = new ArrayDeque<>();

  /** Empty for a source whose items are frozen when the loop begins. */
  private final Optional<Cursor> liveSource;

  public ItemReader(
      Step step,
      CheckpointBuffer buffer,
      CallRunner calls,
      TurnDatabase database,
      ProgressReporter reporter) {
    this.step = step;
    this.buffer = buffer;
    this.calls = calls;
    this.database = database;
    this.reporter = reporter;
    liveSource = Sources.cursor(step.source().orElseThrow());
  }

  /**
   * Freezes or counts the items, and gives the loop's start. Empty if the source says "not yet".
   */
  public Optional<LoopCursor> open() throws Exception {
    try {
      return liveSource.isPresent() ? Optional.of(count(liveSource.get())) : freeze();
    } catch (BadInputException e) {
      throw new BadSource(e);
    }
  }

  private LoopCursor count(Cursor source) throws Exception {
    OptionalLong count = calls.source(step, source::count).value();
    return LoopCursor.start(
        step.name(), false, count.isPresent() ? Long.valueOf(count.getAsLong()) : null);
  }

  private Optional<LoopCursor> freeze() throws Exception {
    ItemSnapshot items = new ItemSnapshot(database, reporter, buffer.jobId());
    Source source = step.source().orElseThrow();
    CallResult<Outcome> result =
        calls.source(step, call -> Sources.freeze(source, step.shell().orElse(null), call, items));
    buffer.accept(result.changes());
    return Verdict.inside(result.value()).kind() == Verdict.Kind.DONE
        ? Optional.of(LoopCursor.start(step.name(), true, items.finish()))
        : Optional.empty();
  }

  /** The item that the loop stands at. Empty after the last. */
  Optional<LoopItem> current(LoopCursor cursor) throws Exception {
    try {
      if (page.isEmpty()) {
        page.addAll(load(cursor));
      }
      return Optional.ofNullable(page.peekFirst());
    } catch (BadInputException e) {
      throw new BadSource(e);
    }
  }

  /** Whether {@link #current} can answer without reading from the source. */
  boolean hasPage() {
    return !page.isEmpty();
  }

  void advance() {
    page.removeFirst();
  }

  private List<LoopItem> load(LoopCursor cursor) throws Exception {
    long id = buffer.jobId();
    LoopCursor.Redo redo = cursor.redo();
    if (redo != null) {
      return database.read(tx -> tx.items().failedAfter(id, cursor.list(), redo.after())).stream()
          .map(ItemReader::again)
          .toList();
    }
    long next = cursor.taken() + 1;
    if (cursor.frozen()) {
      List<LoopItem> items =
          database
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
        liveSource
            .filter(source -> canGoOnAt(source, cursor.at()))
            .orElseThrow(
                () ->
                    new BadInputException(
                        "the loop's source has changed since it began" + startAgain())),
        cursor);
  }

  private static boolean canGoOnAt(Cursor source, @Nullable String position) {
    return position == null
        || !(source instanceof CheckedCursor checked)
        || checked.isPosition(position);
  }

  private static LoopItem again(LoopItems.Failed failed) {
    Object value = Json.parse(failed.item());
    boolean unusable =
        value instanceof String name && UnreadableNames.isError(name, failed.error());
    return new LoopItem(failed.number(), null, value, unusable ? failed.error() : null);
  }

  private List<LoopItem> fetch(Cursor source, LoopCursor cursor) throws Exception {
    List<LoopItem> items = new ArrayList<>();
    Set<String> positions = new HashSet<>(Collections.singleton(cursor.at()));
    for (Cursor.Entry entry : calls.source(step, call -> source.after(call, cursor.at())).value()) {
      if (entry.position() == null || !positions.add(entry.position())) {
        throw new BadInputException(
            "the cursor gave the position "
                + Texts.quote(String.valueOf(entry.position()))
                + " twice, or none: each item needs its own");
      }
      long number = cursor.taken() + 1 + items.size();
      Object value = Json.plain(entry.value());
      LoopItem.toJson(number, value);
      items.add(new LoopItem(number, entry.position(), value, null));
    }
    return items;
  }

  private String startAgain() {
    return "; to begin the loop again: " + StepPhrases.beginAgain(step, buffer);
  }
}
