package dev.stepworker.internal.engine.loop;

import dev.stepworker.api.Step;
import dev.stepworker.internal.engine.call.CallResult;
import dev.stepworker.internal.engine.call.CallRunner;
import dev.stepworker.internal.engine.call.LoopItem;
import dev.stepworker.internal.engine.cancel.CancelCause;
import dev.stepworker.internal.engine.cancel.TurnCanceller;
import dev.stepworker.internal.engine.checkpoint.CheckpointBuffer;
import dev.stepworker.internal.engine.checkpoint.DataWrites;
import dev.stepworker.internal.engine.position.OpenItem;
import dev.stepworker.internal.outcome.Verdict;
import dev.stepworker.internal.value.Json;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Makes the calls for a loop's items, each on a thread of its own. For the turn's thread. */
final class ItemThreads implements AutoCloseable {
  /** What a call came to. */
  sealed interface Finished {
    OpenItem item();

    /** About how much memory it keeps until it is stored. */
    default int chars() {
      return Json.text(item().value()).length();
    }
  }

  /** The call returned. */
  record Returned(OpenItem item, CallResult<Verdict> result) implements Finished {
    @Override
    public int chars() {
      Map<String, @Nullable Object> set = result.changes().writes().set();
      return Finished.super.chars() + (set.isEmpty() ? 0 : Json.write(set).length());
    }
  }

  /** The call threw, or was cancelled. */
  record Threw(OpenItem item, Throwable thrown) implements Finished {}

  private final Step step;
  private final CallRunner calls;
  private final TurnCanceller canceller;
  private final Executor executor;
  private final Set<Long> running = new HashSet<>();
  private final BlockingQueue<Finished> finished = new LinkedBlockingQueue<>();
  private final ExecutorService threads = Executors.newCachedThreadPool(ItemThreads::newThread);

  /** With {@code inOrder}, each call is made at once on the turn's own thread. */
  ItemThreads(Step step, CallRunner calls, TurnCanceller canceller, boolean inOrder) {
    executor = inOrder ? Runnable::run : threads;
    this.step = step;
    this.calls = calls;
    this.canceller = canceller;
  }

  private static Thread newThread(Runnable work) {
    Thread thread = new Thread(work, "stepworker-item");
    thread.setDaemon(true);
    return thread;
  }

  boolean isIdle() {
    return running.isEmpty();
  }

  boolean isRunning(OpenItem item) {
    return running.contains(item.number());
  }

  int count() {
    return running.size();
  }

  /** The call sees the job as it is now, with the item's own attempts, repeats and data. */
  void start(OpenItem item, CheckpointBuffer.Snapshot job, Supplier<String> name) {
    OpenItem.Tries tries = item.tries();
    Map<String, @Nullable Object> data = new DataWrites(item.data(), Set.of()).applyTo(job.data());
    CheckpointBuffer.Snapshot own =
        new CheckpointBuffer.Snapshot(
            job.position().withTries(tries.attempts(), tries.repeats(), tries.error()),
            data,
            job.journal());
    LoopItem loopItem = new LoopItem(item.number(), item.position(), item.value(), null);
    executor.execute(
        () -> {
          try {
            finished.add(new Returned(item, calls.bodyBesideOthers(step, loopItem, own, name)));
          } catch (Exception | Error e) {
            finished.add(new Threw(item, e));
          }
        });
    running.add(item.number());
  }

  /** The calls that have finished. If none has, it waits at most that long for one. */
  List<Finished> await(Duration most) throws InterruptedException {
    List<Finished> all = new ArrayList<>();
    Finished first = finished.poll(isIdle() ? 0 : most.toNanos(), TimeUnit.NANOSECONDS);
    if (first != null) {
      all.add(first);
      finished.drainTo(all);
    }
    all.forEach(call -> running.remove(call.item().number()));
    return all;
  }

  /** Ends the calls that still run and waits for them, so that none outlasts the job's claim. */
  @Override
  public void close() {
    threads.shutdown();
    if (!isIdle()) {
      canceller.cancel(CancelCause.LOST);
    }
    while (!isIdle()) {
      try {
        await(Duration.ofSeconds(1));
      } catch (InterruptedException e) {
        LoggerFactory.getLogger(ItemThreads.class)
            .debug("still waiting for a loop's calls to end", e);
      }
    }
  }
}
