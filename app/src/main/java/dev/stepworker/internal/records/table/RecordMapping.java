package dev.stepworker.internal.records.table;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.api.RecordType;
import dev.stepworker.internal.value.Fields;
import dev.stepworker.internal.value.RecordComponents;
import dev.stepworker.internal.value.Texts;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Records as users' code has them, to and from values by field. */
public record RecordMapping<T>(
    Function<T, Map<String, @Nullable Object>> values,
    Function<Map<String, @Nullable Object>, T> record) {
  static final RecordMapping<Map<String, @Nullable Object>> MAPS =
      new RecordMapping<>(Function.identity(), Function.identity());

  public static <T> RecordMapping<T> of(Class<T> recordClass) {
    return new RecordMapping<>(
        instance -> {
          Map<String, @Nullable Object> values = RecordComponents.of((Record) instance);
          values.remove("id", 0L);
          return values;
        },
        values -> RecordComponents.build(recordClass, values));
  }

  @SuppressWarnings("unchecked") // A type without a class is one of maps.
  static <T> Map<String, @Nullable Object> applyBeforeSave(
      RecordType<T> type, Map<String, @Nullable Object> row) {
    RecordMapping<T> mapping =
        type.recordClass().map(RecordMapping::of).orElse((RecordMapping<T>) MAPS);
    try {
      T given = mapping.record.apply(new LinkedHashMap<>(row));
      Map<String, @Nullable Object> result =
          mapping.values.apply(
              requireNonNull(
                  type.beforeSave().orElseThrow().apply(given), "it gave null, not the record"));
      if (type.recordClass().isPresent()) {
        // Only what the hook itself changed is taken over, since the trip through the class turns a
        // missing value into 0 and rounds a decimal to a double.
        Map<String, @Nullable Object> untouched = mapping.values.apply(mapping.record.apply(row));
        result
            .entrySet()
            .removeIf(each -> Objects.deepEquals(each.getValue(), untouched.get(each.getKey())));
      }
      return result;
    } catch (BadInputException e) {
      throw e;
    } catch (RuntimeException | LinkageError | AssertionError e) {
      for (Field field : type.fields()) {
        if (e instanceof NullPointerException
            && field.isRequired()
            && row.get(field.name()) == null) {
          throw Fields.missing(field);
        }
      }
      throw new BadInputException(
          "the hook of '" + type.name() + "' refuses the record: " + Texts.cause(e), e);
    }
  }

  /**
   * Refuses a row that the type's class cannot hold, since one such row would fail every find. A
   * class can be stricter than its fields, as a UUID is stricter than a string. A stored row that
   * already does not fit may still be mended one field at a time.
   */
  public static void requireLoadable(
      Class<?> recordClass,
      @Nullable Map<String, @Nullable Object> before,
      Map<String, @Nullable Object> after) {
    try {
      RecordComponents.build(recordClass, after);
    } catch (BadInputException e) {
      if (before == null || loads(recordClass, before)) {
        throw e;
      }
    }
  }

  private static boolean loads(Class<?> recordClass, Map<String, @Nullable Object> row) {
    try {
      RecordComponents.build(recordClass, row);
      return true;
    } catch (BadInputException e) {
      return false;
    }
  }
}
