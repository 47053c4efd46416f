package dev.stepworker.internal.home.check;

import dev.stepworker.api.EventType;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.internal.value.Json;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.lang.reflect.WildcardType;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;

/** Makes fields of the components of a record class. */
public final class RecordFields {
  private static final Map<FieldType, Set<Class<?>>> SIMPLE =
      Map.of(
          FieldType.STRING,
          Set.of(
              String.class,
              char.class,
              Character.class,
              UUID.class,
              URI.class,
              LocalDate.class,
              LocalTime.class),
          FieldType.INT,
          Set.of(
              int.class,
              long.class,
              short.class,
              byte.class,
              Integer.class,
              Long.class,
              Short.class,
              Byte.class,
              BigInteger.class),
          FieldType.NUMBER,
          Set.of(double.class, float.class, Double.class, Float.class, BigDecimal.class),
          FieldType.BOOL,
          Set.of(boolean.class, Boolean.class),
          FieldType.TIME,
          Set.of(Instant.class, OffsetDateTime.class, ZonedDateTime.class, LocalDateTime.class),
          FieldType.DURATION,
          Set.of(Duration.class),
          FieldType.PATH,
          Set.of(Path.class));

  private final Function<Class<?>, Optional<String>> typeOf;

  /** {@code typeOf} names the declared type that the objects of a class belong to. */
  public RecordFields(Function<Class<?>, Optional<String>> typeOf) {
    this.typeOf = typeOf;
  }

  /** The event with a field for each component. One that the event declares itself wins. */
  public EventType fill(EventType event) {
    Class<? extends Record> recordClass = event.recordClass().orElse(null);
    if (recordClass == null) {
      return event;
    }
    EventType filled =
        EventType.of(event.name(), recordClass).label(event.label()).group(event.group());
    for (RecordComponent component : recordClass.getRecordComponents()) {
      filled = filled.field(field(component));
    }
    for (Field field : event.fields()) {
      filled = filled.field(field);
    }
    return filled;
  }

  Field field(RecordComponent component) {
    boolean wrapped = component.getType().equals(Optional.class);
    Type type = wrapped ? argument(component.getGenericType(), 0) : component.getGenericType();
    Field field = Field.of(component.getName(), type(type));
    if (type instanceof Class<?> choice && choice.isEnum() && !field.type().isReference()) {
      field =
          field.options(
              Arrays.stream(choice.getEnumConstants())
                  .map(each -> Json.text(Json.plain(each)))
                  .toList());
    }
    // By name, as a plugin may bring its own copy of the annotation.
    boolean nullable =
        Stream.of(
                component.getAnnotatedType().getAnnotations(),
                component.getAccessor().getAnnotations())
            .flatMap(Arrays::stream)
            .anyMatch(each -> each.annotationType().getSimpleName().equals("Nullable"));
    return wrapped || nullable ? field.optional() : field;
  }

  private FieldType type(Type type) {
    if (type instanceof WildcardType wildcard) {
      return type(wildcard.getUpperBounds()[0]);
    }
    if (!((type instanceof ParameterizedType generic ? generic.getRawType() : type)
        instanceof Class<?> raw)) {
      return FieldType.JSON;
    }
    for (Map.Entry<FieldType, Set<Class<?>>> simple : SIMPLE.entrySet()) {
      if (simple.getValue().contains(raw)) {
        return simple.getKey();
      }
    }
    if (raw.equals(List.class) || raw.equals(Set.class) || raw.equals(Collection.class)) {
      return FieldType.listOf(type(argument(type, 0)));
    } else if (raw.equals(Map.class)) {
      return FieldType.mapOf(type(argument(type, 1)));
    }
    return typeOf
        .apply(raw)
        .map(FieldType::reference)
        .orElse(raw.isEnum() ? FieldType.STRING : FieldType.JSON);
  }

  private static Type argument(Type type, int index) {
    return type instanceof ParameterizedType generic
        ? generic.getActualTypeArguments()[index]
        : Object.class;
  }
}
