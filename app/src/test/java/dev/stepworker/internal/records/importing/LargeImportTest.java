package dev.stepworker.internal.records.importing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.stepworker.Worker;
import dev.stepworker.api.RecordFilter;
import dev.stepworker.api.RecordType;
import dev.stepworker.internal.records.RecordTestBase;
import dev.stepworker.internal.value.Json;
import dev.stepworker.model.ImportOptions;
import dev.stepworker.model.ImportResult;
import java.io.ByteArrayInputStream;
import java.sql.SQLException;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Imports of more rows than one batch holds. */
public class LargeImportTest extends RecordTestBase {
  private static final int ROWS = 700;

  public record Part(long id, String sku, long count) {}

  private final AtomicReference<Runnable> atLastRow = new AtomicReference<>(() -> {});

  private ImportResult take(String type, String header, IntFunction<String> row) {
    String file =
        IntStream.rangeClosed(1, ROWS).mapToObj(row).collect(joining("\n", header + "\n", "\n"));
    return worker()
        .records()
        .importRows(
            type, new ByteArrayInputStream(file.getBytes(UTF_8)), "f", ImportOptions.defaults());
  }

  /** Another process does something when the import first checks its last row. */
  private void whileChecking(Consumer<Worker> action) {
    Worker other = open();
    atLastRow.set(() -> CompletableFuture.runAsync(() -> action.accept(other)).join());
  }

  private void partsWithAHook() {
    plugin(
        registry ->
            registry.add(
                RecordType.of("part", Part.class)
                    .unique("sku")
                    .beforeSave(
                        part -> {
                          if (part.sku().equals("s" + ROWS)) {
                            atLastRow.getAndSet(() -> {}).run();
                          }
                          return part;
                        })));
  }

  @Test
  void othersWriteWhileTheRowsAreCheckedAndTheirChangesAreKept() {
    partsWithAHook();
    take("part", "sku,count", n -> "old" + n + ",0");
    whileChecking(other -> other.records("part").increment(Map.of("id", 3), "count", 5));
    assertThat(take("part", "id,sku", n -> n + ",s" + n)).isEqualTo(new ImportResult(0, ROWS, 0));
    assertThat(records("part").load(3)).contains(Map.of("id", 3L, "sku", "s3", "count", 5L));
    assertThat(worker().events().recent("part.updated", 2 * ROWS))
        .hasSize(ROWS + 1)
        .anySatisfy(
            event ->
                assertThat(event.fields())
                    .containsEntry("previous", Map.of("id", 3L, "sku", "old3", "count", 5L))
                    .containsEntry("record", Map.of("id", 3L, "sku", "s3", "count", 5L)));
  }

  @Test
  void aValueThatAnotherTakesMeanwhileRefusesTheWholeFile() {
    partsWithAHook();
    whileChecking(other -> other.records("part").save(Map.of("sku", "s650", "count", 1)));
    refused(() -> take("part", "sku,count", n -> "s" + n + ",0"), "f:651: ", "taken by part 1");
    assertThat(values("part", "sku")).containsExactly("s650");
    assertThat(worker().events().recent(null, 10)).hasSize(1);
  }

  @Test
  void everyKindOfValueIsCreatedChangedAndAnnouncedInTheFilesOrder() {
    type(
        "all",
        "t: string, n: {type: number, unique: true}, column1: {type: int, required: false}, b:"
            + " {type: bool, required: false}, at: {type: time, required: false}, d: {type:"
            + " duration, required: false}, j: {type: json, required: false}");
    String header = "t,n,column1,b,at,d,j";
    IntFunction<String> full = n -> "é\t" + n + "," + n + ".10,7,yes,2027-03-01T09:00:00Z,90m,[1]";
    assertThat(take("all", header, n -> n % 2 == 0 ? full.apply(n) : "x," + n + ".10,,,,,"))
        .isEqualTo(new ImportResult(ROWS, 0, 0));
    assertThat(take("all", "id," + header, n -> n + "," + full.apply(n)))
        .isEqualTo(new ImportResult(0, ROWS / 2, ROWS / 2));
    for (long id : new long[] {ROWS - 1, ROWS}) {
      assertThat(Json.write(records("all").load(id).orElseThrow()))
          .isEqualTo(
              """
              {"id":%d,"t":"é\\t%d","n":%d.10,"column1":7,"b":true,\
              "at":"2027-03-01T09:00:00Z","d":"1h30m","j":[1]}\
              """,
              id, id, id);
    }
    assertThat(take("all", "id,column1,b,at,d,j", n -> n + ",,,,,"))
        .isEqualTo(new ImportResult(0, ROWS, 0));
    assertThat(worker().events().recent("all.created", ROWS))
        .extracting(event -> Json.object(event.fields().get("record")).get("id"))
        .isEqualTo(IntStream.range(0, ROWS).mapToObj(n -> (Object) (long) (ROWS - n)).toList());
  }

  @Test
  void duplicatesAndMissingTargetsAreRefusedWithTheirLine() {
    type("box", "name: string");
    type("part", "sku: {type: number, unique: true}, box: box");
    save("box", "name=one");
    refused(
        () -> take("part", "sku,box", n -> (n == 602 ? "601.0" : n) + ",1"), "f:603: ", "unique");
    refused(() -> take("part", "sku,box", n -> (n == 602 ? 1 : n) + ",1"), "f:603: ", "unique");
    refused(
        () -> take("part", "sku,box", n -> n + (n == 602 ? ",2" : ",1")), "f:603: ", "no box 2");
    assertThat(records("part").count(RecordFilter.all())).isZero();
  }

  @Test
  void aRowMayTakeTheValueThatAnEarlierRowGivesUp() {
    type("part", "sku: {type: int, unique: true}");
    take("part", "sku", n -> "" + n);
    assertThat(take("part", "id,sku", n -> n + "," + (n - 1)).updated()).isEqualTo(ROWS);
  }

  @Test
  void rowsMayReferToLaterOnesButNotInACircle() {
    write("records/node.yaml", "{parent: up, fields: {up: {type: node, required: false}}}");
    refused(() -> take("node", "id,up", n -> n + "," + (n % ROWS + 1)), "f:2: ", "own ancestor");
    refused(() -> take("node", "id,up", n -> n + "," + (n + 1)), "f:701: ", "no node 701");
    assertThat(take("node", "id,up", n -> n + "," + (n == ROWS ? "" : n + 1)).created())
        .isEqualTo(ROWS);
  }

  @Test
  void postgresGetsRowsAndEventsInBatches() throws SQLException {
    assumeTrue(usesPostgres());
    type("part", "sku: {type: string, unique: true}");
    save("part", "sku=first");
    sql("create table statements (n int)");
    sql(
        "create function counted() returns trigger language plpgsql as 'begin insert into"
            + " statements values (1); return null; end'");
    for (String table : new String[] {"record_part", "events"}) {
      sql(
          "create trigger counted after insert or update or delete on "
              + table
              + " execute function counted()");
    }
    take("part", "sku", n -> "s" + n);
    take("part", "id,sku", n -> n + ",t" + n);
    assertThat(records("part").deleteAll(RecordFilter.all())).isEqualTo(ROWS + 1);
    assertThat(column("select n from statements")).hasSizeBetween(6, ROWS / 10);
  }
}
