package dev.stepworker.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.Worker;
import dev.stepworker.api.Step;
import dev.stepworker.model.TickOptions;
import dev.stepworker.support.EngineTestBase;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class ClosingTest extends EngineTestBase {
  @Test
  void closingAWorkerDuringACheckpointThatWritesRecordsEnds() throws Exception {
    write("records/note.yaml", "fields: {text: string}");
    CompletableFuture<Worker> ticking = new CompletableFuture<>();
    Thread closer = new Thread(() -> ticking.join().close());
    closer.setDaemon(true);
    define(
        "w",
        Step.instant(
            "a",
            job -> {
              job.onCheckpoint(
                  connection -> {
                    closer.start();
                    until(() -> closer.getState() == Thread.State.WAITING);
                  });
              job.records("note").save(Map.of("text", "kept"));
            }));
    enqueue("w");
    // Not one of the test's own, which could not be closed if this one hangs.
    Worker worker = builder().open();
    ticking.complete(worker);
    CompletableFuture<?> tick =
        CompletableFuture.runAsync(() -> worker.tick(TickOptions.defaults()));
    until(tick::isDone);
    closer.join();
    worker.close();
    assertThat(column("select text from record_note")).containsExactly("kept");
  }
}
