package dev.stepworker;

import dev.stepworker.api.EventType;
import dev.stepworker.api.NewEvent;
import dev.stepworker.internal.engine.Engine;
import dev.stepworker.model.EventView;
import dev.stepworker.model.RuleVerdict;
import dev.stepworker.model.SubmitResult;
import java.io.InputStream;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Emits, lists and replays a worker's events. Get it from {@link Worker#events}. It is thread-safe,
 * and throws the same exceptions as {@link Worker}.
 */
public final class Events {
  private final Engine engine;

  Events(Engine engine) {
    this.engine = engine;
  }

  /**
   * Checks an event, stores it with the current globals, and returns its id. If an earlier event
   * has the same key, nothing is stored and that event's id is returned. The next tick matches a
   * new event against the rules, exactly once.
   */
  public long emit(NewEvent event) {
    return submit(event).id();
  }

  /** As {@link #emit}, and also says whether the event is new or an earlier one with its key. */
  public SubmitResult submit(NewEvent event) {
    return engine.events().submit(event);
  }

  /** Emits one event for each row, as {@link Worker#enqueueRows} creates jobs. */
  public void emitRows(NewEvent template, InputStream rows, String source, LongConsumer ids) {
    emitRows(template, rows, source, ids, warning -> {});
  }

  /** The same, with a listener for warnings about the file. */
  public void emitRows(
      NewEvent template,
      InputStream rows,
      String source,
      LongConsumer ids,
      Consumer<String> warnings) {
    engine.events().emitRows(template, rows, source, ids, warnings);
  }

  /** An event's declaration. */
  public EventType type(String name) {
    return engine.events().type(name);
  }

  /** Returns the newest events of that name, newest first. A null name stands for all events. */
  public List<EventView> recent(@Nullable String name, int limit) {
    return engine.events().recent(name, limit);
  }

  public EventView get(long id) {
    return engine.events().event(id);
  }

  /**
   * For each of these events that a {@code wait-for} step took, the ids of those jobs, in order.
   */
  public Map<Long, List<Long>> takenBy(List<Long> eventIds) {
    return engine.events().takenBy(eventIds);
  }

  /**
   * Matches an event again now, also against rules that have fired for it.
   *
   * @param rule the only one to try; null for all that are on
   */
  public List<RuleVerdict> replay(long id, @Nullable String rule) {
    return engine.events().replay(id, rule);
  }
}
