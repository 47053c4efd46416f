package dev.stepworker.internal.rules;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.When;
import dev.stepworker.internal.expression.core.Scope;
import dev.stepworker.internal.value.Json;
import dev.stepworker.model.ConditionValue;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConditionsTest extends Shop {
  private final List<ConditionValue> trace = new ArrayList<>();

  private boolean test(When when, Scope scope) throws Exception {
    ReferenceResolver resolver = resolver();
    return Conditions.test(when, scope, resolver.definitions(), resolver, trace);
  }

  private boolean compare(Object value, String operator, Object operand) throws Exception {
    return test(
        When.uses(
            "compare", Map.of("value", "${{ event.v }}", "operator", operator, "operand", operand)),
        name -> value == null ? Map.of() : Map.of("v", value));
  }

  @Test
  void partsAreTestedOnlyAsFarAsNeededAndAllAreListed() throws Exception {
    When throwing = When.expression("event.missing");
    When when =
        When.all(
            When.any(When.expression("true"), When.not(throwing)),
            When.not(When.expression("true")),
            throwing);
    assertThat(test(when, event("order", 42L))).isFalse();
    assertThat(trace)
        .map(line -> line.depth() + " " + line.text() + " " + line.value())
        .containsExactly(
            "0 all false",
            "1 any true",
            "2 true true",
            "2 not null",
            "3 event.missing null",
            "1 not false",
            "2 true true",
            "1 event.missing null");
    assertThat(Conditions.mayBlock(When.all(when, When.uses("compare", Map.of())))).isFalse();
    assertThat(Conditions.mayBlock(When.not(When.any(When.uses("mine", Map.of()))))).isTrue();
  }

  @Test
  void aPartThatThrowsIsMarked() {
    assertThatThrownBy(
            () ->
                test(
                    When.all(When.expression("event.it.total > 1"), When.expression("true")),
                    event("order", 7L)))
        .hasMessageContaining("order '7'");
    assertThat(trace).map(line -> line.error() != null).containsExactly(false, true, false);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          100.50 | == | "100.5" | true
          9007199254740993 | > | 9007199254740992.5 | true
          9 | < | "10" | true
          "9" | < | 10 | false
          "007" | == | 7 | false
          5 | != | "five" | true
          true | == | "yes" | true
          "2027-03-01T08:00:00Z" | == | "2027-03-01 09:00" | true
          "2027-03-01T08:00:00.500Z" | > | "2027-03-01T08:00:00Z" | true
          "1h30m" | >= | "45m" | true
          "abc" | contains | "b" | true
          [10, 2] | contains | "1" | false
          {"a": 1} | contains | "a" | true
          1234 | starts-with | 12 | true
          "abc" | ends-with | "b" | false
          2 | in | "1, 2" | true
          "DE" | in | ["D", "E"] | false
          "ab12" | matches | "[0-9]{2}$" | true
          [] | empty | 0 | true
          0 | not-empty | 0 | true
          null | empty | 0 | true
          null | <= | 0 | false
          """)
  void compareReadsTheOperandAsTheValuesType(
      String value, String operator, String operand, boolean holds) throws Exception {
    assertThat(compare(Json.parse(value), operator, Json.parse(operand))).isEqualTo(holds);
  }

  @Test
  void aRegularExpressionIsBounded() throws Exception {
    assertThat(compare("a".repeat(50_000) + "!", "matches", "^(a+)+$")).isFalse();
    assertThatThrownBy(() -> compare("a", "matches", "((a{999}){999}){999}"))
        .hasMessageContaining("limit");
    assertThatThrownBy(() -> compare("a", "matches", "("))
        .hasMessageContaining("not a regular expression");
  }
}
