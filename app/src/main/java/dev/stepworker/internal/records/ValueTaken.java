package dev.stepworker.internal.records;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;

/** The cause of a refusal for a unique value, by which an import finds the line that has it. */
final class ValueTaken extends WorkerException {
  private final transient Column column;
  private final transient Object value;

  ValueTaken(Column column, Object value) {
    super("'" + column.name() + "' is unique, and " + Texts.quote(Json.text(value)));
    this.column = column;
    this.value = value;
  }

  /** The refusal, whose sentence goes on with {@code rest}. */
  BadInputException refusal(String rest) {
    return BadInputException.inField(column.name(), getMessage() + " " + rest, this);
  }

  /** Whether the record, given as JSON or as empty text for none, has this value. */
  boolean isIn(String record) {
    Object other = record.isEmpty() ? null : Json.parseWrapped(record).get(column.name());
    return other != null
        && Matching.key(column.kind(), other).equals(Matching.key(column.kind(), value));
  }
}
