package dev.stepworker.internal.records;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.RecordType;
import dev.stepworker.internal.value.Components;
import dev.stepworker.internal.value.Texts;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Records as users' code has them, to and from values by field. */
record Mapping<T>(
    Function<T, Map<String, @Nullable Object>> values,
    Function<Map<String, @Nullable Object>, T> record) {
  static final Mapping<Map<String, @Nullable Object>> MAPS =
      new Mapping<>(Function.identity(), Function.identity());

  static <T> Mapping<T> of(Class<T> recordClass) {
    return new Mapping<>(
        instance -> {
          Map<String, @Nullable Object> values = Components.of((Record) instance);
          values.remove("id", 0L);
          return values;
        },
        values -> Components.build(recordClass, values));
  }

  @SuppressWarnings("unchecked") // A type without a class is one of maps.
  static <T> Map<String, @Nullable Object> hooked(
      RecordType<T> type, Map<String, @Nullable Object> row) {
    Mapping<T> mapping = type.recordClass().map(Mapping::of).orElse((Mapping<T>) MAPS);
    try {
      T given = mapping.record.apply(new LinkedHashMap<>(row));
      return mapping.values.apply(
          requireNonNull(
              type.beforeSave().orElseThrow().apply(given), "it gave null, not the record"));
    } catch (BadInputException e) {
      throw e;
    } catch (RuntimeException | LinkageError | AssertionError e) {
      throw new BadInputException(
          "the hook of '" + type.name() + "' refuses the record: " + Texts.cause(e), e);
    }
  }
}
