package dev.stepworker.internal.expression;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.expression.core.Scope;
import dev.stepworker.internal.value.Json;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TemplatesTest {
  private static final Scope SCOPE =
      Map.<String, Object>of(
              "data",
                  Json.parseObject(
                      """
                      {"price": 1.10, "same": 1.1, "big": 9007199254740993, "huge": 123456789012345678901234567890,
                       "none": null, "sly": "${{ secrets.KEY }}", "list": [1.50, {"a": null}]}\
                      """),
              "secrets", Map.of("KEY", "hunter2"),
              "now", Instant.parse("2027-03-01T09:00:00Z"))
          ::get;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          ${{ data.price }}                         | 1.10
          ${{ [data.price, data['same']] }}         | [1.10,1.1]
          ${{ true ? data.huge : 0 }}               | 123456789012345678901234567890
          ${{ data.big + 0 }}                       | 9007199254740993
          ${{ data.list.filter(x, true) }}          | [1.50,{"a":null}]
          ${{ data.price * 2.0 }}                   | 2.2
          ${{ 5000000.0 * 4.0 }}                    | 20000000.0
          ${{ null }}                               | null
          ${{ {'a': {'b': 1u}}}}                    | {"a":{"b":1}}
          ${{ now + duration('90m') }}              | "2027-03-01T10:30:00Z"
          ${{ duration('90m') }}                    | "1h30m"
          ${{ data.sly }}                           | "${{ secrets.KEY }}"
          <${{ data.sly }}>                         | "<${{ secrets.KEY }}>"
          ${{ '}}' }}${{ "it's }}" }}               | "}}it's }}"
          ${{ '\\'}}' }}${{ r'\\d' + '''a'}}''' }}   | "'}}\\\\da'}}"
          ${{ '${{' }} x }}                         | "${{ x }}"
          a${{data.none}}b${{data.price}}           | "ab1.10"
          $HOME ${x} {{ y }}                        | "$HOME ${x} {{ y }}"
          """)
  void expandsOnceKeepingTypesAndDigits(String template, String json) {
    Templates.check(template, false);
    assertThat(Json.write(Templates.expand(template, SCOPE))).isEqualTo(json);
  }

  @Test
  void expandsValuesThroughoutATreeButNotKeys() {
    Object tree = Json.parse("{\"${{ 1 }}\": [\"${{ 1 + 1 }}\", 3, null]}");
    assertThat(Json.write(Templates.expand(tree, SCOPE))).isEqualTo("{\"${{ 1 }}\":[2,3,null]}");
  }

  @Test
  void textSpellsListsAsJson() {
    assertThat(Templates.text("${{ data.list }}", SCOPE)).isEqualTo("[1.50,{\"a\":null}]");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          a ${{ data.price      | has no end
          ${{ 'open }}          | has no end
          ${{ }}                | empty
          ${{ 1.0 / 0.0 }}      | JSON cannot hold
          ${{ b'x' }}           | convert it with string()
          ${{ secrets.OTHER }}  | add it to secrets.env
          """)
  void aBrokenTemplateSaysWhy(String template, String cause) {
    assertThatThrownBy(() -> Templates.text(template, SCOPE))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void secretsPassTheCheckOnlyWhereAllowed() {
    String template = "Bearer ${{ secrets['KEY'] }}";
    Templates.check(template, true);
    assertThatThrownBy(() -> Templates.check(template, false))
        .hasMessageContaining("use them in env");
    assertThat(Templates.text(template, SCOPE)).isEqualTo("Bearer hunter2");
  }
}
