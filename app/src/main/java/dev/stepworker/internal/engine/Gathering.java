package dev.stepworker.internal.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;

/**
 * Forms batches of what threads bring, one batch at a time. Quick jobs would fall into two halves
 * that take turns, each with a sync of its own, so a batch waits a moment for the threads of the
 * last one.
 */
final class Gathering<T> {
  private static final long LONGEST_WAIT_NANOS = 2_000_000;
  private static final int MOST_SKIPPED = 64;

  private final ReentrantLock lock = new ReentrantLock();
  private final Condition changed = lock.newCondition();
  private List<T> queue = new ArrayList<>();
  private long begun;
  private long finished;
  private int expected;
  private long waitUntil;

  private int skip;
  private int penalty = 1;

  /**
   * Returns when some thread has run {@code work} on a batch with this element. Interrupts are
   * meant for calls, so they are dropped.
   */
  void join(T element, Consumer<List<T>> work) {
    List<T> batch = await(element);
    if (!batch.isEmpty()) {
      long start = System.nanoTime();
      try {
        work.accept(batch);
      } finally {
        finish(batch.size(), start);
      }
    }
  }

  /** Gives the batch if it is for this thread to run. */
  private List<T> await(T element) {
    lock.lock();
    try {
      queue.add(element);
      long mine = begun + 1;
      while (finished < mine) {
        long left = waitUntil - System.nanoTime();
        if (begun == finished && (queue.size() >= expected || left <= 0)) {
          return begin();
        }
        pause(begun == finished ? left : Long.MAX_VALUE);
      }
      return List.of();
    } finally {
      lock.unlock();
    }
  }

  @SuppressWarnings("WaitNotInLoop") // The caller loops.
  private void pause(long nanos) {
    try {
      changed.awaitNanos(nanos);
    } catch (InterruptedException e) {
      // A checkpoint is never left half way.
    }
  }

  private List<T> begin() {
    if (expected > 0) {
      // Slow calls do not come back in time, and waiting for them is then tried ever more rarely.
      boolean inVain = queue.size() < expected;
      skip = inVain ? penalty : 0;
      penalty = inVain ? Math.min(MOST_SKIPPED, 2 * penalty) : 1;
    }
    List<T> batch = queue;
    queue = new ArrayList<>();
    begun++;
    return batch;
  }

  private void finish(int size, long start) {
    lock.lock();
    try {
      long now = System.nanoTime();
      finished++;

      expected = skip > 0 ? 0 : queue.size() + size;
      skip = Math.max(0, skip - 1);
      waitUntil = now + Math.min(LONGEST_WAIT_NANOS, now - start);
      changed.signalAll();
    } finally {
      lock.unlock();
    }
  }
}
