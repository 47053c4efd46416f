package dev.stepworker.internal.records;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.Worker;
import dev.stepworker.api.RecordFilter;
import dev.stepworker.api.Step;
import dev.stepworker.support.TestPostgres;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class RacesTest extends RecordTestBase {
  @Test
  void aRecordThatLeftTheFilterBeforeTheCheckpointIsNotDeleted() {
    type("task", "state: string");
    save("task", "state=done");
    save("task", "state=done");
    define(
        "w",
        Step.instant(
            "a",
            job -> {
              trace.add(
                  "deleted "
                      + job.records("task").deleteAll(RecordFilter.all().where("state", "done")));
              save("task", "id=1", "state=open");
            }));
    long id = enqueue("w");
    tick();
    assertThat(position(id)).isEqualTo("done");
    assertThat(trace).containsExactly("deleted 2", "deleted 1");
    assertThat(values("task", "state")).containsExactly("open");
  }

  @Test
  void aCountTakesInTheStepsChangesWhetherTheyAreFewOrMany() {
    type("task", "state: string");
    List.of("open", "open", "open").forEach(state -> save("task", "state=" + state));
    define(
        "w",
        Step.instant(
            "a",
            job -> {
              for (long id = 1; id <= 3; id++) {
                job.records("task").save(Map.of("id", id, "state", "done"));
                trace.add(
                    job.records("task").count(RecordFilter.all().where("state", "open")) + " open");
              }
            }));
    enqueue("w");
    tick();
    assertThat(trace).containsExactly("2 open", "1 open", "0 open");
  }

  @Test
  void aStepThatLostTheRaceToDeleteIsToldSo() {
    type("task", "state: string");
    save("task", "state=open");
    define(
        "w",
        Step.instant(
            "a",
            job -> {
              job.data().set("won", job.records("task").delete(1));
              records("task").delete(1);
            }));
    long id = enqueue("w");
    tick();
    assertThat(job(id).data()).containsEntry("won", false);
  }

  @Test
  @Tag("one-database")
  void aWorkerThatArrivesDuringAChangeOfTypeWaitsForIt() throws SQLException {
    String url = TestPostgres.freshDatabase();
    type("t", "a: int");
    try (Worker first = builder().database(url).open()) {
      first.records("t").save(Map.of("a", 1));
    }
    type("t", "a: string");
    try (Worker second = builder().database(url).open();
        Connection changing = TestPostgres.connect(url);
        Statement change = changing.createStatement()) {
      changing.setAutoCommit(false);
      change.execute(
          """
          alter table record_t add b text; update record_t set b = a;
          alter table record_t drop a; alter table record_t rename b to a;
          update layouts set columns = replace(replace(columns, 'WHOLE', 'TEXT'), '"int"', '"string"')
          """);
      var loaded =
          CompletableFuture.supplyAsync(
              () -> second.records("t").load(1), task -> new Thread(task).start());
      until(
          () -> {
            try (ResultSet waiting =
                change.executeQuery(
                    "select 1 from pg_locks where not granted and relation ="
                        + " 'record_t'::regclass")) {
              return waiting.next();
            }
          });
      changing.commit();
      assertThat(loaded.join().orElseThrow()).containsEntry("a", "1");
    }
  }
}
