package dev.stepworker.internal.records;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.RecordFilter;
import dev.stepworker.api.Records;
import dev.stepworker.internal.records.table.RecordTable;
import dev.stepworker.internal.records.table.RowSource;
import dev.stepworker.internal.value.Notation;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One type's records as maps, with what the built-in actions need beyond the API. */
public final class MapRecords implements Records<Map<String, @Nullable Object>> {
  private final RecordAccess access;
  private final RecordTable table;
  private final Path base;

  MapRecords(RecordAccess access, RecordTable table, Path base) {
    this.access = access;
    this.table = table;
    this.base = base;
  }

  public RecordTable table() {
    return table;
  }

  @Override
  public Optional<Map<String, @Nullable Object>> load(long id) {
    return query(rows -> rows.load(table.name(), id)).map(table::shown);
  }

  @Override
  public Map<String, @Nullable Object> save(Map<String, @Nullable Object> record) {
    return write(RecordWrite.save(table, typed(record)), RecordAccess.CallerSees.ID);
  }

  @Override
  public Optional<Map<String, @Nullable Object>> replace(
      Map<String, @Nullable Object> loaded, Map<String, @Nullable Object> changed) {
    return replace(loaded, changed, loaded::equals);
  }

  Optional<Map<String, @Nullable Object>> replace(
      Map<String, @Nullable Object> loaded,
      Map<String, @Nullable Object> changed,
      Predicate<Map<String, @Nullable Object>> isUnchanged) {
    Object id = loaded.get("id");
    if (id == null) {
      throw new BadInputException("only a record that was loaded can be replaced: save a new one");
    }
    Map<String, @Nullable Object> values = typed(changed);
    try {
      return Optional.of(
          write(
              new RecordWrite(
                  Map.of("id", id),
                  found -> {
                    if (found == null || !isUnchanged.test(table.shown(found))) {
                      throw new RecordConflict(table.name());
                    }
                    return values;
                  }),
              RecordAccess.CallerSees.EVERYTHING));
    } catch (RecordConflict e) {
      return Optional.empty();
    }
  }

  /** Changes the one record that matches, or else creates one; with an empty match, always. */
  public Map<String, @Nullable Object> upsert(
      Map<String, @Nullable Object> match,
      Map<String, @Nullable Object> values,
      RecordAccess.CallerSees seen) {
    return write(RecordWrite.upsert(typed(match), typed(values)), seen);
  }

  @Override
  public void increment(Map<String, ? extends @Nullable Object> match, String field, Number by) {
    increment(match, field, by, RecordAccess.CallerSees.ID);
  }

  public Map<String, @Nullable Object> increment(
      Map<String, ? extends @Nullable Object> match,
      String field,
      Number by,
      RecordAccess.CallerSees seen) {
    return write(RecordWrite.increment(table, typed(match), field, by), seen);
  }

  @Override
  public boolean delete(long id) {
    return id > 0 && deleteAll(RecordFilter.all().where("id", id)) > 0;
  }

  /** Deletes the one record that matches, and gives whether there was one. */
  public boolean delete(Map<String, @Nullable Object> match, RecordAccess.CallerSees seen) {
    Map<String, @Nullable Object> values = typed(match);
    return query(rows -> Optional.ofNullable(new ChangePlanner(table, rows).find(values)))
        .map(row -> RecordFilter.all().values(values).where("id", RowSource.id(row)))
        .filter(one -> access.deleteAll(table, table.checked(one, base), seen) > 0)
        .isPresent();
  }

  @Override
  public List<Map<String, @Nullable Object>> find(RecordFilter filter) {
    RecordFilter checked = table.checked(filter, base);
    return query(rows -> rows.find(table.name(), checked)).stream().map(table::shown).toList();
  }

  @Override
  public long count(RecordFilter filter) {
    RecordFilter checked = table.checked(filter, base);
    return query(rows -> rows.count(table.name(), checked));
  }

  @Override
  public long deleteAll(RecordFilter filter) {
    return access.deleteAll(table, table.checked(filter, base), RecordAccess.CallerSees.ID);
  }

  private <T> T query(Function<RowSource, T> query) {
    return access.read(
        table,
        rows -> {
          rows.layout(table);
          return query.apply(rows);
        });
  }

  private Map<String, @Nullable Object> write(RecordWrite write, RecordAccess.CallerSees seen) {
    return table.shown(access.save(table, write, seen));
  }

  private Map<String, @Nullable Object> typed(Map<String, ? extends @Nullable Object> values) {
    return table.typed(values, Map.of(), base, Notation.UNKNOWN);
  }
}
