package dev.stepworker.internal.expression;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.expression.core.Scope;
import dev.stepworker.internal.value.Json;
import java.time.Instant;
import java.util.AbstractMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ExpressionsTest {
  private static final Scope SCOPE =
      Map.<String, Object>of(
              "data",
                  Json.parseObject(
                      """
                      {"n": 3, "price": 1.10, "name": "Zoë", "none": null, "on": true, "ids": [1, 2.5, null],
                       "user": {"tags": ["a"]}, "big": 9007199254740993}\
                      """),
              "now", Instant.parse("2027-03-01T09:00:00Z"))
          ::get;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "data.on",
        "data.n > 2.5",
        "data.price < 2",
        "data.n == 3.0",
        "data.price == 1.1",
        "data.none == null",
        "has(data.none) && !has(data.other)",
        "'n' in data",
        "2.5 in data.ids",
        "data.ids[2] == null",
        "data.user == {'tags': ['a']}",
        "data.user.tags.all(t, t.size() == 1)",
        "data.name.upperAscii().startsWith('ZO')",
        "data.big != 9007199254740992",
        "now - duration('1h') < timestamp('2027-03-01T08:30:00Z')",
        "data.on || event.x",
        "data.exists(key, key == 'big')",
        "data.name.matches('o')"
      })
  void aTrueConditionHolds(String cel) {
    Expressions.check(cel, false);
    assertThat(Expressions.test(cel, SCOPE)).isTrue();
    assertThat(Expressions.test("!(" + cel + ")", SCOPE)).isFalse();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          data.nmae           | data has no 'nmae' (did you mean 'name'?)
          data.other > 1      | key 'other' is missing
          data.n.x            | data.n is not an object
          event.x             | 'event' is not available here
          event.x > 1         | 'event' is not available here
          data.n              | not true or false
          data.n / 0 == 1     | by zero
          data.price * 2 > 1  | convert them with int(), double() or string()
          data.ids[7] == 1    | out of bounds
          """)
  void aConditionThatCannotBeTestedSaysWhy(String cel, String cause) {
    assertThatThrownBy(() -> Expressions.test(cel, SCOPE))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(cel)
        .hasMessageContaining(cause)
        .hasMessageNotContaining("\n");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          dta.n > 1           | unknown variable 'dta' (did you mean 'data'?)
          count               | use one of data, job
          shout(data.name)    | unknown function 'shout'
          data.n >            | at character 9
          1 + 1               | not true or false
          ${{ data.on }}      | leave out ${{
          secrets.A           | secrets are not available
          has(secrets.A)      | secrets are not available
          ` `                 | empty
          """)
  void aWrongConditionIsRefusedBeforeItRuns(String cel, String cause) {
    assertThatThrownBy(() -> Expressions.check(cel, false))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(cause)
        .hasMessageNotContaining("\n");
  }

  @Test
  void deepNestingIsRefused() {
    assertThatThrownBy(
            () -> Expressions.check("(".repeat(20_000) + "true" + ")".repeat(20_000), false))
        .isInstanceOf(BadInputException.class);
  }

  @Test
  void unusedDataIsNeverRead() {
    Map<String, Object> untouchable =
        new AbstractMap<>() {
          @Override
          public Set<Entry<String, Object>> entrySet() {
            throw new AssertionError("unused data was read");
          }
        };
    Map<String, Object> data = Map.of("unused", untouchable, "list", List.of(untouchable, 2L));
    assertThat(Expressions.test("data.list[1] == 2 && has(data.unused)", name -> data)).isTrue();
  }

  @Test
  void threadsShareAnExpressionButNotItsValues() {
    assertThat(
            LongStream.range(0, 2000)
                .parallel()
                .filter(n -> Expressions.test("data.n % 4 == 0", name -> Map.of("n", n)))
                .count())
        .isEqualTo(500);
  }
}
