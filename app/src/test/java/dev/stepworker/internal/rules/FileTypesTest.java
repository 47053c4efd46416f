package dev.stepworker.internal.rules;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.expression.Expressions;
import dev.stepworker.internal.expression.core.Scope;
import dev.stepworker.internal.value.Fields;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.sql.SQLException;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class FileTypesTest extends Shop {
  @Test
  void propertiesChainThroughCyclesAndTakeTheirTypes() {
    Scope order = event("order", 42L);
    assertThat(problems()).isEmpty();
    assertThat(value("event.it.customer.email", order)).isEqualTo("ada@example.org");
    assertThat(value("event.it.customer.vip", order)).isEqualTo(true);
    assertThat(value("event.it.total", order)).isEqualTo(new BigDecimal("120.5"));
    assertThat(value("event.it.meta.gift && event.it.rank == 2", order)).isEqualTo(true);
    assertThat(value("event.it.customer.orders[0].placed", order))
        .isEqualTo("2027-01-01T09:00:00Z");
    assertThat(value("event.it.customer.orders.filter(o, o.total * 2.0 > 100)", order))
        .isEqualTo(List.of(42L));
    assertThat(
            value(
                "event.it.customer.note == null && !has(event.it.customer.note) &&"
                    + " has(event.it.id)",
                order))
        .isEqualTo(true);
  }

  @Test
  void objectsLeaveAndCompareAsReferencesWithoutLoading() {
    Scope gone = event("map<list<order>>", Map.of("a", List.of(98L, 99L)));
    assertThat(value("event", gone)).isEqualTo(Map.of("it", Map.of("a", List.of(98L, 99L))));
    assertThat(value("{'x': event.it.a[1]}", gone)).isEqualTo(Map.of("x", 99L));
    assertThat(value("'no. ' + string(event.it.a[0])", gone)).isEqualTo("no. 98");
    for (String cel :
        List.of(
            "event.it.a[0] == 98",
            "'98' == event.it.a[0]",
            "event.it.a[0] != event.it.a[1]",
            "99 in event.it.a",
            "event.it.a[0] in [98]",
            "event.it.a == [98, 99]",
            "event.it.a[0] != null")) {
      assertThat(Expressions.test(cel, gone)).as(cel).isTrue();
    }
  }

  @Test
  void aReferenceThatFindsNothingIsNamedAndNeverBecomesSql() {
    assertThatThrownBy(() -> value("event.it.total > 1", event("order", 7L)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("there is no order '7'");
    assertThatThrownBy(() -> value("event.it.total", event("order", "0 or 1=1")))
        .hasMessageContaining("there is no order '0 or 1=1'");
  }

  @Test
  void aValueThatDoesNotFitNamesItsProperty() throws SQLException {
    sql("update customers set email = null, vip = 7");
    assertThatThrownBy(() -> value("event.it.email", event("customer", 1L)))
        .hasMessageContainingAll("'email' of customer '1'", "required: false");
    assertThatThrownBy(() -> value("event.it.vip", event("customer", 1L)))
        .hasMessageContainingAll("'vip' of customer '1'", "not a bool");
  }

  @Test
  void aCommandRunsOncePerViewAndGetsTheReferenceAsText() throws IOException {
    write(
        "types/user.yaml",
        """
        load:
          command: |
            echo "$REF" >> calls
            echo '{"name": "Ada", "age": "36"}'
        properties:
          name: string
          age: int
          costly: {type: int, load: {command: echo costly >> calls; echo 5}}
        """);
    Scope user = event("user", "$(touch x)");
    assertThat(value("event.it.name + string(event.it.age + 1)", user)).isEqualTo("Ada37");
    assertThat(value("event.it.name", user)).isEqualTo("Ada");
    assertThat(Files.readAllLines(dir.resolve("calls"))).containsExactly("$(touch x)");
    assertThat(value("event.it.costly + event.it.costly", user)).isEqualTo(10L);
    assertThat(Files.readAllLines(dir.resolve("calls"))).hasSize(2);
  }

  @Test
  void aCommandsFailuresAreToldApart() {
    write(
        "types/user.yaml",
        """
        load:
          command: |
            case $REF in
              down) echo "no route" >&2; exit 3;;
              loud) head -c 5000000 /dev/zero; sleep 600;;
              odd) echo '[1]';;
            esac
        properties: {name: string}
        """);
    assertThatThrownBy(() -> value("event.it.name == ''", event("user", "down")))
        .isExactlyInstanceOf(WorkerException.class)
        .hasMessageContainingAll("user 'down'", "exit code 3: no route");
    assertThatThrownBy(() -> value("event.it.name", event("user", "loud")))
        .hasMessageContaining("4 MiB");
    assertThatThrownBy(() -> value("event.it.name", event("user", "odd")))
        .hasMessageContaining("expected a JSON object");
    assertThatThrownBy(() -> value("event.it.name", event("user", "none")))
        .hasMessageContaining("there is no user 'none'");
  }

  @Test
  void mistakesInFilesHaveTheirPlaces() {
    write(
        "types/a.yaml",
        "load: {database: shp, sql: 'select 1'}\n"
            + "properties:\n"
            + "  buyer: list<custmer>\n"
            + "  b: {form: c}\n");
    write("types/b.yaml", "label: B\n");
    write("types/int.yaml", "load: {command: 'true'}\n");
    assertThat(String.join("\n", problems()))
        .containsSubsequence(
            "types/a.yaml:1:",
            "did you mean 'shop'",
            "does not use :ref",
            "types/a.yaml:3:",
            "unknown type 'custmer' (did you mean 'customer'?)",
            "types/a.yaml:4:",
            "did you mean 'from'",
            "types/b.yaml:1:",
            "no 'load'",
            "types/int.yaml",
            "built-in type");
  }

  @Test
  void aReferenceIsAWholeNumberOrText() {
    Field field = Field.of("order", FieldType.reference("order"));
    assertThat(
            Stream.of("42", "007", "+1", "99999999999999999999")
                .map(text -> Fields.fit(field, text, true, dir, ZoneOffset.UTC)))
        .containsExactly(42L, "007", "+1", "99999999999999999999");
    for (Object bad :
        List.of("", "a\nb", "x".repeat(1001), true, new BigDecimal("1.5"), Map.of("id", 1L))) {
      assertThatThrownBy(() -> Fields.fit(field, bad, false, dir, ZoneOffset.UTC))
          .hasMessageContaining("is not a reference of type order");
    }
  }
}
