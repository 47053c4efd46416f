package dev.stepworker.internal.records.table;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;

/** The cause of a refusal for a unique value, by which an import finds the line that has it. */
public final class UniqueValueTaken extends WorkerException {
  private final transient Column column;
  private final transient Object value;

  UniqueValueTaken(Column column, Object value) {
    super("'" + column.name() + "' is unique, and " + Texts.quote(Json.text(value)));
    this.column = column;
    this.value = value;
  }

  /** The refusal, whose sentence goes on with {@code rest}. */
  public BadInputException refusal(String rest) {
    return BadInputException.inField(column.name(), getMessage() + " " + rest, this);
  }

  /** Whether the record, given as JSON or as empty text for none, has this value. */
  public boolean isIn(String record) {
    Object other = record.isEmpty() ? null : Json.parseWrapped(record).get(column.name());
    return other != null
        && RowMatching.key(column.kind(), other).equals(RowMatching.key(column.kind(), value));
  }
}
