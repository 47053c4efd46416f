package dev.stepworker.internal.engine.claim;

import dev.stepworker.internal.config.Settings;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.claim.JobScope;
import dev.stepworker.internal.store.claim.ReadyQueue.Candidate;
import dev.stepworker.internal.store.job.StartState;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Goes once through the candidates, in order. A job gets a place and its locks, or is parked
 * because a lock is full, or is left as it is.
 */
final class JobPicker {
  /** A job that has taken its locks, and must now be claimed. */
  record Pick(Candidate job, Admission.RunsHere runsHere, Optional<String> ownPlace) {}

  /**
   * What one pass has given.
   *
   * @param mayFindMore whether another pass, with new candidates, could pick further jobs
   */
  record Pass(List<Pick> picks, boolean mayFindMore) {}

  private final Tx tx;
  private final Settings settings;
  private final Candidates candidates;
  private final FreePlaces places;
  private final List<Pick> picks = new ArrayList<>();
  private final Map<Long, String> parked = new LinkedHashMap<>();

  /** The locks with room that a parked job did not take, and that the next waiter may want. */
  private final Set<String> passedOn = new HashSet<>();

  /** False once a job that is not among the candidates may come before the remaining ones. */
  private boolean orderIsKnown = true;

  JobPicker(Tx tx, Settings settings, Candidates candidates, FreePlaces places) {
    this.tx = tx;
    this.settings = settings;
    this.candidates = candidates;
    this.places = places;
  }

  Pass run() {
    List<Candidate> jobs = candidates.inOrder();
    Set<String> names = new HashSet<>();
    jobs.forEach(job -> names.addAll(job.neededLocks()));
    if (!names.isEmpty()) {
      tx.takenLocks().excludeOthers();
    }
    LockAdmission locks = new LockAdmission(tx, settings, names);
    // Asked after the holders: if one of them has just ended, its waiters must be woken first.
    orderIsKnown = names.isEmpty() || tx.freedLocks().isEmpty();
    for (Candidate job : jobs) {
      if (fits(job)) {
        decide(job, locks);
      }
      if (candidates.isLastRead(job) && fits(job)) {
        orderIsKnown = false;
      }
    }
    tx.lockWaiters().park(parked);
    tx.freedLocks().addIfAwaited(passedOn);
    tx.takenLocks().add(picks.stream().map(Pick::job).toList());
    return new Pass(picks, !orderIsKnown || !parked.isEmpty());
  }

  private boolean fits(Candidate job) {
    return candidates.hasRoomFor(job) && places.roomFor(candidates.definitionOf(job)) > 0;
  }

  private void decide(Candidate job, LockAdmission locks) {
    List<String> full = locks.fullFor(job.asHolder(), job.neededLocks());
    if (!full.isEmpty()) {
      parked.put(job.id(), full.get(0));
      job.neededLocks().stream().filter(name -> !full.contains(name)).forEach(passedOn::add);
      orderIsKnown &= passedOn.isEmpty();
    } else if (orderIsKnown) {
      Admission.RunsHere runsHere = candidates.definitionOf(job);
      candidates.admit(job);
      locks.grant(job.asHolder(), job.neededLocks());
      if (job.asHolder().hasChildren() && job.group().startState() != StartState.STARTED) {
        // It has been resumed, and its descendants may have been parked before it had anything to
        // lend.
        tx.freedLocks().addAwaitedBy(JobScope.familyOf(job.id(), true));
      }
      picks.add(new Pick(job, runsHere, places.take(runsHere)));
    }
  }
}
