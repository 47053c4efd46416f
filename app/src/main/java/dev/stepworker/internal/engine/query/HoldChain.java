package dev.stepworker.internal.engine.query;

import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.reason.JobHold;
import dev.stepworker.internal.reason.NeedsTurn;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.job.JobRow;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Follows a job's dependencies and locks, to find what holds it in the end. */
final class HoldChain {
  private HoldChain() {}

  /** The job's own holds, and then those of the jobs that it waits for, down to the roots. */
  static List<JobHold> of(EngineContext context, Tx tx, JobRow job) {
    WaitExplainer explainer = new WaitExplainer(context, tx, WaitExplainer.Detail.FULL);
    List<JobHold> chain = new ArrayList<>();
    boolean toldOfTicks = false;
    for (long id : jobIds(tx, job.id())) {
      for (JobHold held : explainer.of(id == job.id() ? job : tx.jobs().require(id))) {
        // Stopped ticks hold every job alike, so they are named once.
        boolean ofTicks = held.hold() instanceof NeedsTurn.NoTicks;
        if (!ofTicks || !toldOfTicks) {
          chain.add(held);
        }
        toldOfTicks |= ofTicks;
      }
    }
    return List.copyOf(chain);
  }

  /** As {@link #of}, and then the same for the first few jobs that hold a lock named there. */
  static List<JobHold> withLockHolders(EngineContext context, Tx tx, JobRow job) {
    List<JobHold> chain = new ArrayList<>(of(context, tx, job));
    Set<Long> holders = new LinkedHashSet<>();
    chain.forEach(
        held -> {
          if (held.hold() instanceof NeedsTurn.LockHeld lock) {
            holders.addAll(lock.holders());
          }
        });
    for (long holder : holders.stream().limit(WaitExplainer.MOST_NAMED).toList()) {
      Set<Long> named = chain.stream().map(JobHold::jobId).collect(Collectors.toSet());
      of(context, tx, tx.jobs().require(holder)).stream()
          .filter(
              held -> !named.contains(held.jobId()) && !(held.hold() instanceof NeedsTurn.NoTicks))
          .forEach(chain::add);
    }
    return List.copyOf(chain);
  }

  /**
   * The nearest jobs come first. A long chain is cut short, but its roots, which wait for no other
   * job, are always added.
   */
  private static Set<Long> jobIds(Tx tx, long first) {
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
