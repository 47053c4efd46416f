package dev.stepworker.internal.expression;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.expression.core.Scope;
import dev.stepworker.internal.value.Json;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Expressions work on values in the form in which the worker stores them. */
class StoredValuesTest {
  private static final Scope SCOPE =
      Map.of(
              "data",
              Json.parseObject(
                  """
                  {"day": "1d", "back": "-1d2h3m4s5ms", "ages": "73000d", "whole": 42, "half": 0.5,
                   "id": 12345678901234567890, "next": 12345678901234567891, "max": 9223372036854775807,
                   "over": 9223372036854775808, "fine": 0.10000000000000000001, "total": 12345678.5,
                   "huge": 1e400, "huger": 2e400, "tiny": 1e-400, "small": 0.0001,
                   "never": "+10000-01-01T04:59:00Z", "dawn": "0000-12-31T23:06:32Z",
                   "m": {"a b": "x", "d": 1.5, "n": 2}, "l": ["s", 2.5],
                   "local": "2027-03-01T09:00:00", "cut": "a\\ud83d"}
                  """))
          ::get;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "duration(data.day) == duration('24h')",
        "duration('2w') == duration('336h')",
        "duration(data.back) == duration('-93784.005s')",
        "duration(data.ages) > duration('876000h')",
        "duration('1.5us') == duration('1500ns') && duration('+.5h') == duration('30m')",
        "duration('0') == duration('0s') && duration('1µs') == duration('1us')",
        "timestamp(data.never) > timestamp('9999-12-31T23:59:59Z')",
        "timestamp(data.dawn) < timestamp('0001-01-01T00:00:00Z')",
        "timestamp('2027-03-01T10:00:00.5+01:00') == timestamp('2027-03-01T09:00:00.500Z')",
        "data.id != data.next && data.id == data.id && !(data.id in [data.next])",
        "data.id < data.next && data.next > data.id",
        "!(data.id >= data.next) && !(data.next <= data.id)",
        "data.max != data.over && data.max < data.over && data.over > data.max",
        "data.huge < data.huger && data.tiny > 0 && data.tiny != 0",
        "data.fine == 0.1 && data.id == 12345678901234567890.0",
        "!(0.0 / 0.0 < 1.0) && !(0.0 / 0.0 >= 1) && 0.0 / 0.0 != 0.0 / 0.0 && -0.0 >= 0.0",
        "string(data.id) == '12345678901234567890'",
        "string(data.total) == '12345678.5' && string(data.small) == '0.0001'",
        "string(1.0) == '1.0' && string(1.0 / 0.0) == 'Infinity'",
        "data.whole * 1.5 == 63.0 && 1.5 * data.whole == 63.0 && data.whole / 8.0 == 5.25",
        "data.whole + data.half == 42.5 && data.half - data.whole == -41.5",
        "data.whole / 8 == 5 && data.whole * data.whole % 10 == 4",
        "data.m['a b'] + data.m['a b'] == 'xx' && data.l[0] + data.l[0] == 'ss'",
        "data.m['d'] + data.m['d'] == 3.0 && data.m['n'] * data.m['n'] == 4",
        "data.m['a b'] <= data.m['a b'] && data.m['d'] < data.m['n'] && -data.m['d'] < 0",
        "string(data.m['d']) == '1.5' && size(data.m['a b']) == 1 && int(data.m['d']) == 1",
        "data.l.map(x, x + x) == ['ss', 5.0]",
        "data.cut.size() == 2 && data.cut.upperAscii().startsWith('A') && data.cut.matches('^a')"
      })
  void holds(String cel) {
    Expressions.check(cel, false);
    assertThat(Expressions.test(cel, SCOPE)).isTrue();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          duration('soon')               | write it like 30s
          duration('9999999999999999d')  | too long
          timestamp(data.local)          | add Z
          timestamp('2027-03-01')        | 2027-03-01T09:00:00Z
          """)
  void whatCannotBeReadSaysHowToWriteIt(String cel, String advice) {
    assertThatThrownBy(() -> Expressions.evaluate(cel, SCOPE))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(advice);
  }
}
