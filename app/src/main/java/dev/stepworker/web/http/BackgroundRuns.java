package dev.stepworker.web.http;

import dev.stepworker.Worker;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.LoggerFactory;

/** The jobs that "Run now" drives. They belong to the server, not to a request or a tab. */
public final class BackgroundRuns {
  private static final int MOST = 64;

  private final Worker worker;
  private final Map<Long, Thread> threads = new ConcurrentHashMap<>();

  private final Set<Long> again = new HashSet<>();

  public BackgroundRuns(Worker worker) {
    this.worker = worker;
  }

  public boolean isDriving(long id) {
    return threads.containsKey(id);
  }

  /** Gives what to tell the user, which is nothing unless some jobs had to be left to cron. */
  public String drive(List<Long> ids) {
    int left = 0;
    for (long id : ids) {
      left += drive(id) ? 0 : 1;
    }
    return left == 0
        ? ""
        : "The server is driving "
            + MOST
            + " jobs, the most that it can, so it leaves "
            + PageFormatter.count(left, "job")
            + " to the next tick.";
  }

  private synchronized boolean drive(long id) {
    if (isDriving(id)) {
      // A run that is just ending would miss a job that was resumed meanwhile.
      again.add(id);
    } else if (threads.size() < MOST) {
      Thread thread = new Thread(() -> run(id), "run-" + id);
      thread.setDaemon(true);
      threads.put(id, thread);
      thread.start();
    }
    return isDriving(id);
  }

  private void run(long id) {
    do {
      try {
        worker.run(id);
      } catch (RuntimeException e) {
        LoggerFactory.getLogger(BackgroundRuns.class).warn("Job {} is left to cron", id, e);
      }
    } while (goesOn(id));
  }

  private synchronized boolean goesOn(long id) {
    if (again.remove(id)) {
      return true;
    }
    threads.remove(id);
    return false;
  }

  /** Stops them at their next checkpoints. */
  public void stop() throws InterruptedException {
    worker.stop();
    for (Thread thread : threads.values()) {
      thread.join();
    }
  }
}
