package dev.stepworker.internal.value;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.stepworker.api.BadInputException;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds one value in JSON text without building the rest, which can take 30 times the memory. */
public final class JsonLookup {
  /** The result for a path that leads nowhere. */
  public static final Object MISSING = new Object();

  private static final JsonFactory FACTORY = new JsonFactory();

  private JsonLookup() {}

  /** The plain value under these keys. A list or an object is given without its content. */
  public static @Nullable Object find(String json, List<String> keys) {
    try (JsonParser parser = FACTORY.createParser(json)) {
      parser.nextToken();
      for (String key : keys) {
        if (!enter(parser, key)) {
          return MISSING;
        }
      }
      return switch (parser.currentToken()) {
        case START_OBJECT -> Map.of();
        case START_ARRAY -> List.of();
        case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> parser.getDecimalValue();
        case VALUE_TRUE, VALUE_FALSE -> parser.getBooleanValue();
        case VALUE_NULL -> null;
        default -> parser.getText();
      };
    } catch (IOException | NumberFormatException e) {
      throw new BadInputException("not valid JSON: " + Texts.cause(e), e);
    }
  }

  /** Moves to the key's value, and gives false if there is none. */
  private static boolean enter(JsonParser parser, String key) throws IOException {
    if (parser.currentToken() != JsonToken.START_OBJECT) {
      return false;
    }
    while (parser.nextToken() == JsonToken.FIELD_NAME) {
      boolean found = parser.currentName().equals(key);
      parser.nextToken();
      if (found) {
        return true;
      }
      parser.skipChildren();
    }
    return false;
  }
}
