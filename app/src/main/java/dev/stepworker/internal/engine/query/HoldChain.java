package dev.stepworker.internal.engine.query;

import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.position.AwaitedChildren;
import dev.stepworker.internal.reason.Circle;
import dev.stepworker.internal.reason.Hold;
import dev.stepworker.internal.reason.JobHold;
import dev.stepworker.internal.reason.NeedsPerson;
import dev.stepworker.internal.reason.NeedsTurn;
import dev.stepworker.internal.reason.Waiting;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.model.JobState;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Follows a job's dependencies, descendants and locks, to find what holds it in the end. */
final class HoldChain {
  /** Of a parent's different sorts of waiting descendants, only so many are looked at. */
  private static final int MOST_EXPLAINED = 100;

  private final EngineContext context;
  private final Tx tx;
  private final WaitExplainer explainer;
  private final Map<Long, JobRow> named = new LinkedHashMap<>();
  private final List<JobHold> chain = new ArrayList<>();
  private boolean toldOfTicks;

  private HoldChain(EngineContext context, Tx tx, JobRow job) {
    this.context = context;
    this.tx = tx;
    explainer = new WaitExplainer(context, tx, WaitExplainer.Detail.FULL);
    follow(job);
    circle()
        .ifPresent(circle -> chain.add(0, new JobHold(job.id(), new NeedsPerson.InCircle(circle))));
  }

  /** The job's own holds, and then those of the jobs that it waits for, down to the roots. */
  static List<JobHold> of(EngineContext context, Tx tx, JobRow job) {
    return List.copyOf(new HoldChain(context, tx, job).chain);
  }

  /** As {@link #of}, and then the same for the first few jobs that hold a lock named there. */
  static List<JobHold> withLockHolders(EngineContext context, Tx tx, JobRow job) {
    HoldChain found = new HoldChain(context, tx, job);
    Set<Long> holders = new LinkedHashSet<>();
    for (JobHold held : found.chain) {
      if (held.hold() instanceof NeedsTurn.LockHeld lock) {
        holders.addAll(lock.holders());
      }
    }
    found.toldOfTicks = true;
    holders.stream()
        .limit(WaitExplainer.MOST_NAMED)
        .forEach(id -> found.follow(tx.jobs().require(id)));
    return List.copyOf(found.chain);
  }

  private void follow(JobRow first) {
    for (long id : dependencyIds(first.id())) {
      JobRow job = id == first.id() ? first : tx.jobs().require(id);
      add(job, explainer.of(job));
      if (job.state() == JobState.PENDING && AwaitedChildren.holdUp(job)) {
        addDescendants(job);
      }
    }
  }

  private void add(JobRow job, List<JobHold> holds) {
    if (named.putIfAbsent(job.id(), job) != null) {
      return;
    }
    for (JobHold held : holds) {
      // Stopped ticks hold every job alike, so they are named once.
      boolean ofTicks = held.hold() instanceof NeedsTurn.NoTicks;
      if (!ofTicks || !toldOfTicks) {
        chain.add(held);
      }
      toldOfTicks |= ofTicks;
    }
  }

  /** One of each sort, beginning with those that need a person. */
  private void addDescendants(JobRow parent) {
    tx.families().typicalDescendants(parent.id()).stream()
        .filter(job -> job.state() != JobState.PENDING || !AwaitedChildren.holdUp(job))
        .limit(MOST_EXPLAINED)
        .map(job -> Map.entry(job, explainer.of(job)))
        .filter(job -> !job.getValue().isEmpty())
        .sorted(
            Comparator.comparing(
                job ->
                    job.getValue().stream().noneMatch(held -> held.hold() instanceof NeedsPerson)))
        .limit(WaitExplainer.MOST_NAMED)
        .forEach(job -> add(job.getKey(), job.getValue()));
  }

  private Optional<Circle> circle() {
    if (chain.stream().map(JobHold::hold).noneMatch(HoldChain::mayLeadIntoCircle)) {
      return Optional.empty();
    }
    Circles circles = new Circles(context, tx, explainer.definitionResolver());
    return named.values().stream().flatMap(job -> circles.holding(job).stream()).findFirst();
  }

  private static boolean mayLeadIntoCircle(Hold hold) {
    return hold instanceof Waiting.Children
        || hold instanceof NeedsTurn.LockHeld
        || hold instanceof NeedsTurn.ConcurrencyLimit;
  }

  /**
   * The nearest jobs come first. A long chain is cut short, but its roots, which wait for no other
   * job, are always added.
   */
  private Set<Long> dependencyIds(long first) {
    Set<Long> ids = new LinkedHashSet<>(List.of(first));
    Deque<Long> open = new ArrayDeque<>(ids);
    while (!open.isEmpty() && ids.size() <= WaitExplainer.MOST_NAMED) {
      tx.dependencies().unmet(open.removeFirst()).stream()
          .limit(WaitExplainer.MOST_NAMED)
          .filter(ids::add)
          .forEach(open::add);
    }
    ids.addAll(tx.dependencies().roots(first, WaitExplainer.MOST_NAMED));
    return ids;
  }
}
