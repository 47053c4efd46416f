package dev.stepworker.internal.engine.claim;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.Workflow;
import dev.stepworker.internal.engine.claim.Claimer.Claim;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.owner.ClaimOwner;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.claim.ClaimTerms;
import dev.stepworker.internal.store.claim.JobScope;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.ReadyGroup;
import dev.stepworker.internal.store.job.StartState;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Claims one batch of jobs for the {@link AheadQueue}, if the next jobs allow that. */
record AheadTaker(
    EngineContext context,
    RunnableGroups runnable,
    ClaimOwner owner,
    JobScope scope,
    Eagerness eagerness) {
  /** Jobs that are claimed but not read yet, in their order. */
  record Taken(List<Long> ids, Workflow workflow) {}

  /**
   * Takes none unless one group has all ready jobs, and as many again are left for other workers.
   */
  Optional<Taken> take(Tx tx, int priority, int count) {
    Map<ReadyGroup, Admission.RunsHere> groups =
        runnable.among(tx.readyQueue().all(), group -> true);
    if (groups.size() != 1) {
      return Optional.empty();
    }
    ReadyGroup group = groups.keySet().iterator().next();
    Admission.RunsHere runsHere = groups.values().iterator().next();
    if (!canGoBack(group, runsHere) || !tx.aheadClaims().areNext(group, priority, 2 * count)) {
      return Optional.empty();
    }
    ClaimTerms terms = runsHere.terms(null, eagerness, owner, context.now());
    List<Long> ids = tx.claims().takeFirstUnread(group, scope, count, terms);
    if (ids.isEmpty()) {
      return Optional.empty();
    }
    tx.aheadClaims().add(owner.id(), owner.registry().id(), ids);
    return Optional.of(new Taken(ids, runsHere.workflow()));
  }

  /** A claim can be undone only if it takes no share of any limit, and sets no timer. */
  private static boolean canGoBack(ReadyGroup group, Admission.RunsHere runsHere) {
    Workflow workflow = runsHere.workflow();
    return group.startState() == StartState.NEW
        && !group.crashed()
        && runsHere.rate().isEmpty()
        && workflow.concurrency().isEmpty()
        && workflow.locks().isEmpty()
        && FreePlaces.ownPlaceOf(runsHere).isEmpty()
        && workflow.onEnd().isEmpty()
        && workflow.giveUpAfter().isEmpty()
        && workflow.slowAfter().isEmpty()
        && workflow.ping().isEmpty();
  }

  /** Apart from the claim, since on SQLite that holds up all checkpoints and reading does not. */
  List<Claim> read(Taken taken) {
    Map<Long, JobRow> jobs = context.store().readBeside(tx -> tx.aheadClaims().read(taken.ids()));
    List<Claim> claims = new ArrayList<>(jobs.size());
    for (long id : taken.ids()) {
      claims.add(new Claim(requireNonNull(jobs.get(id)), taken.workflow()));
    }
    return claims;
  }
}
