package dev.stepworker.internal.expression.cel;

import dev.cel.runtime.CelFunctionBinding;
import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Durations;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.value.Times;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.List;

/** {@code duration()} and {@code timestamp()} for all that the worker stores, such as 1d. */
final class CelTimes {
  private CelTimes() {}

  /** They replace CEL's own of these ids. */
  static List<CelFunctionBinding> bindings() {
    return List.of(
        CelFunctionBinding.from("string_to_duration", String.class, Durations::parseSigned),
        CelFunctionBinding.from("string_to_timestamp", String.class, CelTimes::timestamp));
  }

  private static Instant timestamp(String text) {
    try {
      return Times.requireInRange(OffsetDateTime.parse(text).toInstant());
    } catch (DateTimeException e) {
      throw new BadInputException(
          Texts.quote(text)
              + " is not a timestamp: write it like 2027-03-01T09:00:00Z. To a time without a zone,"
              + " add Z or an offset, or declare it with the type time",
          e);
    }
  }
}
