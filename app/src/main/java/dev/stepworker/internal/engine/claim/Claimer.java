package dev.stepworker.internal.engine.claim;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.Rate;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.owner.ClaimOwner;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.claim.ClaimTerms;
import dev.stepworker.internal.store.claim.Claims;
import dev.stepworker.internal.store.claim.ReadyQueue;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.Position;
import dev.stepworker.internal.store.job.ReadyGroup;
import dev.stepworker.internal.store.job.StartState;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.TickOptions;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;

/** Claims a tick's next jobs, only ever for places that are free. */
public final class Claimer {
  /** A job that this tick owns, with the definition that it runs on. */
  public record Claim(JobRow job, Workflow workflow) {}

  private final EngineContext context;
  private final Admission admission;
  private final ClaimOwner owner;
  private final JobFilter filter;
  private final int places;
  private final long limit;
  private final AtomicLong claimed = new AtomicLong();

  public Claimer(
      EngineContext context,
      DefinitionResolver definitionResolver,
      ClaimOwner owner,
      TickOptions options) {
    this.context = context;
    this.owner = owner;
    admission = new Admission(definitionResolver, context.settings().host());
    filter = options.filter();
    places = options.parallel().orElse(context.settings().parallel());
    limit = options.limit();
  }

  public int places() {
    return places;
  }

  public long claimed() {
    return claimed.get();
  }

  /**
   * Loads the definitions that a claim would need, which is too slow to do under the write lock.
   */
  public List<ReadyGroup> prepare() {
    List<ReadyGroup> groups = filtered(context.store().read(tx -> tx.readyQueue().all()));
    groups.forEach(admission::resolve);
    return groups;
  }

  /**
   * Claims the next jobs, in order.
   *
   * @param crashed whether to take the jobs that were running at a death, or all others
   */
  public List<Claim> claim(Tx tx, int wanted, boolean crashed) {
    Claims.Survey survey = tx.claims().survey(owner.registry().id());
    int most = Math.min(allowed(wanted), places - survey.placesInUse());
    if (most <= 0) {
      return List.of();
    }
    Map<ReadyGroup, Admission.RunsHere> runnable =
        runnableGroups(survey.groups(), group -> group.crashed() == crashed);
    runnable.forEach(
        (group, runsHere) -> {
          if (Admission.needsRoom(group, runsHere)) {
            tx.limits().lockConcurrency(group.workflow());
          }
        });
    List<Claim> claims =
        runnable.size() == 1
            ? fromOnlyGroup(tx, runnable.entrySet().iterator().next(), most)
            : fromGroups(tx, runnable, most);
    claimed.addAndGet(claims.size());
    tx.onRollback(() -> claimed.addAndGet(-claims.size()));
    return claims;
  }

  /** With no other group to compare with, choosing and claiming are one statement. */
  private List<Claim> fromOnlyGroup(
      Tx tx, Map.Entry<ReadyGroup, Admission.RunsHere> only, int most) {
    Admission.RunsHere runsHere = only.getValue();
    Admission.Capacity capacity = Admission.capacity(tx, only.getKey(), runsHere, context.now());
    return !capacity.isOpen()
        ? List.of()
        : tx
            .claims()
            .takeFirst(only.getKey(), filter, admitted(runsHere, capacity, most), terms(runsHere))
            .stream()
            .map(job -> new Claim(job, runsHere.workflow()))
            .toList();
  }

  private ClaimTerms terms(Admission.RunsHere runsHere) {
    boolean owesCleanup =
        runsHere.step().equals(Position.CLEAN_UP) || !runsHere.workflow().onEnd().isEmpty();
    return new ClaimTerms(
        runsHere.step(),
        owesCleanup,
        runsHere.workflow().giveUpAfter().orElse(null),
        owner.id(),
        owner.registry().id(),
        context.now());
  }

  private static int admitted(Admission.RunsHere runsHere, Admission.Capacity capacity, int most) {
    return Math.min(runsHere.rate().map(Rate::calls).orElse(most), Math.min(most, capacity.room()));
  }

