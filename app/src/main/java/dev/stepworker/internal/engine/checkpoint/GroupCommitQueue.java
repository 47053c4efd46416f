package dev.stepworker.internal.engine.checkpoint;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Groups the writes of several threads into one commit, one batch at a time.
 *
 * <p>A batch waits a moment for the threads of the batch before it. Without that, quick jobs would
 * split into two groups that commit in turns, each with its own sync. Threads are woken directly,
 * which is quicker than handing a lock from one to the next.
 */
final class GroupCommitQueue<T> {
  private static final long LONGEST_WAIT_NANOS = 2_000_000;
  private static final int MOST_SKIPPED = 64;

  private final class Waiter {
    private final Thread thread = Thread.currentThread();
    private final T element;
    private volatile boolean served;
    private long pause;
    private boolean interrupted;

    Waiter(T element) {
      this.element = element;
    }
  }

  private List<Waiter> queue = new ArrayList<>();
  private @Nullable Thread leader;
  private int expected;
  private long waitUntil;
  private int skip;
  private int penalty = 1;

  /**
   * Returns when some thread has run {@code work} on a batch with this element. An interrupt is
   * meant for the call around this, so it is kept until then.
   */
  void join(T element, Consumer<List<T>> work) {
    Waiter me = new Waiter(element);
    try {
      take(me, work);
    } finally {
      if (me.interrupted) {
        me.thread.interrupt();
      }
    }
  }

  private void take(Waiter me, Consumer<List<T>> work) {
    List<Waiter> batch = enter(me);
    while (batch.isEmpty()) {
      LockSupport.parkNanos(me.pause);
      me.interrupted |= Thread.interrupted();
      if (me.served) {
        return;
      }
      batch = next(me);
    }
    long start = System.nanoTime();
    try {
      work.accept(batch.stream().map(waiter -> waiter.element).toList());
    } finally {
      finish(batch.size(), start);
      for (Waiter waiter : batch) {
        waiter.served = true;
        if (!waiter.equals(me)) {
          LockSupport.unpark(waiter.thread);
        }
      }
    }
  }

  private synchronized List<Waiter> enter(Waiter me) {
    if (me.thread.equals(leader)) {
      // A second write from inside a batch would wait for that batch for ever.
      throw new IllegalStateException(
          "a checkpoint's callback must not use the job: ask for that in the step itself");
    }
    queue.add(me);
    return next(me);
  }

  /** Gives the batch if it is for this thread to run, and else sets how long it is to wait. */
  private synchronized List<Waiter> next(Waiter me) {
    long left = waitUntil - System.nanoTime();
    boolean mayLead = leader == null && queue.contains(me);
    if (mayLead && (queue.size() >= expected || left <= 0)) {
      return begin();
    }
    // Only the first in the queue waits with a timeout. It then runs the batch for all.
    me.pause = mayLead && queue.get(0).equals(me) ? left : Long.MAX_VALUE;
    return List.of();
  }

  private List<Waiter> begin() {
    if (expected > 0) {
      // Each time that waiting gains nothing, as with slow calls, more batches go without it.
      boolean inVain = queue.size() < expected;
      skip = inVain ? penalty : 0;
      penalty = inVain ? Math.min(MOST_SKIPPED, 2 * penalty) : 1;
    }
    List<Waiter> batch = queue;
    queue = new ArrayList<>();
    leader = Thread.currentThread();
    return batch;
  }

  private synchronized void finish(int size, long start) {
    long now = System.nanoTime();
    leader = null;
    expected = skip > 0 ? 0 : queue.size() + size;
    skip = Math.max(0, skip - 1);
    waitUntil = now + Math.min(LONGEST_WAIT_NANOS, now - start);
    if (!queue.isEmpty()) {
      LockSupport.unpark(queue.get(0).thread);
    }
  }
}
