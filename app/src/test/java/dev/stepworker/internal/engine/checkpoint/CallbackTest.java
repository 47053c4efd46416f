package dev.stepworker.internal.engine.checkpoint;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.Job;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Step;
import dev.stepworker.model.JobState;
import dev.stepworker.support.EngineTestBase;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Map;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/** A callback shares its transaction with other jobs, which its mistakes must not reach. */
class CallbackTest extends EngineTestBase {
  private static final int JOBS = 4;

  private static void execute(Connection connection, String statement) throws SQLException {
    try (Statement sql = connection.createStatement()) {
      sql.execute(statement);
    }
  }

  /** Jobs that reach their checkpoints together. The first has the callback. */
  private void defineTogether(Function<Job, Job.Callback> callback) {
    write("worker.yaml", "parallel: " + JOBS);
    CyclicBarrier together = new CyclicBarrier(JOBS);
    define(
        "w",
        Step.instant(
            "a",
            job -> {
              trace.add("call");
              job.onCheckpoint(job.id() == 1 ? callback.apply(job) : connection -> {});
              together.await(60, TimeUnit.SECONDS);
            }));
  }

  private void runAndExpectTheOthersDone() {
    for (int n = 0; n < JOBS; n++) {
      enqueue(NewJob.of("w"));
    }
    tick();
    assertThat(trace).hasSize(JOBS);
    for (int id = 2; id <= JOBS; id++) {
      assertThat(job(id).state()).isEqualTo(JobState.DONE);
    }
  }

  @Test
  void oneThatSavesARecordThroughItsJobFailsAndDoesNotHang() {
    write("records/note.yaml", "fields: {text: string}");
    defineTogether(job -> connection -> job.records("note").save(Map.of("text", "late")));
    runAndExpectTheOthersDone();
    assertThat(job(1).error()).contains("callback must not use the job");
  }

  @Test
  void oneThatBreaksADeferredConstraintFailsOnlyItsJob() throws SQLException {
    defineTogether(job -> connection -> execute(connection, "insert into children values (7)"));
    sql("create table parents (id integer primary key)");
    sql("create table children (parent integer references parents deferrable initially deferred)");
    runAndExpectTheOthersDone();
    assertThat(job(1).attempts()).isOne();
    assertThat(job(1).error()).containsIgnoringCase("foreign key");
    assertThat(column("select parent from children")).isEmpty();
  }

  @Test
  void oneThatSwallowsAnErrorOfTheDatabaseDoesNotFailTheOthers() {
    defineTogether(
        job ->
            connection -> {
              try {
                execute(connection, "insert into nowhere values (1)");
              } catch (SQLException e) {
                notices.add("swallowed");
              }
            });
    runAndExpectTheOthersDone();
    assertThat(notices).contains("swallowed");
    // PostgreSQL allows nothing more after an error.
    assertThat(position(1)).isEqualTo(usesPostgres() ? "pending a" : "done");
  }
}
