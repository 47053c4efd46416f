package dev.stepworker.internal.rules;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Durations;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Spellings;
import dev.stepworker.internal.value.Times;
import java.math.BigDecimal;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Compares a plain value with an operand that is read as the value's type. */
record ValueComparator(ZoneId zone) {
  private static final Pattern TIME =
      Pattern.compile("\\d{4}-\\d\\d-\\d\\d([T ]\\d\\d:\\d\\d.{0,60})?");
  private static final Pattern DURATION = Pattern.compile("(\\d{1,9}(ms|[dhms])){1,5}");

  boolean equal(@Nullable Object value, @Nullable Object operand) {
    if (value == null || operand == null) {
      return value == null && operand == null;
    } else if (value instanceof List<?> a) {
      return operand instanceof List<?> b
          && a.size() == b.size()
          && IntStream.range(0, a.size()).allMatch(i -> equal(a.get(i), b.get(i)));
    } else if (value instanceof Map<?, ?> a) {
      return operand instanceof Map<?, ?> b
          && a.keySet().equals(b.keySet())
          && a.keySet().stream().allMatch(key -> equal(a.get(key), b.get(key)));
    }
    try {
      return value.equals(operand) || compare(value, operand) == 0;
    } catch (BadInputException e) {
      // An operand that cannot be read as the value's type is not equal to the value.
      return false;
    }
  }

  int compare(Object value, Object operand) {
    String other = Json.text(operand);
    if (value instanceof Number) {
      return new BigDecimal(value.toString())
          .compareTo(new BigDecimal(Spellings.number(other).toString()));
    } else if (value instanceof Boolean flag) {
      return Boolean.compare(flag, Spellings.bool(other));
    }
    if (!(value instanceof String text)
        || operand instanceof List<?>
        || operand instanceof Map<?, ?>) {
      throw new BadInputException(
          "lists and objects have no order: compare numbers, times or text");
    }
    if (TIME.matcher(text).matches() && TIME.matcher(other).matches()) {
      return Times.parse(text, zone).compareTo(Times.parse(other, zone));
    } else if (DURATION.matcher(text).matches() && DURATION.matcher(other).matches()) {
      return Durations.parse(text).compareTo(Durations.parse(other));
    }
    return text.compareTo(other);
  }
}
