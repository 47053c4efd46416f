package dev.stepworker.internal.records;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.RecordFilter;
import dev.stepworker.api.Records;
import dev.stepworker.internal.config.RecordDefinitions;
import dev.stepworker.internal.records.table.RecordMapping;
import dev.stepworker.internal.records.table.RecordTable;
import dev.stepworker.internal.records.table.RowSource;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A way to read and change records: at once, or with a job's checkpoint. */
public abstract class RecordAccess {
  /**
   * How much of a saved record the caller gets to see. That much must still be true when the write
   * is made.
   */
  public enum CallerSees {
    NOTHING,
    ID,
    EVERYTHING
  }

  private final RecordDefinitions records;
  private final Supplier<Path> base;

  RecordAccess(RecordDefinitions records, Supplier<Path> base) {
    this.records = records;
    this.base = base;
  }

  public MapRecords of(String type) {
    return new MapRecords(this, table(records, type), base.get());
  }

  public <T> Records<T> of(Class<T> recordClass) {
    String type =
        records
            .nameOf(recordClass)
            .orElseThrow(
                () ->
                    new BadInputException(
                        "no record type is declared for "
                            + recordClass.getName()
                            + ": add RecordType.of(name, "
                            + recordClass.getSimpleName()
                            + ".class) in a plugin"));
    return new MappedRecords<>(of(type), RecordMapping.of(recordClass));
  }

  abstract RecordTable table(RecordDefinitions definitions, String type);

  abstract <T> T read(RecordTable table, Function<RowSource, T> query);

  /** Gives the row. */
  abstract Map<String, @Nullable Object> save(
      RecordTable table, RecordWrite write, CallerSees seen);

  /**
   * Returns the number of deleted records. If the caller sees that number, it must still be true
   * when the write is made.
   */
  abstract long deleteAll(RecordTable table, RecordFilter checked, CallerSees seen);
}
