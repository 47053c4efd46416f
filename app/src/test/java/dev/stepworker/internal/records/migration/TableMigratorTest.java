package dev.stepworker.internal.records.migration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.Worker;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.FileFormat;
import dev.stepworker.api.RecordFilter;
import dev.stepworker.api.Records;
import dev.stepworker.internal.records.RecordTestBase;
import dev.stepworker.internal.value.Json;
import dev.stepworker.model.JobFilter;
import java.math.BigDecimal;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TableMigratorTest extends RecordTestBase {
  private static final List<String> TYPES =
      List.of(
          "string",
          "int",
          "number",
          "bool",
          "time",
          "duration",
          "json",
          "list<string>",
          "list<int>");
  private static final List<String> EXTRAS =
      List.of(
          "", "", ", unique: true", ", index: true", ", length: 3", ", decimals: 1", ", min: 1");
  private static final List<String> TEXTS =
      List.of(
          "1",
          "2",
          "007",
          "1.10",
          "-3",
          "true",
          "no",
          "5m",
          "2027-03-01T09:00:00Z",
          "a,b",
          "[1,2]",
          "9007199254740993");

  @Test
  void aRemovedFieldKeepsItsValuesForItsReturn() {
    type("t", "a: int, b: {type: string, unique: true}");
    save("t", "a=1", "b=kept");
    type("t", "a: int, c: {type: int, default: 3}");
    save("t", "a=2");
    assertThat(records("t").load(1).orElseThrow())
        .containsOnlyKeys("id", "a", "c")
        .containsEntry("c", 3L);
    type("t", "a: int, b: string");
    refused(() -> records("t"), "'b' is required", "1 record (id 2)");
    type("t", "a: int, b: {type: string, default: none}");
    assertThat(values("t", "b")).containsExactly("kept", "none");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "int|42|number|42",
        "number|3.0|int|3",
        "number|1.10|string|\"1.10\"",
        "string|42|int|42",
        "string|x|json|\"x\"",
        "string|x|list<string>|[\"x\"]",
        "list<int>|1,2|list<string>|[\"1\",\"2\"]",
        "bool|yes|string|\"true\"",
        "string|5m|duration|\"5m\"",
        "int|1|t|1",
        "number|1.500|{type: number, decimals: 1}|1.500"
      })
  void aTypeChangesIfEveryValueStays(String from, String text, String to, String json) {
    type("t", "a: " + from);
    save("t", "a=" + text);
    type("t", "a: " + to);
    assertThat(Json.write(records("t").load(1).orElseThrow().get("a"))).isEqualTo(json);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "string|1|007|a: int|'007' would not stay",
        "number|1|1.5|a: int|whole number",
        "string|ab|abcd|a: {length: 3}|at most 3",
        "number|1.5|1.25|a: {type: number, decimals: 1}|decimals",
        "int|5|1|a: {type: int, min: 2}|at least 2",
        "number|1.1|1.10|a: {type: number, unique: true}|of record 1 comes again",
        "int|1|9|a: t|no t 9",
        "int|1|2|a: int, b: {type: int, unique: true, default: 1}|unique"
      })
  void aChangeThatWouldLoseDataIsRefusedWithTheRecordsInItsWay(
      String from, String first, String second, String to, String why) {
    type("t", "a: " + from);
    save("t", "a=" + first);
    save("t", "a=" + second);
    type("t", "z: {type: int, default: 1}, " + to);
    refused(() -> records("t"), why, "1 record (id 2)");
    assertThat(worker().check())
        .singleElement()
        .asString()
        .startsWith("records/t.yaml:1:1")
        .contains(why);
    type("t", "a: " + from);
    assertThat(values("t", "a")).containsExactly(first, second);
  }

  @Test
  void aValueOutlivesItsOption() {
    type("t", "a: {options: [x, y]}, b: int");
    save("t", "a=x", "b=1");
    type("t", "a: {options: [y]}, b: int");
    save("t", "id=1", "a=x", "b=2");
    refused(() -> save("t", "a=x", "b=1"), "not an option");
  }

  @Test
  void aTickMakesTheTableAndCheckDoesNot() throws SQLException {
    type("t", "a: int");
    assertThat(worker().check()).isEmpty();
    assertThat(column("select record_type from layouts")).isEmpty();
    tick();
    sql("insert into record_t (a) values (4)");
    assertThat(values("t", "a")).containsExactly("4");
    sql("drop table record_t");
    type("t", "a: bool");
    assertThat(save("t", "a=yes")).isOne();
  }

  @Test
  void workersThatNoticeAChangeAtOnceMakeItOnce() {
    type("t", "a: int");
    save("t", "a=1");
    type("t", "a: {type: string, unique: true}, b: {type: int, default: 7}");
    CountDownLatch ready = new CountDownLatch(6);
    List<CompletableFuture<Void>> saves = new ArrayList<>();
    for (int n = 0; n < 6; n++) {
      Worker other = open();
      String name = "w" + n;
      saves.add(
          CompletableFuture.runAsync(
              () -> {
                other.status(JobFilter.all(), 0);
                ready.countDown();
                until(() -> ready.getCount() == 0);
                other.records("t").save(Map.of("a", name));
              },
              task -> new Thread(task).start()));
    }
    saves.forEach(CompletableFuture::join);
    assertThat(values("t", "b")).hasSize(7).containsOnly("7");
    assertThat(values("t", "a")).startsWith("1");
  }

  @Test
  void aWorkerWithTheOldDefinitionNeitherUndoesAChangeNorWritesPastIt() {
    type("t", "a: int");
    Records<Map<String, Object>> old = records("t");
    old.save(Map.of("a", 1));
    type("t", "a: {type: int, min: 1}, b: {type: int, default: 7}");
    records("t");
    old.save(Map.of("a", 2));
    refused(() -> old.save(Map.of("a", 0)), "at least 1");
    assertThat(values("t", "b")).containsExactly("7", "7");
    type("t", "a: string");
    records("t");
    assertThatThrownBy(() -> old.save(Map.of("a", 3)))
        .hasMessageContaining("changed by another process");
    assertThat(values("t", "a")).containsExactly("1", "2");
  }

  /** Seeded by hand, as it needs this class's home on each database. */
  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void noAcceptedSequenceOfChangesLosesAValue(long seed) {
    Random random = new Random(seed);
    Map<String, String> accepted = new TreeMap<>(Map.of("a", "{type: string, required: false}"));
    Map<String, Object> saved = new HashMap<>();
    int changes = 0;
    int refusals = 0;
    for (int round = 0; round < 70; round++) {
      Map<String, String> wanted = new TreeMap<>(accepted);
      String name = pick(random, List.of("a", "b", "c", "d"));
      if (random.nextInt(5) == 0) {
        wanted.remove(name);
      } else {
        wanted.put(
            name,
            "{type: "
                + pick(random, TYPES)
                + pick(random, EXTRAS)
                + pick(
                    random, List.of(", required: false", ", required: false", "", ", default: '2'"))
                + "}");
      }
      declare(wanted);
      try (Worker fresh = builder().open()) {
        fresh.records("t");
        accepted = wanted;
        changes++;
      } catch (BadInputException e) {
        refusals += e.getMessage().contains("in the way") ? 1 : 0;
      }
      declare(accepted);
      try (Worker fresh = builder().open()) {
        saveSome(fresh, accepted.keySet(), random);
        for (Map<String, Object> record : fresh.records("t").find(RecordFilter.all())) {
          record.forEach(
              (field, value) -> {
                Object before = saved.get(record.get("id") + field);
                assertThat(before == null || saysTheSame(before, value))
                    .as("seed %d: %s became %s", seed, before, value)
                    .isTrue();
                saved.put(record.get("id") + field, value);
              });
        }
        assertThat(fresh.records("t").count(RecordFilter.all()))
            .isEqualTo(saved.keySet().stream().filter(key -> key.endsWith("id")).count());
      }
    }
    assertThat(List.of(changes, refusals, saved.size())).allMatch(count -> count >= 8);
  }

  private void declare(Map<String, String> fields) {
    type(
        "t",
        fields.entrySet().stream()
            .map(field -> field.getKey() + ": " + field.getValue())
            .collect(Collectors.joining(", ")));
  }

  private static void saveSome(Worker worker, Set<String> fields, Random random) {
    for (int tries = 0; tries < 2; tries++) {
      Map<String, String> texts = new HashMap<>();
      fields.stream()
          .filter(field -> random.nextInt(3) == 0)
          .forEach(field -> texts.put(field, pick(random, TEXTS)));
      try {
        worker.records("t").save(worker.records().parse("t", texts, FileFormat.detect()));
      } catch (BadInputException e) {
        assertThat(e.field()).isPresent();
      }
    }
  }

  private static boolean saysTheSame(Object before, Object now) {
    if (now instanceof List<?> list) {
      List<?> old = before instanceof List<?> elements ? elements : List.of(before);
      return old.size() == list.size()
          && IntStream.range(0, old.size()).allMatch(i -> saysTheSame(old.get(i), list.get(i)));
    }
    return before instanceof Number && now instanceof Number
        ? new BigDecimal(before.toString()).compareTo(new BigDecimal(now.toString())) == 0
        : now != null && Json.text(before).equals(Json.text(now));
  }

  private static String pick(Random random, List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
