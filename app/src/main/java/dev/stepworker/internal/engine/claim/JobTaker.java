package dev.stepworker.internal.engine.claim;

import dev.stepworker.internal.engine.claim.Claimer.Claim;
import dev.stepworker.internal.engine.claim.Claimer.Claimed;
import dev.stepworker.internal.engine.claim.Claimer.Demand;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.owner.ClaimOwner;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.claim.ClaimTerms;
import dev.stepworker.internal.store.claim.Claims;
import dev.stepworker.internal.store.claim.JobScope;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.ReadyGroup;
import dev.stepworker.internal.store.job.StartState;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** The work of one claim's transaction: it wakes the waiters of freed locks, and takes jobs. */
final class JobTaker {
  /** With {@link #MOST_EXTRA}, this bounds the time for which parking holds up other writers. */
  private static final int MOST_PASSES = 12;

  /** The most jobs of a group that one pass reads in order to park them. */
  private static final int MOST_EXTRA = 496;

  private final EngineContext context;
  private final RunnableGroups runnable;
  private final LockWaker waker;
  private final ClaimOwner owner;
  private final JobScope scope;
  private final Eagerness eagerness;

  JobTaker(
      EngineContext context,
      RunnableGroups runnable,
      LockWaker waker,
      ClaimOwner owner,
      JobScope scope,
      Eagerness eagerness) {
    this.eagerness = eagerness;
    this.context = context;
    this.runnable = runnable;
    this.waker = waker;
    this.owner = owner;
    this.scope = scope;
  }

  Claimed take(Tx tx, Claims.Survey survey, Demand demand) {
    Claimed claimed = claimReady(tx, survey, demand);
    claimed.claims().forEach(claim -> context.pings().claimed(tx, claim.job()));
    return claimed;
  }

  private Claimed claimReady(Tx tx, Claims.Survey survey, Demand demand) {
    Map<ReadyGroup, Admission.RunsHere> groups = withPlaces(survey.groups(), demand);
    if (survey.hasFreedLocks() || groups.entrySet().stream().anyMatch(JobTaker::needsLocks)) {
      groups = afterWaking(tx, 0, demand);
    }
    if (groups.size() == 1) {
      Optional<List<Claim>> claims = fromOnlyGroup(tx, groups, demand);
      if (claims.isPresent()) {
        return new Claimed(claims.get(), survey.hasFreedLocks());
      }
    }
    List<Claim> claims = new ArrayList<>();
    Demand left = demand;
    int extra = 0;
    for (int pass = 1; ; pass++) {
      JobPicker.Pass picked = pick(tx, groups, left, extra);
      List<Claim> taken = claim(tx, picked.picks());
      claims.addAll(taken);
      int shared = (int) taken.stream().filter(claim -> !claim.job().hasOwnPlace()).count();
      left = new Demand(left.shared() - shared, left.total() - taken.size(), left.crashed());
      if (!picked.mayFindMore() || left.total() == 0 || pass == MOST_PASSES) {
        return new Claimed(claims, picked.mayFindMore() || survey.hasFreedLocks());
      }
      extra = Math.min(MOST_EXTRA, 4 * extra + 4);
      groups = afterWaking(tx, extra, left);
    }
  }

  private static boolean needsLocks(Map.Entry<ReadyGroup, Admission.RunsHere> group) {
    return group.getKey().startState() != StartState.STARTED
        && !group.getValue().workflow().locks().isEmpty();
  }

  /** It excludes other workers before any workflow is locked, so that none waits in a circle. */
  private Map<ReadyGroup, Admission.RunsHere> afterWaking(Tx tx, int atLeast, Demand demand) {
    tx.takenLocks().excludeOthers();
    waker.wake(tx, atLeast);
    return withPlaces(tx.readyQueue().all(), demand);
  }

