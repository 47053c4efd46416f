package dev.stepworker.internal.engine.stay;

import dev.stepworker.api.UnavailableException;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.TickListener;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.UnaryOperator;
import org.slf4j.LoggerFactory;

/** A {@link StayingRun} inside an application, which no other process can relieve or replace. */
public final class BackgroundRun implements Supervisor {
  private final TickListener listener;
  private final UnaryOperator<String> mask;
  private final CountDownLatch ended = new CountDownLatch(1);
  private final AtomicReference<String> lastFailure = new AtomicReference<>("");

  public BackgroundRun(TickListener listener, UnaryOperator<String> mask) {
    this.listener = listener;
    this.mask = mask;
  }

  /** The thread keeps the JVM alive until the worker is closed, as an executor's would. */
  public void start(StayingRun run) {
    Thread thread =
        new Thread(
            () -> {
              try {
                run.run();
              } finally {
                ended.countDown();
              }
            },
            "stepworker");
    thread.setDaemon(false);
    thread.start();
  }

  /** The worker must have been told to stop. An interrupt ends the wait, and is kept. */
  public void awaitEnd() {
    try {
      ended.await();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public boolean mayGoOn() {
    return true;
  }

  @Override
  public void tickRecorded() {
    lastFailure.set("");
  }

  /** A failure that repeats is told once. The tick has already told of an outage. */
  @Override
  public void tickFailed(RuntimeException failure) {
    String cause = mask.apply(Texts.cause(failure));
    if (!cause.equals(lastFailure.getAndSet(cause))) {
      LoggerFactory.getLogger(BackgroundRun.class).warn("a tick failed: {}", cause);
      if (!(failure instanceof UnavailableException)) {
        listener.notice(cause);
      }
    }
  }

  @Override
  public void callIsStuck(long jobId) {
    listener.notice(
        "the call of job "
            + jobId
            + " ignores its interrupt; the job stays claimed until the call returns");
  }

  @Override
  public void needsRelief(boolean needed) {
    // Such a job has its turn once this process has no other calls, or in any other process.
  }
}
