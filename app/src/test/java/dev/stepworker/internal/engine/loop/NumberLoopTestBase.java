package dev.stepworker.internal.engine.loop;

import dev.stepworker.api.Item;
import dev.stepworker.api.Job;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.api.WorkerException;
import dev.stepworker.support.EngineTestBase;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.stream.LongStream;

/** Loops over the numbers from 1, of which the test chooses some to fail. */
abstract class NumberLoopTestBase extends EngineTestBase {
  final Set<Long> failing = ConcurrentHashMap.newKeySet();
  final CountDownLatch gate = new CountDownLatch(1);

  static Step loop(long items, int width, Step.ItemWork work) {
    return Step.forEach(
            "each", Source.list(LongStream.rangeClosed(1, items).boxed().toList()), work)
        .parallel(width);
  }

  static long number(Item item) {
    return item.as(Long.class);
  }

  void traceOrFail(Job job, Item item) {
    trace.add(item.text());
    job.data().set("n", number(item));
    if (failing.contains(number(item))) {
      throw new WorkerException("broke");
    }
  }
}
