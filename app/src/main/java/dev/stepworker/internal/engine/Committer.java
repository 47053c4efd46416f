package dev.stepworker.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.UnavailableException;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.store.Store;
import dev.stepworker.internal.store.Tx;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Commits the checkpoints of a tick's places. Those that arrive together share one transaction, and
 * so one sync, with the claims for the places that they free.
 */
final class Committer {
  /** A call has run and would run again if its checkpoint were dropped, so this waits longer. */
  private static final Duration PATIENCE = Duration.ofSeconds(25);

  /** What a write gave, and the place's next job if it got one. */
  record Committed<T>(T result, Claimer.@Nullable Claim next) {}

  private final Store store;
  private final BiFunction<Tx, Integer, List<Claimer.Claim>> claimer;
  private List<Request<?>> queue = new ArrayList<>();
  private boolean writing;

  Committer(Store store, BiFunction<Tx, Integer, List<Claimer.Claim>> claimer) {
    this.store = store;
    this.claimer = claimer;
  }

  /**
   * Returns when the write is durable. It may be run more than once, on another thread.
   *
   * @param freesPlace says from the write's result whether the place wants another job
   */
  <T> Committed<T> commit(Function<Tx, T> write, Predicate<T> freesPlace) {
    Request<T> request = new Request<>(write, freesPlace);
    List<Request<?>> batch = join(request);
    if (!batch.isEmpty()) {
      lead(batch);
    }
    if (request.failure != null) {
      throw request.failure;
    }
    return new Committed<>(requireNonNull(request.result), request.next);
  }

  /**
   * Waits until another thread has written the request, or gives the batch for this one to write.
   */
  private synchronized List<Request<?>> join(Request<?> request) {
    queue.add(request);
    while (writing && !request.settled) {
      try {
        wait();
      } catch (InterruptedException e) {
        // Interrupts are meant for calls. A checkpoint is never left half way.
      }
    }
    if (request.settled) {
      return List.of();
    }
    List<Request<?>> batch = queue;
    queue = new ArrayList<>();
    writing = true;
    return batch;
  }

  private void lead(List<Request<?>> batch) {
    RuntimeException failure = null;
    try {
      writePatiently(batch);
    } catch (RuntimeException e) {
      failure = e;
    } catch (Error e) {
      failure = new WorkerException("a checkpoint failed: " + e, e);
    }
    synchronized (this) {
      for (Request<?> request : batch) {
        request.failure = failure;
        request.settled = true;
      }
      writing = false;
      notifyAll();
    }
  }

  private void writePatiently(List<Request<?>> batch) {
    long start = System.nanoTime();
    while (true) {
      try {
        store.change(tx -> write(tx, batch));
        return;
      } catch (UnavailableException e) {
        // A commit of unknown fate is given up only after longer than this, so it is never
        // repeated.
        if (System.nanoTime() - start > PATIENCE.toNanos()) {
          throw e;
        }
        LockSupport.parkNanos(200_000_000);
      }
    }
  }

  private void write(Tx tx, List<Request<?>> batch) {
    List<Request<?>> free = new ArrayList<>();
    for (Request<?> request : batch) {
      if (request.run(tx)) {
        free.add(request);
      }
    }
    if (!free.isEmpty()) {
      List<Claimer.Claim> claims = claimer.apply(tx, free.size());
      for (int i = 0; i < claims.size(); i++) {
        free.get(i).next = claims.get(i);
      }
    }
  }

  private static final class Request<T> {
    private final Function<Tx, T> write;
    private final Predicate<T> freesPlace;
    private @Nullable T result;
    private Claimer.@Nullable Claim next;
    private @Nullable RuntimeException failure;
    private boolean settled;

    Request(Function<Tx, T> write, Predicate<T> freesPlace) {
      this.write = write;
      this.freesPlace = freesPlace;
    }

    boolean run(Tx tx) {
      next = null;
      T value = write.apply(tx);
      result = value;
      return freesPlace.test(value);
    }
  }
}
