package dev.stepworker.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.stepworker.internal.rules.MapData;
import dev.stepworker.internal.value.Json;
import dev.stepworker.support.EngineTestBase;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StrictBindingTest extends EngineTestBase {
  record Line(int count) {}

  record Order(
      long id,
      String email,
      Optional<Duration> delay,
      @Nullable String note,
      Optional<List<Line>> lines,
      @Nullable Map<String, Line> extras,
      long @Nullable [] codes) {}

  record Renamed(@JsonProperty("first-name") String firstName) {}

  record Person(String name, long year) {}

  static final class Bean {
    public long id;
  }

  private static Data data(String json) {
    return new MapData(
        Json.parseObject(json.replace('\'', '"')), (name, value, type) -> Optional.empty());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {'email': 'a'}                                         | 'id'
          {'id': null, 'email': 'a'}                             | 'id'
          {'id': ' ', 'email': 'a'}                              | 'id'
          {'id': 'null', 'email': 'a'}                           | 'id'
          {'ID': 1, 'email': 'a'}                                | did you mean 'ID'
          {'id': 1}                                              | 'email'
          {'id': 1, 'email': 'a', 'lines': [{'count': 1}, {}]}   | 'lines[1].count'
          {'id': 1, 'email': 'a', 'extras': {'gift': {}}}        | 'extras.gift.count'
          {'id': 1, 'email': 'a', 'codes': [1, null]}            | 'codes[1]'
          {'id': 1, 'email': 'a', 'lines': [{'count': 'many'}]}  | 'lines[0].count'
          """)
  void theStrictFormNamesWhatIsMissingOrWrong(String json, String name) {
    assertThatThrownBy(() -> data(json).asStrict(Order.class))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("Order", name);
  }

  @Test
  void optionalAndNullableComponentsMayBeMissingAndGoBackIntoTheData() {
    Data data = data("{'id': '7', 'email': '', 'delay': '1d', 'other': 1}");
    Order order = data.asStrict(Order.class);
    assertThat(order)
        .isEqualTo(
            new Order(7, "", Optional.of(Duration.ofDays(1)), null, Optional.empty(), null, null));
    data.setAll(order);
    assertThat(data.toMap()).containsEntry("delay", "1d").containsEntry("lines", null);
    assertThat(data.asStrict(Order.class)).isEqualTo(order);
  }

  @Test
  void aRenamedComponentIsFoundUnderItsName() {
    assertThat(data("{'first-name': 'Ann'}").asStrict(Renamed.class)).isEqualTo(new Renamed("Ann"));
  }

  @Test
  void aClassThatCannotBeCheckedIsRefused() {
    assertThatThrownBy(() -> data("{}").asStrict(Bean.class)).hasMessageContaining("not a record");
  }

  @Test
  void theLenientFormStillGivesZeroAndNull() {
    assertThat(data("{}").as(Person.class)).isEqualTo(new Person(null, 0));
  }

  @Test
  void anEmptyCellFailsItsItem() {
    write("a.csv", "name,year\nAnn,1990\nBo,\n");
    define(
        "w",
        Step.forEach(
            "each",
            Source.csv("a.csv"),
            (job, item) -> trace.add(item.asStrict(Person.class).toString())));
    long id = enqueue("w");
    tick();
    assertThat(trace).containsExactly("Person[name=Ann, year=1990]");
    assertThat(job(id).error()).contains("'year'");
  }
}
