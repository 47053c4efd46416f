package dev.stepworker.internal.records;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.RecordFilter;
import dev.stepworker.internal.records.table.RowMatching;
import dev.stepworker.internal.records.table.RowSource;
import dev.stepworker.internal.records.table.TableLayout;
import dev.stepworker.internal.store.record.CellKind;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The changes that a job has made to records since its last checkpoint, as the job itself sees
 * them.
 */
public final class PendingChanges {
  /** The changes are held in memory, so their number is limited. */
  private static final int MOST = 100_000;

  private final Map<String, Changed> types = new HashMap<>();
  private final Deque<Runnable> undo = new ArrayDeque<>();
  private int count;

  /**
   * Marks the changes so far as those of successful calls, so that {@link #dropUnkept} leaves them.
   */
  public void keep() {
    undo.clear();
  }

  /** Forgets the changes since {@link #keep}, whose call has failed. */
  public void dropUnkept() {
    while (!undo.isEmpty()) {
      undo.pop().run();
    }
  }

  /** Forgets all changes. It is called after each checkpoint, whether or not that succeeded. */
  public void clear() {
    types.clear();
    undo.clear();
    count = 0;
  }

  /** Returns a temporary id for a new row whose real id the caller does not see. */
  long standInId() {
    return Long.MIN_VALUE + 1 + count;
  }

  void requireRoom(int more) {
    if (count + (long) more > MOST) {
      throw new BadInputException(
          "one checkpoint can change at most 100,000 records: change fewer in each call and repeat"
              + " it, or use a loop");
    }
  }

  /** A null row stands for a deleted one. */
  void put(String type, long id, @Nullable Map<String, @Nullable Object> row) {
    Changed changed = types.computeIfAbsent(type, key -> new Changed());
    boolean known = changed.rows.containsKey(id);
    Map<String, @Nullable Object> before = changed.put(id, row);
    count++;
    undo.push(
        () -> {
          count--;
          if (known) {
            changed.put(id, before);
          } else {
            changed.rows.remove(id);
          }
        });
  }

  /** The stored rows with these changes laid over them. */
  RowSource over(RowSource stored) {
    return new Overlay(stored);
  }

  /**
   * One type's rows, with an index for each field that has been asked for, so that many saves stay
   * quick.
   */
  private static final class Changed {
    private final Map<Long, @Nullable Map<String, @Nullable Object>> rows = new HashMap<>();
    private final Map<String, Index> indexes = new HashMap<>();

    @Nullable Map<String, @Nullable Object> put(
        long id, @Nullable Map<String, @Nullable Object> row) {
      indexes.values().forEach(index -> index.add(id, row));
      return rows.put(id, row);
    }

    List<Map<String, @Nullable Object>> matching(TableLayout layout, RecordFilter filter) {
      Collection<Long> ids = rows.keySet();
      for (Map.Entry<String, @Nullable Object> wanted : filter.values().entrySet()) {
        if (wanted.getValue() != null) {
          Index index =
              indexes.computeIfAbsent(wanted.getKey(), name -> index(name, layout.kind(name)));
          Set<Long> fewer =
              index.ids.getOrDefault(RowMatching.key(index.kind, wanted.getValue()), Set.of());
          ids = fewer.size() < ids.size() ? fewer : ids;
        }
      }
      // A row that is still to get its id has a negative one.
      RecordFilter any = filter.idAbove() == 0 ? filter.idAbove(Long.MIN_VALUE) : filter;
      return ids.stream()
          .flatMap(id -> Stream.ofNullable(rows.get(id)))
          .filter(row -> RowMatching.matches(layout, any, row))
          .toList();
    }

    private Index index(String name, CellKind kind) {
      Index index = new Index(name, kind, new HashMap<>());
      rows.forEach(index::add);
      return index;
    }
  }

  /** The ids that have, or once had, each value. */
  private record Index(String name, CellKind kind, Map<Object, Set<Long>> ids) {
    void add(long id, @Nullable Map<String, @Nullable Object> row) {
      Object value = row == null ? null : row.get(name);
      if (value != null) {
        ids.computeIfAbsent(RowMatching.key(kind, value), key -> new HashSet<>()).add(id);
      }
    }
  }

  private final class Overlay implements RowSource {
    private final RowSource stored;

    Overlay(RowSource stored) {
      this.stored = stored;
    }

    @Override
    public List<String> types() {
      return stored.types();
    }

    @Override
    public Optional<TableLayout> layout(String type) {
      return stored.layout(type);
    }

    @Override
    public List<Map<String, @Nullable Object>> find(String type, RecordFilter filter) {
      Changed changed = types.get(type);
      if (changed == null) {
        return stored.find(type, filter);
      }
      TableLayout layout = layout(type).orElseThrow();
      // Each changed row can hide one stored row, so it is enough to read that many extra rows.
      long enough =
          Math.min(filter.limit(), Integer.MAX_VALUE)
              + Math.min(filter.offset(), Integer.MAX_VALUE)
              + changed.rows.size();
      return Stream.concat(
              stored.find(type, filter.offset(0).limit(enough)).stream()
                  .filter(row -> !changed.rows.containsKey(RowSource.id(row))),
              changed.matching(layout, filter).stream())
          .sorted(RowMatching.order(layout, filter))
          .skip(filter.offset())
          .limit(filter.limit())
          .toList();
    }

    @Override
    public boolean hasTable(String type) {
      return stored.hasTable(type);
    }

    @Override
    public boolean isNew(String type, Map<String, @Nullable Object> row) {
      return stored.load(type, RowSource.id(row)).isEmpty();
    }

    @Override
    public long count(String type, RecordFilter filter) {
      Changed changed = types.get(type);
      if (changed == null) {
        return stored.count(type, filter);
      }
      TableLayout layout = layout(type).orElseThrow();
      RecordFilter whole = filter.offset(0).limit(Long.MAX_VALUE);
      long matches = stored.count(type, whole);
      // This goes through the smaller of the two sets. Otherwise a call that counts before each
      // save would take quadratic time.
      long hidden =
          matches <= changed.rows.size()
              ? stored.find(type, whole).stream()
                  .filter(row -> changed.rows.containsKey(RowSource.id(row)))
                  .count()
              : changed.rows.keySet().stream()
                  .flatMap(id -> stored.load(type, id).stream())
                  .filter(row -> RowMatching.matches(layout, filter, row))
                  .count();
      long all = matches - hidden + changed.matching(layout, filter).size();
      return Math.min(filter.limit(), Math.max(0, all - filter.offset()));
    }
  }
}
