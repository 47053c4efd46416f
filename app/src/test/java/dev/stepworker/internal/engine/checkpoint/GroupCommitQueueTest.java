package dev.stepworker.internal.engine.checkpoint;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class GroupCommitQueueTest {
  private final GroupCommitQueue<Integer> queue = new GroupCommitQueue<>();

  @Test
  void eachElementIsInOneBatchThatIsOverWhenItsThreadReturns() {
    Set<Integer> done = ConcurrentHashMap.newKeySet();
    AtomicBoolean busy = new AtomicBoolean();
    Consumer<List<Integer>> work =
        batch -> {
          assertThat(busy.getAndSet(true)).isFalse();
          batch.forEach(element -> assertThat(done.add(element)).isTrue());
          busy.set(false);
        };
    // Threads of unequal length, so that the later batches wait for some that never come.
    IntStream.range(0, 8)
        .mapToObj(
            thread ->
                CompletableFuture.runAsync(
                    () -> {
                      for (int n = 0; n < 100 * (thread + 1); n++) {
                        Thread.currentThread().interrupt();
                        queue.join(8 * n + thread, work);
                        assertThat(done.contains(8 * n + thread)).isTrue();
                        assertThat(Thread.interrupted()).isTrue();
                      }
                    },
                    task -> new Thread(task).start()))
        .toList()
        .forEach(CompletableFuture::join);
    assertThat(done).hasSize(3600);
  }
}
