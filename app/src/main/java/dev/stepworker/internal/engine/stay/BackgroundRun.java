package dev.stepworker.internal.engine.stay;

import dev.stepworker.api.UnavailableException;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.TickListener;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.UnaryOperator;
import org.slf4j.LoggerFactory;

/** A {@link StayingRun} inside an application, which no other process can relieve or replace. */
public final class BackgroundRun implements Supervisor {
  /** The names of all the worker's threads begin with this. */
  private static final String THREAD_NAME = "stepworker";

  private final TickListener listener;
  private final UnaryOperator<String> mask;
  private final CompletableFuture<Boolean> ended = new CompletableFuture<>();
  private final InheritableThreadLocal<Boolean> startedByRun = new InheritableThreadLocal<>();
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
              startedByRun.set(true);
              try {
                run.run();
              } finally {
                ended.complete(true);
              }
            },
            THREAD_NAME);
    thread.setDaemon(false);
    thread.start();
  }

  /**
   * Runs {@code close} once the last calls have ended, and waits for that. A step or a listener of
   * this run does not wait, since the run is waiting for it. An interrupt ends the wait, and is
   * kept. The worker must have been told to stop.
   */
  public void closeAtEnd(Runnable close) {
    CompletableFuture<Void> closed = ended.thenRun(close);
    if (isOwnThread()) {
      return;
    }
    try {
      closed.get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (ExecutionException e) {
      throw new WorkerException("closing the worker failed: " + Texts.cause(e), e);
    }
  }

  /** The name rules out an application's pool whose thread a step happened to start. */
  private boolean isOwnThread() {
    return startedByRun.get() != null && Thread.currentThread().getName().startsWith(THREAD_NAME);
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
