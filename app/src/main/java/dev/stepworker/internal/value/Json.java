package dev.stepworker.internal.value;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import dev.stepworker.api.BadInputException;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * JSON to and from <em>plain values</em>: null, String, Boolean, Long, BigInteger, BigDecimal, and
 * unmodifiable lists and maps of them. Streaming only, since an ObjectMapper is slow to start.
 */
public final class Json {
  public static final int MAX_DEPTH = 100;
  public static final int MAX_DATA_BYTES = 4 << 20;

  private static final int MAX_DIGITS = 1000;

  /**
   * Its limits allow all that {@link #plain} accepts, since stored data could otherwise become
   * unreadable.
   */
  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNameLength(MAX_DATA_BYTES)
                  .maxNumberLength(2 * MAX_DIGITS)
                  .build())
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .build();

  private Json() {}

  public static @Nullable Object parse(String text) {
    return parse(text, 1);
  }

  /** A stored object that wraps values in a few levels of its own, which do not count. */
  public static Map<String, @Nullable Object> parseWrapped(String text) {
    return object(parse(text, -3));
  }

  private static @Nullable Object parse(String text, int depth) {
    try (JsonParser parser = FACTORY.createParser(text)) {
      if (parser.nextToken() == null) {
        throw new BadInputException("not valid JSON: it is empty");
      }
      Object value = read(parser, depth);
      if (parser.nextToken() != null) {
        throw new BadInputException("not valid JSON: more follows the first value");
      }
      return value;
    } catch (JsonProcessingException e) {
      String cause =
          e.getOriginalMessage()
              .replaceFirst(
                  "(?s)( \\((start marker|for \\w+ starting) at|: enable `|, from `).*", "");
      throw new BadInputException("not valid JSON: " + Texts.line(cause, 200), e);
    } catch (NumberFormatException e) {
      throw new BadInputException("not valid JSON: a number is out of range", e);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static Map<String, @Nullable Object> parseObject(String text) {
    return text.equals("{}") ? Map.of() : object(parse(text));
  }

  /** The plain value as a map, which it must be. */
  @SuppressWarnings("unchecked") // The maps among plain values have text keys.
  public static Map<String, @Nullable Object> object(@Nullable Object plain) {
    if (plain instanceof Map<?, ?> map) {
      return (Map<String, @Nullable Object>) map;
    }
    throw new BadInputException(
        "expected a JSON object such as {\"name\": \"value\"}, not " + Texts.quote(write(plain)));
  }

  public static String write(@Nullable Object plain) {
    return write(plain, false);
  }

  private static String write(@Nullable Object plain, boolean pretty) {
    StringWriter text = new StringWriter();
    try (JsonGenerator out = FACTORY.createGenerator(text)) {
      emit(pretty ? out.useDefaultPrettyPrinter() : out, plain);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    // An unpaired surrogate has no UTF-8 form, so a database would store a '?' in its place.
    return Texts.replaceHalves(text.toString(), half -> "\\u" + Integer.toHexString(half));
  }

  public static String pretty(@Nullable Object plain) {
    return write(plain, true);
  }

  /** A job's data as JSON, if it is within the limit. */
  public static String writeData(Map<String, @Nullable Object> data) {
    String text = data.isEmpty() ? "{}" : write(data);
    if (exceeds(text, MAX_DATA_BYTES)) {
      throw new BadInputException(
          "the job's data is over the limit of 4 MiB: keep large values in a file, and its path in"
              + " the data");
    }
    return text;
  }

  /** Whether the text takes more than that many bytes as UTF-8. */
  public static boolean exceeds(String text, int bytes) {
    return text.length() > bytes
        || (text.length() > bytes / 3 && text.getBytes(UTF_8).length > bytes);
  }

  /** A value as a script or a person sees it: text as it is, null as nothing, the rest as JSON. */
  public static String text(@Nullable Object plain) {
    return plain == null ? "" : plain instanceof String text ? text : write(plain);
  }

  /** A deep copy of any Java value as a plain value. */
  public static @Nullable Object plain(@Nullable Object value) {
    return copy(value, 1);
  }

  private static @Nullable Object copy(@Nullable Object value, int depth) {
    if (value == null
        || value instanceof String
        || value instanceof Boolean
        || value instanceof Long) {
      return value;
    } else if (value instanceof Number number) {
      return number(number);
    } else if (value instanceof Duration duration) {
      return Durations.format(duration);
    } else if (value instanceof Path || value instanceof Instant || value instanceof CharSequence) {
      return value.toString();
    } else if (value instanceof Map<?, ?> map) {
      checkDepth(depth);
      Map<String, @Nullable Object> copy = new LinkedHashMap<>();
      map.forEach((key, each) -> put(copy, String.valueOf(key), copy(each, depth + 1)));
      return Collections.unmodifiableMap(copy);
    } else if (value instanceof Collection<?> elements) {
      checkDepth(depth);
      List<@Nullable Object> copy = new ArrayList<>();
      elements.forEach(each -> copy.add(copy(each, depth + 1)));
      return Collections.unmodifiableList(copy);
    }
    return copy(parse(JsonBinding.toJson(value)), depth);
  }

  /**
   * Adds an entry, replacing unpaired surrogates in its name. The parser can read those back in a
   * value, but not in a name.
   */
  private static void put(Map<String, @Nullable Object> map, String name, @Nullable Object value) {
    int before = map.size();
    map.put(Texts.wellFormed(name), value);
    if (map.size() == before) {
      throw new BadInputException(
          "an object would have the name " + Texts.quote(name) + " twice: rename one");
    }
  }

  private static Object number(Number number) {
    if (number instanceof BigDecimal decimal) {
      checkDigits(decimal);
      return decimal;
    }
    if (number instanceof BigInteger big) {
      checkDigits(new BigDecimal(big));
      return big.bitLength() < Long.SIZE ? (Object) big.longValue() : big;
    }
    if (number instanceof Integer || number instanceof Short || number instanceof Byte) {
      return number.longValue();
    }
    if (!Double.isFinite(number.doubleValue())) {
      throw new BadInputException(number + " is not a number that JSON can hold");
    }
    return new BigDecimal(number.toString());
  }

  private static @Nullable Object read(JsonParser parser, int depth) throws IOException {
    switch (parser.currentToken()) {
      case START_OBJECT -> {
        checkDepth(depth);
        Map<String, @Nullable Object> map = new LinkedHashMap<>();
        while (parser.nextToken() != JsonToken.END_OBJECT) {
          String name = parser.currentName();
          parser.nextToken();
          put(map, name, read(parser, depth + 1));
        }
        return Collections.unmodifiableMap(map);
      }
      case START_ARRAY -> {
        checkDepth(depth);
        List<@Nullable Object> list = new ArrayList<>();
        while (parser.nextToken() != JsonToken.END_ARRAY) {
          list.add(read(parser, depth + 1));
        }
        return Collections.unmodifiableList(list);
      }
      case VALUE_NUMBER_INT -> {
        return parser.getNumberType() == JsonParser.NumberType.BIG_INTEGER
            ? number(parser.getBigIntegerValue())
            : (Object) parser.getLongValue();
      }
      case VALUE_NUMBER_FLOAT -> {
        return number(parser.getDecimalValue());
      }
      case VALUE_TRUE, VALUE_FALSE -> {
        return parser.getBooleanValue();
      }
      case VALUE_NULL -> {
        return null;
      }
      default -> {
        return parser.getText();
      }
    }
  }

  private static void emit(JsonGenerator out, @Nullable Object value) throws IOException {
    if (value instanceof Map<?, ?> map) {
      out.writeStartObject();
      for (Map.Entry<?, ?> entry : map.entrySet()) {
        out.writeFieldName(Texts.wellFormed(String.valueOf(entry.getKey())));
        emit(out, entry.getValue());
      }
      out.writeEndObject();
    } else if (value instanceof Collection<?> elements) {
      out.writeStartArray();
      for (Object element : elements) {
        emit(out, element);
      }
      out.writeEndArray();
    } else if (value instanceof BigDecimal decimal) {
      // toString would turn 0.0000001 into 1E-7; a huge exponent must not be spelled out.
      out.writeNumber(
          decimal.scale() >= 0 && decimal.scale() < 500
              ? decimal.toPlainString()
              : decimal.toString());
    } else {
      out.writeObject(value);
    }
  }

  private static void checkDigits(BigDecimal number) {
    if (number.precision() > MAX_DIGITS) {
      throw new BadInputException(
          "a number is over the limit of " + MAX_DIGITS + " digits: store it as text");
    }
    // It would be written with an exponent that cannot be read back.
    if ((long) number.precision() - number.scale() - 1 > Integer.MAX_VALUE) {
      throw new BadInputException("a number is out of range: store it as text");
    }
  }

  private static void checkDepth(int depth) {
    if (depth > MAX_DEPTH) {
      throw new BadInputException(
          "the value is nested deeper than the limit of " + MAX_DEPTH + " levels: flatten it");
    }
  }
}
