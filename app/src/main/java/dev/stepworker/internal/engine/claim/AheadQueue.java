package dev.stepworker.internal.engine.claim;

import dev.stepworker.internal.engine.claim.Claimer.Claim;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.value.Deadline;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The jobs that a tick has claimed ahead of its places. While jobs are very quick, a second thread
 * claims and reads the next ones, so that a commit only has to note which of them begin.
 */
final class AheadQueue {
  private static final int SMALLEST_BATCH = 32;
  private static final int LARGEST_BATCH = 256;

  /** The next batch is claimed when the jobs that wait would fill less than one. */
  static final int MOST_WAITING = 2 * LARGEST_BATCH;

  /** Jobs that have waited this long go back, where other workers can take them. */
  private static final Duration LONGEST_WAIT = Duration.ofMillis(250);

  /** The jobs of one claim, in order. */
  private static final class Batch {
    private final List<Claim> claims;
    private final Deadline giveBackAt;
    private volatile int taken;

    Batch(List<Claim> claims, Deadline giveBackAt) {
      this.claims = claims;
      this.giveBackAt = giveBackAt;
    }

    int waiting() {
      return claims.size() - taken;
    }

    void take(Tx tx, int count) {
      int before = taken;
      tx.onRollback(() -> taken = before);
      taken = before + count;
    }
  }

  private final EngineContext context;
  private final AheadTaker taker;
  private final long owner;
  private final Pace pace;
  private final Queue<Batch> batches = new ConcurrentLinkedQueue<>();

  /** Held from a batch's claim until it is in the queue, so that no later job starts before it. */
  private final ReentrantLock claiming = new ReentrantLock();

  private volatile boolean batchIsWanted;

  /** Whether the database may have rows of this owner in {@code ahead_claims}. */
  private volatile boolean inUse;

  /** Whether a claim has failed, and so may have left claimed jobs that are in no batch here. */
  private volatile boolean failed;

  private volatile Deadline nextTry;
  private volatile @Nullable Thread fetcher;

  AheadQueue(EngineContext context, AheadTaker taker, long owner) {
    this.context = context;
    this.taker = taker;
    this.owner = owner;
    pace = new Pace(context.stopwatch());
    nextTry = context.stopwatch().after(Duration.ZERO);
  }

  /**
   * Gives up to this many jobs, which begin now.
   *
   * @param claimRest gets the jobs from here, and adds others in the usual way if they are too few
   */
  List<Claim> take(Tx tx, int most, UnaryOperator<List<Claim>> claimRest) {
    batches.removeIf(batch -> batch.waiting() == 0);
    if (waiting() >= most) {
      return claimRest.apply(takeWaiting(tx, most));
    }
    claiming.lock();
    try {
      return claimRest.apply(takeWaiting(tx, most));
    } finally {
      claiming.unlock();
    }
  }

  private List<Claim> takeWaiting(Tx tx, int most) {
    List<Claim> next = new ArrayList<>(most);
    for (Batch batch : batches) {
      int count = Math.min(most - next.size(), batch.waiting());
      if (count == 0) {
        break;
      }
      List<Claim> first = batch.claims.subList(batch.taken, batch.taken + count);
      if (isOverdue() || !begin(tx, batch, first)) {
        giveBack(tx);
        break;
      }
      batch.take(tx, count);
      next.addAll(first);
    }
    return next;
  }

  private boolean begin(Tx tx, Batch batch, List<Claim> claims) {
    List<Long> ids = new ArrayList<>(claims.size());
    for (Claim claim : claims) {
      ids.add(claim.job().id());
    }
    int priority = claims.get(claims.size() - 1).job().priority();
    return tx.aheadClaims().begin(owner, batch.claims.get(0).job().id(), ids, priority);
  }

  /** Hears of the jobs that have got free places, and claims more like them if jobs are quick. */
  void started(List<Claim> claims) {
    pace.count(claims.size());
    // A power of two, since each size needs a prepared statement of its own.
    int size = Math.min(LARGEST_BATCH, Integer.highestOneBit(pace.jobsPerWindow()));
    Thread last = fetcher;
    if (claims.isEmpty()
        || size < SMALLEST_BATCH
        || waiting() >= size
        || (last != null && last.isAlive())
        || !nextTry.isReached()) {
      return;
    }
    int priority = claims.get(claims.size() - 1).job().priority();
    Thread thread = new Thread(() -> fetch(priority, size), "stepworker-claims");
    thread.setDaemon(true);
    batchIsWanted = true;
    fetcher = thread;
    thread.start();
  }

  private void fetch(int priority, int size) {
    try {
      Optional<AheadTaker.Taken> taken =
          context.store().writeBeside(tx -> claimIfWanted(tx, priority, size));
      if (taken.isPresent()) {
        batches.add(new Batch(taker.read(taken.get()), context.stopwatch().after(LONGEST_WAIT)));
      }
    } catch (RuntimeException e) {
      // The tick gives back whatever was claimed. A lasting fault will also fail its own claims.
      LoggerFactory.getLogger(AheadQueue.class).warn("claiming jobs ahead failed", e);
      failed = true;
    } finally {
      if (claiming.isHeldByCurrentThread()) {
        claiming.unlock();
      }
    }
  }

  /**
   * The lock is taken inside the transaction, since on SQLite its other users hold the database.
   */
  private Optional<AheadTaker.Taken> claimIfWanted(Tx tx, int priority, int size) {
    if (!claiming.isHeldByCurrentThread()) {
      claiming.lock();
    }
    if (!batchIsWanted) {
      return Optional.empty();
    }
    Optional<AheadTaker.Taken> taken = taker.take(tx, priority, size);
    if (taken.isPresent()) {
      inUse = true;
    } else {
      nextTry = context.stopwatch().after(LONGEST_WAIT);
    }
    return taken;
  }

  /** Waits for a batch that is being claimed, and calls off one that is not yet. */
  private void stopFetching() {
    claiming.lock();
    try {
      batchIsWanted = false;
    } finally {
      claiming.unlock();
    }
  }

  /** Whether waiting jobs must go back although the tick's places are busy. */
  boolean isOverdue() {
    for (Batch batch : batches) {
      if (batch.waiting() > 0 && batch.giveBackAt.isReached()) {
        return true;
      }
    }
    return failed;
  }

  /** Waits for the second thread, and gives whether {@link #giveBack} has anything to do. */
  boolean isInUseAfterFetching() {
    stopFetching();
    Thread last = fetcher;
    while (last != null && last.isAlive()) {
      LockSupport.parkNanos(200_000);
    }
    return inUse;
  }

  void giveBack(Tx tx) {
    stopFetching();
    if (!inUse && !failed) {
      return;
    }
    tx.aheadClaims().giveBack(owner, context.now());
    batches.forEach(batch -> batch.take(tx, batch.waiting()));
    boolean hadFailed = failed;
    tx.onRollback(
        () -> {
          inUse = true;
          failed = hadFailed;
        });
    inUse = false;
    failed = false;
    // Jobs must prove quick again, so that a steady stream of urgent ones wastes few claims.
    pace.forget();
  }

  private int waiting() {
    int count = 0;
    for (Batch batch : batches) {
      count += batch.waiting();
    }
    return count;
  }
}
