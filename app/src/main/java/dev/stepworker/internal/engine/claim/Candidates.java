package dev.stepworker.internal.engine.claim;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.Rate;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.claim.JobScope;
import dev.stepworker.internal.store.claim.ReadyQueue.Candidate;
import dev.stepworker.internal.store.job.ReadyGroup;
import dev.stepworker.internal.store.job.StartState;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The first jobs of several groups, and how many of them their concurrency and rates admit. */
final class Candidates {
  private final Tx tx;
  private final JobScope scope;
  private final long owner;
  private final Instant now;
  private final Map<Long, Candidate> jobs = new HashMap<>();
  private final Map<ReadyGroup, Admission.RunsHere> definitions = new HashMap<>();
  private final Map<ReadyGroup, Integer> groupRoom = new HashMap<>();

  /** A workflow's groups share the room of its concurrency. */
  private final Map<String, Occupancy> concurrency = new HashMap<>();

  private final Set<Long> lastRead = new HashSet<>();

  Candidates(Tx tx, JobScope scope, long owner, Instant now) {
    this.tx = tx;
    this.scope = scope;
    this.owner = owner;
    this.now = now;
  }

  /** How many jobs of a group, up to {@code most}, its limits let start without a loan. */
  static int admitted(Admission.RunsHere runsHere, Admission.Capacity capacity, int most) {
    return Math.min(
        withinRate(runsHere, capacity, most), Math.max(0, capacity.concurrency().room()));
  }

  private static int withinRate(
      Admission.RunsHere runsHere, Admission.Capacity capacity, int most) {
    return capacity.rateFreeAt() == null
        ? Math.min(runsHere.rate().map(Rate::calls).orElse(most), most)
        : 0;
  }

  /**
   * Reads a group's first jobs, of which up to {@code most} may be admitted.
   *
   * @param extra how many more to read, in case some must wait for a lock
   */
  void read(ReadyGroup group, Admission.RunsHere runsHere, int most, int extra) {
    if (most <= 0) {
      return;
    }
    Admission.Capacity capacity = Admission.capacity(tx, group, runsHere, now);
    int withinRate = withinRate(runsHere, capacity, most);
    if (withinRate <= 0) {
      return;
    }
    int admitted = admitted(runsHere, capacity, most);
    if (admitted > 0) {
      int wanted = admitted + (group.startState() == StartState.STARTED ? 0 : extra);
      add(tx.readyQueue().first(group, scope, owner, wanted), wanted);
    }
    for (long lender : capacity.lenders()) {
      add(tx.readyQueue().firstBelow(lender, group, scope, owner, 1 + extra), 1 + extra);
    }
    definitions.put(group, runsHere);
    groupRoom.put(group, withinRate);
    if (Admission.needsRoom(group, runsHere)) {
      concurrency.put(group.workflow(), capacity.concurrency());
    }
  }

  private void add(List<Candidate> first, int wanted) {
    first.forEach(job -> jobs.put(job.id(), job));
    if (first.size() == wanted) {
      lastRead.add(first.get(wanted - 1).id());
    }
  }

  /** The next job comes first. */
  List<Candidate> inOrder() {
    List<Candidate> sorted = new ArrayList<>(jobs.values());
    Collections.sort(sorted);
    return sorted;
  }

  Admission.RunsHere definitionOf(Candidate job) {
    return requireNonNull(definitions.get(job.group()));
  }

  /** Whether its group may have further jobs, which were not read. */
  boolean isLastRead(Candidate job) {
    return lastRead.contains(job.id());
  }

  boolean hasRoomFor(Candidate job) {
    Occupancy limit = concurrencyFor(job);
    return groupRoom.getOrDefault(job.group(), 0) > 0
        && (limit == null || limit.admits(job.asHolder().ancestors()));
  }

  void admit(Candidate job) {
    groupRoom.merge(job.group(), -1, Integer::sum);
    Occupancy limit = concurrencyFor(job);
    if (limit != null) {
      limit.add(job.asHolder());
    }
  }

  /** Null if the job needs no share of a concurrency limit. */
  private @Nullable Occupancy concurrencyFor(Candidate job) {
    return job.group().startState() == StartState.STARTED
        ? null
        : concurrency.get(job.group().workflow());
  }

  /** Admits the next jobs, up to {@code most}, without regard to places and locks. */
  List<Candidate> admitFirst(int most) {
    List<Candidate> next = new ArrayList<>();
    for (Candidate job : inOrder()) {
      if (next.size() < most && hasRoomFor(job)) {
        admit(job);
        next.add(job);
      }
    }
    return next;
  }
}
