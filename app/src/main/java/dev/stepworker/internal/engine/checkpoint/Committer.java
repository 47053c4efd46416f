package dev.stepworker.internal.engine.checkpoint;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.UnavailableException;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.engine.claim.Claimer;
import dev.stepworker.internal.store.Store;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.claim.BatchCheckpoints;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Commits the checkpoints of a tick's places. Those that arrive together share one transaction, and
 * so one sync, with the claims for the places that they free.
 */
public final class Committer {
  /**
   * How long an outage is waited out. That is longer than for other writes, since a call whose
   * checkpoint is dropped must run again.
   */
  private static final Duration PATIENCE = Duration.ofSeconds(25);

  /** What a write gave, and the place's next job if it got one. */
  record Committed<T>(T result, Optional<Claimer.Claim> next) {}

  /**
   * A write. {@code stored} says that its checkpoint was stored already, in one statement with
   * others.
   */
  @FunctionalInterface
  interface Write<T> {
    T apply(Tx tx, boolean stored);
  }

  private final Store store;
  private final BiFunction<Tx, Integer, List<Claimer.Claim>> claimer;
  private final GroupCommitQueue<Request<?>> queue = new GroupCommitQueue<>();

  public Committer(Store store, BiFunction<Tx, Integer, List<Claimer.Claim>> claimer) {
    this.store = store;
    this.claimer = claimer;
  }

  /**
   * Returns when the write is durable. It may be run more than once, on another thread.
   *
   * @param freesPlace says from the write's result whether the place wants another job
   */
  <T> Committed<T> commit(Function<Tx, T> write, Predicate<T> freesPlace) {
    return commit(0, Optional::empty, (tx, stored) -> write.apply(tx), freesPlace);
  }

  /**
   * The same for a turn's last checkpoint. If {@code last} gives one, it may be stored together
   * with those of other places before {@code write} runs. It is asked inside the transaction.
   *
   * @param sharedRow the job whose row other workers' checkpoints may lock too; 0 if there is none
   */
  <T> Committed<T> commit(
      long sharedRow,
      Supplier<Optional<BatchCheckpoints.Last>> last,
      Write<T> write,
      Predicate<T> freesPlace) {
    Request<T> request = new Request<>(sharedRow, last, write, freesPlace);
    queue.join(request, this::lead);
    if (request.failure != null) {
      throw request.failure;
    }
    return new Committed<>(requireNonNull(request.result), Optional.ofNullable(request.next));
  }

  private void lead(List<Request<?>> batch) {
    try {
      writePatiently(batch);
    } catch (RuntimeException | Error e) {
      if (batch.size() > 1 && store.isRefusal(e)) {
        // Trying each alone shows which one the database refuses.
        batch.forEach(request -> lead(List.of(request)));
        return;
      }
      RuntimeException failure =
          e instanceof RuntimeException known
              ? known
              : new WorkerException("a checkpoint failed: " + e, e);
      batch.forEach(request -> request.failure = failure);
    }
  }

  private void writePatiently(List<Request<?>> batch) {
    long start = System.nanoTime();
    while (true) {
      try {
        store.checkpoint(tx -> write(tx, batch));
        return;
      } catch (UnavailableException e) {
        // If the answer to a commit was lost, the store has tried for longer than this to learn its
        // outcome. So such a commit, which may have been stored, is never repeated here.
        if (System.nanoTime() - start > PATIENCE.toNanos()) {
          throw e;
        }
        LockSupport.parkNanos(200_000_000);
      }
    }
  }

  private void write(Tx tx, List<Request<?>> batch) {
    List<BatchCheckpoints.Last> endings = new ArrayList<>();
    for (Request<?> request : batch) {
      request.offered = request.last.get();
      request.offered.ifPresent(endings::add);
    }
    Set<Long> stored = tx.batchCheckpoints().save(endings);
    List<Request<?>> free = new ArrayList<>();
    // All workers lock parents in one order, the newest first, which avoids most deadlocks.
    List<Request<?>> ordered = new ArrayList<>(batch);
    ordered.sort(Comparator.comparingLong(request -> -request.sharedRow));
    for (Request<?> request : ordered) {
      if (request.run(tx, stored)) {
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
    private final long sharedRow;
    private final Supplier<Optional<BatchCheckpoints.Last>> last;
    private final Write<T> write;
    private final Predicate<T> freesPlace;
    private Optional<BatchCheckpoints.Last> offered = Optional.empty();
    private @Nullable T result;
    private Claimer.@Nullable Claim next;
    private @Nullable RuntimeException failure;

    Request(
        long sharedRow,
        Supplier<Optional<BatchCheckpoints.Last>> last,
        Write<T> write,
        Predicate<T> freesPlace) {
      this.sharedRow = sharedRow;
      this.last = last;
      this.write = write;
      this.freesPlace = freesPlace;
    }

    boolean run(Tx tx, Set<Long> stored) {
      next = null;
      T value =
          write.apply(
              tx, offered.isPresent() && stored.contains(offered.get().checkpoint().jobId()));
      result = value;
      return freesPlace.test(value);
    }
  }
}
