package dev.stepworker.api;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A value, name or definition is wrong or past a limit. Nothing was changed. */
public final class BadInputException extends WorkerException {
  private @Nullable String field;

  public BadInputException(String message) {
    super(message);
  }

  public BadInputException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }

  /** The refusal of one field's value, which a form shows beside that field. */
  public static BadInputException inField(String field, String message, @Nullable Throwable cause) {
    BadInputException refusal = new BadInputException(message, cause);
    refusal.field = field;
    return refusal;
  }

  /** The field whose value is wrong, if the refusal is about one. */
  public Optional<String> field() {
    return Optional.ofNullable(field);
  }
}
