package dev.stepworker.internal.value;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.BadInputException;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Instances of users' record classes, to and from values by name. */
public final class RecordComponents {
  private RecordComponents() {}

  /** With null for an empty {@code Optional}. */
  public static Map<String, @Nullable Object> of(Record record) {
    Map<String, @Nullable Object> values = new LinkedHashMap<>();
    for (RecordComponent component : record.getClass().getRecordComponents()) {
      try {
        Method accessor = component.getAccessor();
        accessor.trySetAccessible();
        values.put(component.getName(), unwrap(accessor.invoke(record)));
      } catch (ReflectiveOperationException e) {
        throw new BadInputException(
            "cannot read '"
                + component.getName()
                + "' of "
                + record.getClass().getName()
                + ": "
                + Texts.cause(requireNonNullElse(e.getCause(), e)),
            e);
      }
    }
    return values;
  }

  public static @Nullable Object unwrap(@Nullable Object value) {
    return value instanceof Optional<?> optional ? optional.orElse(null) : value;
  }

  /** An instance with these plain values. Names that the class lacks are passed over. */
  public static <T> T build(Class<T> recordClass, Map<String, @Nullable Object> values) {
    RecordComponent[] components = recordClass.getRecordComponents();
    Class<?>[] types = Stream.of(components).map(RecordComponent::getType).toArray(Class<?>[]::new);
    Object[] arguments =
        Stream.of(components)
            .map(
                each ->
                    Fields.<@Nullable Object>named(
                        each.getName(), () -> argument(each, values.get(each.getName()))))
            .toArray();
    try {
      Constructor<T> constructor = recordClass.getDeclaredConstructor(types);
      constructor.trySetAccessible();
      return constructor.newInstance(arguments);
    } catch (ReflectiveOperationException e) {
      throw new BadInputException(
          "the values do not fit "
              + recordClass.getSimpleName()
              + ": "
              + Texts.cause(requireNonNullElse(e.getCause(), e)),
          e);
    }
  }

  private static @Nullable Object argument(RecordComponent component, @Nullable Object plain) {
    Class<?> type = component.getType();
    if (type == Optional.class) {
      Type inner =
          component.getGenericType() instanceof ParameterizedType generic
              ? generic.getActualTypeArguments()[0]
              : Object.class;
      return plain == null ? Optional.empty() : Optional.of(JsonBinding.as(plain, inner));
    }
    if (plain == null) {
      // An array's first element is the zero of its type.
      return Array.get(Array.newInstance(type, 1), 0);
    }
    boolean fits =
        type == plain.getClass()
            || (type == long.class && plain instanceof Long)
            || (type == boolean.class && plain instanceof Boolean);
    return fits ? plain : JsonBinding.as(plain, component.getGenericType());
  }
}
