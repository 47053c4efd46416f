package dev.stepworker.internal.value;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FieldsTest {
  private static final Map<String, FieldType> TYPES =
      Stream.of(
              FieldType.STRING,
              FieldType.INT,
              FieldType.NUMBER,
              FieldType.BOOL,
              FieldType.TIME,
              FieldType.DURATION,
              FieldType.PATH,
              FieldType.JSON)
          .flatMap(type -> Stream.of(type, FieldType.listOf(type), FieldType.mapOf(type)))
          .collect(Collectors.toMap(FieldType::toString, type -> type));

  private static String bind(List<Field> fields, String json, Map<String, String> texts) {
    return Json.write(
        Fields.bind(
            fields, Json.parseObject(json), texts, Path.of("/base"), ZoneId.of("Europe/Berlin")));
  }

  private static List<Field> x(String type) {
    return List.of(Field.of("x", TYPES.get(type)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          string       | 007               | "007"
          int          | 007               | 7
          int          | 9007199254740993  | 9007199254740993
          number       | 1.10              | 1.10
          bool         | No                | false
          time         | 2027-03-01 10:00  | "2027-03-01T09:00:00Z"
          duration     | 90m               | "1h30m"
          path         | a/../b            | "/base/b"
          json         | {"a": 1.0}        | {"a":1.0}
          list<int>    | 1, 2              | [1,2]
          list<string> | ["a,b"]           | ["a,b"]
          list<string> | ``                | []
          map<path>    | {"k": "f"}        | {"k":"/base/f"}
          """)
  void typedTextGetsTheDeclaredType(String type, String text, String json) {
    String bound = bind(x(type), "{}", Map.of("x", text));
    assertThat(bound).isEqualTo("{\"x\":" + json + "}");
    assertThat(bind(x(type), bound, Map.of())).as("bound again").isEqualTo(bound);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          int       | "many"     | 'many' is not a whole number
          int       | 1.5        | '1.5' is not a whole number
          number    | "1,5,"     | '1,5,' is not a number
          bool      | "maybe"    | write true or false
          string    | 5          | in quotes
          duration  | 30         | 1h30m
          path      | ""         | empty
          list<int> | [1, null]  | element 2: null is not of type int
          map<bool> | [true]     | not of type map<bool>
          """)
  void aWrongValueNamesTheFieldAndTheFix(String type, String json, String cause) {
    assertThatThrownBy(() -> bind(x(type), "{\"x\":" + json + "}", Map.of()))
        .isInstanceOf(BadInputException.class)
        .hasMessageStartingWith("'x': ")
        .hasMessageContaining(cause);
  }

  @Test
  void theResultFollowsTheDeclaration() {
    List<Field> fields =
        List.of(
            Field.of("a", FieldType.DURATION).defaultValue(Duration.ofSeconds(90)),
            Field.of("b", FieldType.INT).optional(),
            Field.of("c", FieldType.INT),
            Field.of("d", FieldType.INT),
            Field.of("e", FieldType.JSON));
    assertThat(
            bind(
                fields, "{\"e\": null, \"d\": 4.0, \"c\": \"bad\", \"b\": null}", Map.of("c", "3")))
        .isEqualTo("{\"a\":\"1m30s\",\"c\":3,\"d\":4,\"e\":null}");
  }

  @Test
  void withoutFieldsAnyNamesAreTaken() {
    assertThat(bind(List.of(), "{\"a\": 1, \"b\": 2}", Map.of("b", "07")))
        .isEqualTo("{\"a\":1,\"b\":\"07\"}");
  }

  @Test
  void undeclaredAndMissingNamesAreRefused() {
    List<Field> fields = List.of(Field.of("name", FieldType.STRING));
    assertThatThrownBy(() -> bind(fields, "{}", Map.of("nmae", "x")))
        .hasMessageContaining("did you mean 'name'");
    assertThatThrownBy(() -> bind(fields, "{}", Map.of()))
        .hasMessageContaining("'name' is required");
  }

  @Test
  void optionsLimitValuesAndElementsWhateverTheirSpelling() {
    List<Field> fields = List.of(x("list<duration>").get(0).options(List.of("60s", "1h")));
    assertThat(bind(fields, "{}", Map.of("x", "1m,60m"))).isEqualTo("{\"x\":[\"1m\",\"1h\"]}");
    assertThatThrownBy(() -> bind(fields, "{}", Map.of("x", "1m,45s")))
        .hasMessageContaining("'45s' is not an option");
  }
}
