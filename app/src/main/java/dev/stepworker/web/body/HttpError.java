package dev.stepworker.web.body;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.value.Texts;
import java.util.function.Supplier;

/** A refusal with its status. */
public final class HttpError extends WorkerException {
  private final int status;

  public HttpError(int status, String message) {
    super(message);
    this.status = status;
  }

  public int status() {
    return status;
  }

  /** Gives what the URL names, or a 404 with the reason. */
  public static <T> T found(Supplier<T> lookup) {
    try {
      return lookup.get();
    } catch (BadInputException e) {
      throw new HttpError(404, Texts.cause(e).replaceFirst(": 'worker .*", ""));
    }
  }
}
