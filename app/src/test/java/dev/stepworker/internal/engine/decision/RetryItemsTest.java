package dev.stepworker.internal.engine.decision;

import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.OnError;
import dev.stepworker.api.Retry;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.api.WorkerException;
import dev.stepworker.support.EngineTestBase;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RetryItemsTest extends EngineTestBase {
  private static Step loop(Step body) {
    return body.forEach(Source.list(List.of("a", "b", "c")))
        .onError(OnError.CONTINUE)
        .retry(Retry.defaults().maxAttempts(3))
        .retryItems(true);
  }

  private long runToItsEnd(Step step) {
    define("w", step);
    long id = enqueue("w");
    for (int ticks = 0; ticks < 20 && job(id).state().isUnfinished(); ticks++) {
      tick();
      clock.advance(ofMinutes(10));
    }
    return id;
  }

  private List<String> failedItems(long id) {
    List<String> items = new ArrayList<>();
    worker().failedItems(id, 10, failed -> items.add(failed.item() + ": " + failed.error()));
    return items;
  }

  @Test
  void eachItemGetsItsOwnAttempts() {
    Step.Work work =
        job -> {
          String item = job.item().text();
          trace.add(item + job.attempt());
          if (item.equals("b") || job.attempt() < 2) {
            throw new WorkerException("broke");
          }
        };
    long id = runToItsEnd(loop(Step.instant("each", work)));
    assertThat(trace).containsExactly("a1", "a2", "b1", "b2", "b3", "c1", "c2");
    assertThat(position(id)).isEqualTo("done");
    assertThat(failedItems(id)).containsExactly("b: broke");
  }

  @Test
  void aFailureThatNoRetryMendsIsRecordedAtOnce() {
    Step script = Step.script("each", "echo $ITEM >> trace; test $ITEM != b || exit 2");
    long id = runToItsEnd(loop(script.exitCodes(Set.of(0), Set.of(2))));
    assertThat(lines("trace")).containsExactly("a", "b", "c");
    assertThat(failedItems(id)).containsExactly("b: exit 2");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void anItemWhoseCheckpointIsRefusedFailsAlone(int batch) throws SQLException {
    sql("create table kept (item text)");
    Step.Work work =
        job -> {
          String item = job.item().text();
          job.onCheckpoint(
              connection -> {
                if (item.equals("b")) {
                  throw new WorkerException("refused");
                }
                try (PreparedStatement insert =
                    connection.prepareStatement("insert into kept values (?)")) {
                  insert.setString(1, item);
                  insert.execute();
                }
              });
        };
    long id = runToItsEnd(loop(Step.instant("each", work)).batch(batch));
    assertThat(position(id)).isEqualTo("done");
    assertThat(column("select item from kept")).containsExactlyInAnyOrder("a", "c");
    assertThat(failedItems(id)).singleElement().asString().startsWith("b: ").contains("refused");
  }

  @Test
  void aCleanupWhoseCheckpointIsRefusedStillFailsTheStep() {
    Step.Work refused =
        job ->
            job.onCheckpoint(
                connection -> {
                  throw new WorkerException("refused");
                });
    long id = runToItsEnd(loop(traced("each")).cleanup(refused));
    assertThat(position(id)).isEqualTo("failed each");
    assertThat(failedItems(id)).isEmpty();
  }
}
