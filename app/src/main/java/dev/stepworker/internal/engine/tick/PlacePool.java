package dev.stepworker.internal.engine.tick;

import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.engine.cancel.CancelCause;
import dev.stepworker.internal.engine.claim.Claimer;
import dev.stepworker.internal.engine.owner.ClaimOwner;
import dev.stepworker.internal.engine.turn.TickServices;
import dev.stepworker.internal.engine.turn.Turn;
import dev.stepworker.internal.store.Store;
import dev.stepworker.internal.store.claim.Claims;
import dev.stepworker.model.JobState;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** A tick's running turns, each on a thread that goes on to the next job when it gets one. */
final class PlacePool {

  private static final Duration REPORT_EVERY = Duration.ofMillis(150);

  private final TickServices services;
  private final Set<Place> active = ConcurrentHashMap.newKeySet();
  private final Set<Long> stuck = ConcurrentHashMap.newKeySet();

  /** By id, with whether the job had an own place. */
  private final Map<Long, Boolean> madeWay = new ConcurrentHashMap<>();

  private final Set<Long> unreleased = ConcurrentHashMap.newKeySet();
  private final Semaphore changes = new Semaphore(0);
  private final AtomicReference<@Nullable RuntimeException> failure = new AtomicReference<>();
  private @Nullable Watchdog watchdog;
  private long reportedAt = System.nanoTime();
  private boolean interrupted;

  PlacePool(TickServices services) {
    this.services = services;
  }

  int active() {
    return active.size();
  }

  /** How many of the active turns use up one of the machine's places. */
  int shared() {
    return (int) active.stream().filter(place -> !place.isOwn).count();
  }

  List<Long> stuck() {
    return stuck.stream().sorted().toList();
  }

  void start(Claimer.Claim claim) {
    Place place = new Place(claim);
    active.add(place);
    if (watchdog == null) {
      watchdog =
          new Watchdog(services, () -> active.stream().map(each -> each.turn).toList(), this::fail);
    }
    ClaimOwner owner = services.owner().share();
    Thread thread =
        new Thread(
            () -> {
              try (owner) {
                place.work();
              } catch (RuntimeException | Error e) {
                fail(
                    e instanceof RuntimeException known
                        ? known
                        : new WorkerException("the worker failed: " + e, e));
                unreleased.add(place.turn.jobId());
                place.turn.nextJob().ifPresent(next -> handBack(next.job().id()));
              } finally {
                active.remove(place);
                changes.release();
              }
            },
            "stepworker-place");
    thread.setDaemon(true);
    thread.start();
  }

  /**
   * The jobs that made way for others although they had more to do. Without a free place, it gives
   * only those that had their own.
   */
  List<Long> takeJobsThatMadeWay(boolean placeIsFree) {
    List<Long> ids =
        madeWay.entrySet().stream()
            .filter(job -> placeIsFree || job.getValue())
            .map(Map.Entry::getKey)
            .toList();
    ids.forEach(madeWay::remove);
    return ids;
  }

  /** Gives up on calls that do not end, and stores what the others have reported so far. */
  void watch() {
    List<Turn> turns = new ArrayList<>();
    for (Place place : List.copyOf(active)) {
      Turn turn = place.turn;

      if (turn.canceller().abandonIfStuck()) {
        active.remove(place);
        stuck.add(turn.jobId());
        turn.endWithoutCall();
      } else {
        turns.add(turn);
      }
    }
    if (!turns.isEmpty() && System.nanoTime() - reportedAt > REPORT_EVERY.toNanos()) {
      reportedAt = System.nanoTime();
      syncWithDatabase(turns);
    }
  }

  /** Passes aborts and pauses on to the turns, and stores their logs and progress. */
  private void syncWithDatabase(List<Turn> turns) {
    Store store = services.context().store();
    Map<Long, Claims.Held> claims = new HashMap<>();
    for (Claims.Held held : store.read(tx -> tx.claims().all())) {
      if (held.owner() == services.owner().id()) {
        claims.put(held.jobId(), held);
      }
    }
    for (Turn turn : turns) {
      Claims.Held held = claims.get(turn.jobId());
      if (held == null || held.state() != JobState.RUNNING) {
        turn.canceller().cancel(CancelCause.LOST);
      }
      turn.canceller().requestPause(held != null && held.pausing());
    }
    // Jobs whose checkpoint failed must not wait for their neighbours to finish.
    List.copyOf(unreleased).forEach(this::release);
    if (turns.stream().anyMatch(turn -> turn.reporter().hasNews())) {
      try {
        store.change(tx -> turns.forEach(turn -> turn.reporter().store(tx)));
      } catch (WorkerException e) {
        // The job's own checkpoint will be refused too, and that charges the job for it.
        if (!store.isRefusal(e)) {
          throw e;
        }
      }
    }
  }

  /** Releases a job that was claimed but never began, so that no death is counted against it. */
  private void handBack(long id) {
    unreleased.add(id);
    try {
      release(id);
    } catch (RuntimeException e) {
      fail(e);
    }
  }

  private void release(long id) {
    services
        .context()
        .store()
        .change(tx -> tx.claims().release(id, services.owner().id(), services.context().now()));
    unreleased.remove(id);
  }

  void wake() {
    changes.release();
  }

  /**
   * Waits until a place ends or {@link #wake} is called. An interrupt of the tick's own thread ends
   * the budget.
   */
  void awaitChange(Duration most) {
    try {
      if (changes.tryAcquire(most.toMillis(), TimeUnit.MILLISECONDS)) {
        changes.drainPermits();
      }
    } catch (InterruptedException e) {
      interrupted = true;
      services.budget().exhaust();
    }
  }

  /** The worker itself has failed. Calls under way may still finish and checkpoint. */
  void fail(RuntimeException error) {
    failure.compareAndSet(null, error);
    services.budget().exhaust();
  }

  /** Stops the watchdog, and throws if the worker has failed. */
  void close() {
    if (watchdog != null) {
      watchdog.close();
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
    RuntimeException error = failure.get();
    if (error != null) {
      throw error;
    }
  }

  private final class Place {
    private volatile Turn turn;
    private volatile boolean isOwn;

    Place(Claimer.Claim first) {
      turn = new Turn(services, first);
      isOwn = first.job().hasOwnPlace();
    }

    void work() {
      while (true) {
        turn.run();
        stuck.remove(turn.jobId());
        if (turn.madeWay()) {
          madeWay.put(turn.jobId(), isOwn);
        }
        Optional<Claimer.Claim> next = turn.nextJob();
        if (next.isEmpty()) {
          return;
        }
        turn = new Turn(services, next.get());
        isOwn = next.get().job().hasOwnPlace();
      }
    }
  }
}
