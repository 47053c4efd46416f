package dev.stepworker.internal.value;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.BadInputException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JsonTest {
  record Order(long id, Path file, Duration wait5, Instant at) {}

  @ParameterizedTest
  @ValueSource(
      strings = {
        "9007199254740993",
        "1.10",
        "0.0000001",
        "123456789012345678901234567890",
        "1E+400",
        "{\"b\":[null,true],\"a\":\"é\"}"
      })
  void valuesComeBackAsTheyWentIn(String json) {
    assertThat(Json.write(Json.parse(json))).isEqualTo(json);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "{", "{\"a\":1,\"a\":2}", "1 2", "NaN", "[1,]", "1e99999999999"})
  void brokenJsonIsBadInputOnOneLine(String json) {
    assertThatThrownBy(() -> Json.parse(json))
        .isInstanceOf(BadInputException.class)
        .hasMessageStartingWith("not valid JSON")
        .hasMessageNotContaining("\n");
  }

  @Test
  void limitsAreNamed() {
    assertThat(Json.parse("[".repeat(100) + "]".repeat(100))).isInstanceOf(List.class);
    assertThatThrownBy(() -> Json.parse("[".repeat(101) + "]".repeat(101)))
        .hasMessageContaining("100 levels");
    assertThatThrownBy(() -> Json.writeData(Map.of("a", "é".repeat(2 << 20))))
        .hasMessageContaining("4 MiB");
  }

  @Test
  void whatCanBeStoredCanBeReadAgain() {
    Object data = Json.plain(Map.of("k".repeat(100_000), new BigDecimal("9".repeat(1000) + "e5")));
    assertThat(Json.parse(Json.write(data))).isEqualTo(data);
    assertThatThrownBy(() -> Json.plain(BigInteger.TEN.pow(2000)))
        .hasMessageContaining("1000 digits");
    assertThatThrownBy(() -> Json.plain(new BigDecimal("0." + "1".repeat(2000))))
        .hasMessageContaining("1000 digits");
  }

  @Test
  void aRecordGoesToPlainValuesAndBack() {
    Order order = new Order(7, Path.of("/a b"), Duration.ofMinutes(90), Instant.EPOCH);
    Object plain = Json.plain(order);
    assertThat(Json.write(plain))
        .isEqualTo(
            "{\"id\":7,\"file\":\"/a b\",\"wait5\":\"1h30m\",\"at\":\"1970-01-01T00:00:00Z\"}");
    assertThat(JsonBinding.convert(plain, Order.class)).isEqualTo(order);
  }

  @Test
  void whatJsonCannotHoldIsRefused() {
    assertThatThrownBy(() -> Json.plain(Double.NaN)).isInstanceOf(BadInputException.class);
    assertThatThrownBy(() -> Json.plain(new Object())).hasMessageContaining("use a record");
  }
}
