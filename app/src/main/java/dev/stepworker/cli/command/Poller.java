package dev.stepworker.cli.command;

import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** The wait between two polls, which another thread can end for good. */
public final class Poller {
  private final CountDownLatch ended = new CountDownLatch(1);

  public void end() {
    ended.countDown();
  }

  /** Waits that long, and tells whether to go on. */
  public boolean sleep(Duration time) {
    try {
      return !ended.await(time.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }
}
