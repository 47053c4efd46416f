package dev.stepworker.internal.engine.finish;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.Worker;
import dev.stepworker.api.Outcome;
import dev.stepworker.support.TestPostgres;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A clean-up that is half done goes on in a copy of the database, with the same keys. */
@Tag("one-database")
class CopiedCleanupTest extends EndingsTestBase {
  private final List<String> keys = new CopyOnWriteArrayList<>();

  @BeforeEach
  void stopInTheSecondUndo() {
    behaviour.put(
        "undo-a",
        job -> {
          keys.add(job.idempotencyKey());
          return keys.size() == 1 ? Outcome.suspend() : Outcome.done();
        });
    start(b(EndingsTestBase::breaks));
  }

  private void assertGoesOnIn(String database) {
    try (Worker copy = builder().database(database).open()) {
      assertThat(copy.run(id).error()).isEqualTo("b broke");
    }
    assertThat(trace).containsExactly("undo-b", "undo-a", "undo-a", "f", "g");
    assertThat(keys.get(1)).isEqualTo(keys.get(0));
  }

  @Test
  void afterAMove() throws SQLException {
    String url = TestPostgres.freshDatabase();
    worker().moveTo(url);
    assertGoesOnIn(url);
    TestPostgres.drop(url);
  }

  @Test
  void inABackup() {
    Path copy = home.resolve("copy.db");
    worker().backup(copy, false);
    assertGoesOnIn(copy.toString());
  }
}
