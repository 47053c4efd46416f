package dev.stepworker.internal.expression.cel;

import dev.cel.common.values.NullValue;
import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.expression.core.LazyObject;
import dev.stepworker.internal.expression.core.LazyValues;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.AbstractList;
import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Plain values to CEL's and back, for one evaluation. Only what is reached is converted. */
final class CelValues {
  /** Gives each stored number one stand-in, however often a loop reads it. */
  private final Map<Number, Double> doubles = new HashMap<>();

  Object toCel(@Nullable Object plain) {
    if (plain instanceof BigDecimal || plain instanceof BigInteger) {
      return doubles.computeIfAbsent((Number) plain, CelNumbers::standIn);
    } else if (plain instanceof LazyObject lazy) {
      return new CelObject(lazy, this);
    } else if (plain instanceof Map<?, ?> map) {
      return new MapView(map);
    } else if (plain instanceof List<?> list) {
      return new ListView(list);
    }
    return plain == null ? NullValue.NULL_VALUE : plain;
  }

  /** A value that {@code Json.plain} takes. */
  @Nullable Object fromCel(Object value) {
    if (value instanceof NullValue) {
      return null;
    } else if (value instanceof Double number) {
      return CelNumbers.plain(number);
    } else if (value instanceof CelObject object) {
      return LazyValues.plain(object.lazy());
    } else if (value instanceof Map<?, ?> map) {
      Map<Object, @Nullable Object> copy = new LinkedHashMap<>();
      map.forEach((key, each) -> copy.put(key, fromCel(each)));
      return copy;
    } else if (value instanceof Collection<?> elements) {
      List<@Nullable Object> copy = new ArrayList<>();
      elements.forEach(each -> copy.add(fromCel(each)));
      return copy;
    } else if (value instanceof Number whole) {
      return new BigInteger(whole.toString());
    } else if (value instanceof String
        || value instanceof Boolean
        || value instanceof Instant
        || value instanceof Duration) {
      return value;
    }
    throw new BadInputException(
        "the result is not a value that JSON can hold: convert it with string()");
  }

  private final class ListView extends AbstractList<Object> {
    private final List<?> list;

    ListView(List<?> list) {
      this.list = list;
    }

    @Override
    public Object get(int index) {
      return toCel(list.get(index));
    }

    @Override
    public int size() {
      return list.size();
    }
  }

  private final class MapView extends AbstractMap<Object, Object> {
    private final Map<?, ?> map;

    MapView(Map<?, ?> map) {
      this.map = map;
    }

    @Override
    public boolean containsKey(Object key) {
      return key instanceof String && map.containsKey(key);
    }

    @Override
    public @Nullable Object get(Object key) {
      return containsKey(key) ? toCel(map.get(key)) : null;
    }

    @Override
    public Set<Entry<Object, Object>> entrySet() {
      return new AbstractSet<>() {
        @Override
        public Iterator<Entry<Object, Object>> iterator() {
          return map.entrySet().stream()
              .map(entry -> Map.<Object, Object>entry(entry.getKey(), toCel(entry.getValue())))
              .iterator();
        }

        @Override
        public int size() {
          return map.size();
        }
      };
    }
  }
}
