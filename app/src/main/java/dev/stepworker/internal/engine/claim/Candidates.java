package dev.stepworker.internal.engine.claim;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.Rate;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.claim.ReadyQueue.Candidate;
import dev.stepworker.internal.store.job.ReadyGroup;
import dev.stepworker.internal.store.job.StartState;
import dev.stepworker.model.JobFilter;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The first jobs of several groups, and how many of them their concurrency and rates admit. */
final class Candidates {
  private final Tx tx;
  private final JobFilter filter;
  private final long owner;
  private final Instant now;
  private final List<Candidate> jobs = new ArrayList<>();
  private final Map<ReadyGroup, Admission.RunsHere> definitions = new HashMap<>();
  private final Map<ReadyGroup, Integer> groupRoom = new HashMap<>();

  /** A workflow's groups share the room of its concurrency. */
  private final Map<String, Integer> workflowRoom = new HashMap<>();

  private final Set<Long> lastRead = new HashSet<>();

  Candidates(Tx tx, JobFilter filter, long owner, Instant now) {
    this.tx = tx;
    this.filter = filter;
    this.owner = owner;
    this.now = now;
  }

  /** How many jobs of a group, up to {@code most}, its limits let start. */
  static int admitted(Admission.RunsHere runsHere, Admission.Capacity capacity, int most) {
    return capacity.isOpen()
        ? Math.min(runsHere.rate().map(Rate::calls).orElse(most), Math.min(most, capacity.room()))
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
    int admitted = admitted(runsHere, capacity, most);
    if (admitted <= 0) {
      return;
    }
    int wanted = admitted + (group.startState() == StartState.STARTED ? 0 : extra);
    List<Candidate> first = tx.readyQueue().first(group, filter, owner, wanted);
    jobs.addAll(first);
    if (first.size() == wanted) {
      lastRead.add(first.get(wanted - 1).id());
    }
    definitions.put(group, runsHere);
    groupRoom.put(group, admitted);
    workflowRoom.merge(group.workflow(), capacity.room(), Math::min);
  }

  /** The next job comes first. */
  List<Candidate> inOrder() {
    Collections.sort(jobs);
    return jobs;
  }

  Admission.RunsHere definitionOf(Candidate job) {
    return requireNonNull(definitions.get(job.group()));
  }

  /** Whether its group may have further jobs, which were not read. */
  boolean isLastRead(Candidate job) {
    return lastRead.contains(job.id());
  }

  boolean hasRoomFor(Candidate job) {
    ReadyGroup group = job.group();
    return groupRoom.getOrDefault(group, 0) > 0
        && (group.startState() == StartState.STARTED
            || workflowRoom.getOrDefault(group.workflow(), 0) > 0);
  }

  void admit(Candidate job) {
    groupRoom.merge(job.group(), -1, Integer::sum);
    if (job.group().startState() != StartState.STARTED) {
      workflowRoom.merge(job.group().workflow(), -1, Integer::sum);
    }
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
