package dev.stepworker.internal.engine.checkpoint;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.Job;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Retry;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.support.EngineTestBase;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The database works, but refuses what one job has to store, as one in a narrow encoding would. */
class UnstorableCheckpointTest extends EngineTestBase {
  private static final String REFUSED = "✓";
  private static final Retry TWICE = Retry.defaults().maxAttempts(2);

  @BeforeEach
  void refuseThatCharacter() throws SQLException {
    refuse("logs", "insert", "content");
    refuse("item_pages", "insert", "content");
    for (String column : List.of("data", "message", "error")) {
      refuse("jobs", "update", column);
    }
  }

  private void refuse(String table, String change, String column) throws SQLException {
    sql(
        usesPostgres()
            ? "alter table %s add check (%s not like '%%%s%%')".formatted(table, column, REFUSED)
            : ("create trigger refuse_%1$s_%3$s before %2$s on %1$s when new.%3$s like '%%%4$s%%'"
                    + " begin select raise(abort, 'cannot store %4$s'); end")
                .formatted(table, change, column, REFUSED));
  }

  private Outcome call(Job job, String where) {
    trace.add("call");
    switch (where) {
      case "log" -> job.log(REFUSED);
      case "data" -> job.data().set("mark", REFUSED);
      case "message" -> job.message(REFUSED);
      default -> throw new IllegalStateException(REFUSED);
    }
    return Outcome.done();
  }

  @ParameterizedTest
  @ValueSource(strings = {"log", "data", "message", "error"})
  void itCostsAnAttemptAndNoOtherJobAnything(String where) {
    define("w", Step.of("a", job -> call(job, where)).retry(TWICE), traced("later"));
    define("other", traced("other"));
    long id = enqueue("w");
    long other = enqueue("other");

    tickThrice();

    assertThat(trace).containsExactlyInAnyOrder("call", "call", "other");
    assertThat(List.of(position(id), position(other))).containsExactly("failed a", "done");
    assertThat(job(id).error()).contains("the database");
    assertThat(job(id).data()).isEmpty();
  }

  @Test
  void soDoItemsThatCannotBeFrozen() {
    define(
        "w",
        Step.instant("a", job -> trace.add("item"))
            .forEach(Source.command("echo listed >> lists; printf '\\342\\234\\223\\n'"))
            .retry(TWICE));
    long id = enqueue("w");

    tickThrice();

    assertThat(lines("lists")).hasSize(2);
    assertThat(position(id)).isEqualTo("failed a");
  }

  private void tickThrice() {
    for (int n = 0; n < 3; n++) {
      tick();
      clock.advance(Duration.ofHours(1));
    }
  }
}
