package dev.stepworker.internal.engine.checkpoint;

import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.records.table.RecordTable;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;

/** The ids that a turn holds for new records. Thread-safe. */
final class RecordIds {
  private static final int MOST_IDS = 1024;

  private final EngineContext context;
  private final TurnDatabase database;
  private final Map<String, Deque<Long>> ids = new HashMap<>();
  private final Map<String, Integer> used = new HashMap<>();

  RecordIds(EngineContext context, TurnDatabase database) {
    this.context = context;
    this.database = database;
  }

  /**
   * Reserves ids in growing blocks, so that many new records need few commits, and a single one
   * wastes no id.
   */
  synchronized long next(RecordTable table) {
    Deque<Long> free = ids.computeIfAbsent(table.name(), name -> new ArrayDeque<>());
    int count = used.merge(table.name(), 1, Integer::sum);
    if (free.isEmpty()) {
      free.addAll(
          context
              .hooks()
              .reserve(
                  Math.min((count + 3) / 4, MOST_IDS),
                  wanted ->
                      database.write(
                          tx -> context.tables().rows(tx).locked(table).reserve(table, wanted))));
    }
    return free.removeFirst();
  }
}
