package dev.stepworker.internal.expression.limit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.expression.Expressions;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.expression.core.Scope;
import java.util.Map;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(value = 100, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ExpressionLimitsTest {
  private static final Map<String, Object> DATA =
      Map.of(
          "list", LongStream.range(0, 1000).boxed().toList(),
          "many", LongStream.range(0, 50_000).boxed().toList(),
          "line", "a".repeat(1000),
          "text", "a".repeat(2_000_000),
          "nearly", "a".repeat(1_000_000) + "b");
  private static final Scope SCOPE = name -> DATA;

  @ParameterizedTest
  @ValueSource(
      strings = {"data.text.contains(data.nearly)", "data.text.matches('(a{1,500}){1,20}b')"})
  void anExpressionThatTakesTooLongIsStopped(String cel) {
    assertThatThrownBy(() -> Expressions.test(cel, SCOPE))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("limit of 3s");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "data.list.map(a, data.list.map(b, data.line))",
        "data.list.map(a, data.text + string(a))",
        "[data.text].map(a, a + a).map(a, a + a).map(a, a + a).map(a, a + a).map(a, a + a)",
        "data.text.replace('a', data.text)",
        "data.text.replace('', data.text)",
        "data.list.map(a, 'x').join(data.text)"
      })
  void anExpressionThatMakesTooLargeAValueIsStopped(String cel) {
    assertThatThrownBy(() -> Templates.text("${{ " + cel + " }}", SCOPE))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("limit of 16 MiB");
  }

  @ParameterizedTest
  @ValueSource(strings = {"((a{1000}){1000}){1000}", "(((a{100})b){100}c){100}"})
  void aRegularExpressionThatWouldFillTheHeapIsRefused(String regex) {
    assertThatThrownBy(() -> Expressions.test("'a'.matches('" + regex + "')", SCOPE))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("regular expression is over the limit");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "data.many.filter(a, a % 2 == 0).map(a, [a]).size() == 25000",
        "data.list.filter(a, a < 20).all(a, (data.text + 'x').size() > a)",
        "data.text.replace('b', data.text) == data.text",
        "data.text.replace('a', data.text, 1).size() == 3999999",
        "data.nearly.contains(data.nearly) && data.nearly.matches('ab$')",
        "!'a'.matches('(a){100}(b){100}[{(]{100}\\\\){100}')"
      })
  void largeValuesWithinTheLimitsWork(String cel) {
    assertThat(Expressions.test(cel, SCOPE)).isTrue();
  }
}
