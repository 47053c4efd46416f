package dev.stepworker.internal.records;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.RecordFilter;
import dev.stepworker.api.Records;
import dev.stepworker.internal.records.table.RecordMapping;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One type's records as instances of its class. */
record MappedRecords<T>(MapRecords maps, RecordMapping<T> mapping) implements Records<T> {
  @Override
  public Optional<T> load(long id) {
    return maps.load(id).map(this::loaded);
  }

  @Override
  public T save(T record) {
    return mapping.record().apply(maps.save(mapping.values().apply(record)));
  }

  @Override
  public Optional<T> replace(T loaded, T changed) {
    return maps.replace(
            mapping.values().apply(loaded),
            mapping.values().apply(changed),
            stored -> mapping.record().apply(stored).equals(loaded))
        .map(mapping.record());
  }

  @Override
  public void increment(Map<String, ? extends @Nullable Object> match, String field, Number by) {
    maps.increment(match, field, by);
  }

  @Override
  public boolean delete(long id) {
    return maps.delete(id);
  }

  @Override
  public List<T> find(RecordFilter filter) {
    return maps.find(filter).stream().map(this::loaded).toList();
  }

  @Override
  public long count(RecordFilter filter) {
    return maps.count(filter);
  }

  @Override
  public long deleteAll(RecordFilter filter) {
    return maps.deleteAll(filter);
  }

  /** A stored row may not fit a class that has changed since. */
  private T loaded(Map<String, @Nullable Object> row) {
    try {
      return mapping.record().apply(row);
    } catch (BadInputException e) {
      String type = maps.table().name();
      throw new BadInputException(
          type
              + " "
              + row.get("id")
              + " cannot be loaded: "
              + e.getMessage()
              + "; mend it with 'worker records "
              + type
              + " save id="
              + row.get("id")
              + " name=value'",
          e);
    }
  }
}
