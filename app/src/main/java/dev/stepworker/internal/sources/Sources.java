package dev.stepworker.internal.sources;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Cursor;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Source;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.steps.StepContext;
import dev.stepworker.internal.value.Json;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads a loop's source. */
public final class Sources {
  private Sources() {}

  /** Present for a source that is read as the loop goes; the others are frozen. */
  public static Optional<Cursor> cursor(Source source) {
    return source instanceof Cursor cursor ? Optional.of(cursor) : Optional.empty();
  }

  /** Gives all items to the sink. A {@link BadInputException} means that no retry would help. */
  public static Outcome freeze(
      Source source, @Nullable String shell, StepContext call, ItemSink sink) throws Exception {
    if (source instanceof Source.Elements elements
        && Templates.expand(Json.plain(elements.listOrExpression()), call.scope())
            instanceof List<?> list) {
      list.forEach(sink::add);
      return Outcome.done();
    }
    throw new BadInputException("for-each needs a list");
  }
}