  /** The runnable groups for which there may be a place. */
  private Map<ReadyGroup, Admission.RunsHere> withPlaces(List<ReadyGroup> all, Demand demand) {
    Map<ReadyGroup, Admission.RunsHere> groups =
        runnable.among(all, group -> group.crashed() == demand.crashed());
    if (demand.shared() <= 0) {
      groups.values().removeIf(runsHere -> FreePlaces.ownPlaceOf(runsHere).isEmpty());
    }
    return groups;
  }

  /** Keeps other machines from using up the room or the own place that this claim counts on. */
  private static void lockWorkflow(Tx tx, ReadyGroup group, Admission.RunsHere runsHere) {
    if (Admission.needsRoom(group, runsHere) || FreePlaces.ownPlaceOf(runsHere).isPresent()) {
      tx.limits().lockConcurrency(group.workflow());
    }
  }

  /**
   * With no other group to compare with, choosing and claiming are one statement. Gives nothing if
   * the group needs more than that.
   */
  private Optional<List<Claim>> fromOnlyGroup(
      Tx tx, Map<ReadyGroup, Admission.RunsHere> groups, Demand demand) {
    Map.Entry<ReadyGroup, Admission.RunsHere> only = groups.entrySet().iterator().next();
    ReadyGroup group = only.getKey();
    Admission.RunsHere runsHere = only.getValue();
    if (needsLocks(only) || FreePlaces.ownPlaceOf(runsHere).isPresent()) {
      return Optional.empty();
    }
    lockWorkflow(tx, group, runsHere);
    Admission.Capacity capacity = Admission.capacity(tx, group, runsHere, context.now());
    if (!capacity.lenders().isEmpty()) {
      return Optional.empty();
    }
    int most = Candidates.admitted(runsHere, capacity, Math.min(demand.shared(), demand.total()));
    if (most <= 0) {
      return Optional.of(List.of());
    }
    List<JobRow> jobs =
        tx.claims().takeFirst(group, scope, most, terms(runsHere, Optional.empty()));
    // The first jobs may have locks from an earlier definition, which that statement leaves alone.
    return jobs.isEmpty() && group.startState() != StartState.STARTED
        ? Optional.empty()
        : Optional.of(jobs.stream().map(job -> new Claim(job, runsHere.workflow())).toList());
  }

  private JobPicker.Pass pick(
      Tx tx, Map<ReadyGroup, Admission.RunsHere> groups, Demand demand, int extra) {
    groups.forEach((group, runsHere) -> lockWorkflow(tx, group, runsHere));
    FreePlaces places = new FreePlaces(tx, demand.shared(), demand.total());
    Candidates candidates = new Candidates(tx, scope, owner.id(), context.now());
    groups.forEach(
        (group, runsHere) -> candidates.read(group, runsHere, places.roomFor(runsHere), extra));
    return new JobPicker(tx, context.settings(), candidates, places).run();
  }

  /** Claims a group's jobs with one statement, and one more for the job in its own place. */
  private List<Claim> claim(Tx tx, List<JobPicker.Pick> picks) {
    Map<List<Object>, List<JobPicker.Pick>> alike = new LinkedHashMap<>();
    for (JobPicker.Pick pick : picks) {
      alike
          .computeIfAbsent(List.of(pick.job().group(), pick.ownPlace()), key -> new ArrayList<>())
          .add(pick);
    }
    Map<Long, Claim> claims = new HashMap<>();
    for (List<JobPicker.Pick> same : alike.values()) {
      Admission.RunsHere runsHere = same.get(0).runsHere();
      List<Long> ids = same.stream().map(pick -> pick.job().id()).toList();
      for (JobRow job : tx.claims().take(ids, terms(runsHere, same.get(0).ownPlace()))) {
        claims.put(job.id(), new Claim(job, runsHere.workflow()));
      }
    }
    return picks.stream()
        .map(pick -> claims.get(pick.job().id()))
        .filter(Objects::nonNull)
        .toList();
  }

  private ClaimTerms terms(Admission.RunsHere runsHere, Optional<String> ownPlace) {
    return runsHere.terms(ownPlace.orElse(null), eagerness, owner, context.now());
  }
}