  private List<Claim> fromGroups(Tx tx, Map<ReadyGroup, Admission.RunsHere> runnable, int most) {
    List<ReadyQueue.Candidate> next = candidates(tx, runnable, most);
    Map<ReadyGroup, List<Long>> chosen = new LinkedHashMap<>();
    next.forEach(
        candidate ->
            chosen
                .computeIfAbsent(candidate.group(), group -> new ArrayList<>())
                .add(candidate.id()));
    Map<Long, Claim> claims = new HashMap<>();
    chosen.forEach(
        (group, ids) -> {
          Admission.RunsHere runsHere = requireNonNull(runnable.get(group));
          for (JobRow job : tx.claims().take(ids, terms(runsHere))) {
            claims.put(job.id(), new Claim(job, runsHere.workflow()));
          }
        });
    return next.stream()
        .map(candidate -> claims.get(candidate.id()))
        .filter(Objects::nonNull)
        .toList();
  }

  /**
   * How many more jobs this tick owes a turn, up to {@code most}.
   *
   * @param crashedToo whether the tick still takes jobs that were running at a death
   */
  public int waiting(Tx tx, int most, boolean crashedToo) {
    return allowed(most) <= 0
        ? 0
        : candidates(
                tx,
                runnableGroups(tx.readyQueue().all(), group -> crashedToo || !group.crashed()),
                allowed(most))
            .size();
  }

  /**
   * How many jobs, up to {@code most}, have a higher priority than all that were running at a
   * death. Empty if none of those can have a turn.
   */
  public OptionalInt countAheadOfCrashed(Tx tx, int most) {
    List<ReadyGroup> groups = tx.readyQueue().all();
    List<ReadyQueue.Candidate> crashed =
        candidates(tx, runnableGroups(groups, ReadyGroup::crashed), 1);
    if (crashed.isEmpty()) {
      return OptionalInt.empty();
    }
    return OptionalInt.of(
        (int)
            candidates(tx, runnableGroups(groups, group -> !group.crashed()), most).stream()
                .filter(other -> other.outranks(crashed.get(0)))
                .count());
  }

  /** Whether a rate will let one of this tick's jobs through before that time. */
  public boolean expectsMore(Tx tx, Instant end) {
    return allowed(1) > 0
        && runnableGroups(tx.readyQueue().all(), group -> !group.crashed()).entrySet().stream()
            .filter(group -> group.getValue().rate().isPresent())
            .anyMatch(
                group -> {
                  Admission.Capacity capacity =
                      Admission.capacity(tx, group.getKey(), group.getValue(), context.now());
                  return capacity.room() > 0
                      && requireNonNullElse(capacity.rateFreeAt(), context.now()).isBefore(end)
                      && !tx.readyQueue().first(group.getKey(), filter, owner.id(), 1).isEmpty()
                      && tx.claims().placesInUse(owner.registry().id()) < places;
                });
  }

  private int allowed(int wanted) {
    return (int) Math.min(wanted, limit - claimed.get());
  }

  private List<ReadyGroup> filtered(List<ReadyGroup> all) {
    List<ReadyGroup> groups = new ArrayList<>(all);
    groups.removeIf(
        group -> !filter.workflows().isEmpty() && !filter.workflows().contains(group.workflow()));
    return groups;
  }

  /** In the store's order, so that all machines take their locks in the same one. */
  private Map<ReadyGroup, Admission.RunsHere> runnableGroups(
      List<ReadyGroup> groups, Predicate<ReadyGroup> wanted) {
    Map<ReadyGroup, Admission.RunsHere> runnable = new LinkedHashMap<>();
    for (ReadyGroup group : filtered(groups)) {
      if (wanted.test(group) && admission.resolve(group) instanceof Admission.RunsHere runsHere) {
        runnable.put(group, runsHere);
      }
    }
    return runnable;
  }

  private List<ReadyQueue.Candidate> candidates(
      Tx tx, Map<ReadyGroup, Admission.RunsHere> runnable, int most) {
    List<ReadyQueue.Candidate> all = new ArrayList<>();
    Map<String, Integer> room = new HashMap<>();
    runnable.forEach(
        (group, runsHere) -> {
          Admission.Capacity capacity = Admission.capacity(tx, group, runsHere, context.now());
          if (capacity.isOpen()) {

            all.addAll(
                tx.readyQueue()
                    .first(group, filter, owner.id(), admitted(runsHere, capacity, most)));
            room.merge(group.workflow(), capacity.room(), Math::min);
          }
        });
    Collections.sort(all);
    List<ReadyQueue.Candidate> next = new ArrayList<>();
    for (ReadyQueue.Candidate candidate : all) {
      ReadyGroup group = candidate.group();
      // A workflow's groups share its room.
      boolean fits =
          group.startState() == StartState.STARTED
              || room.merge(group.workflow(), -1, Integer::sum) >= 0;
      if (fits && next.size() < most) {
        next.add(candidate);
      }
    }
    return next;
  }
}
