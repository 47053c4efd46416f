package dev.stepworker.internal.engine.query;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.engine.claim.Admission;
import dev.stepworker.internal.engine.claim.LockAdmission;
import dev.stepworker.internal.engine.claim.Occupancy;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.reason.Circle;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.job.Families;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.StartState;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;

/**
 * Finds the jobs that wait for each other in a circle. A job that holds a lock or a share of a
 * concurrency limit has started, and so waits for no other job but its descendants. Every circle
 * thus goes through a child that cannot start, and only such children are read.
 */
final class Circles {
  /** A lock or a concurrency limit, with its name in a sentence. */
  private record Limit(String name, Occupancy occupancy) {}

  /** A job cannot start while these holders stay. */
  private record Block(long jobId, List<Long> ancestors, String limit, List<Long> holders) {}

  private final EngineContext context;
  private final Tx tx;
  private final DefinitionResolver definitionResolver;
  private final Map<String, Limit> concurrencies = new HashMap<>();

  /** For each job that can never end, a descendant of it that can never start. */
  private final Map<Long, Block> stuck;

  Circles(EngineContext context, Tx tx, DefinitionResolver definitionResolver) {
    this.context = context;
    this.tx = tx;
    this.definitionResolver = definitionResolver;
    stuck = findStuck();
  }

  /** Each circle once. */
  List<Circle> all() {
    return stuck.keySet().stream().map(this::from).distinct().toList();
  }

  /** The circle that the job is in, or that keeps it from starting or ending. */
  Optional<Circle> holding(JobRow job) {
    if (stuck.containsKey(job.id())) {
      return Optional.of(from(job.id()));
    }
    if (job.startState() == StartState.STARTED || !job.state().isUnfinished()) {
      return Optional.empty();
    }
    Families.Unstarted waiter =
        new Families.Unstarted(job.id(), job.ancestors(), job.workflow(), job.locks());
    LockAdmission locks = new LockAdmission(tx, context.settings(), job.locks());
    return block(waiter, locks, limit -> limit.occupancy().keeping(stuck.keySet()))
        .map(block -> from(block.holders().get(0)));
  }

  /**
   * Begins with all ancestors of unstarted jobs, and drops those that could end once the holders
   * outside that set have ended, until no more can be dropped.
   */
  private Map<Long, Block> findStuck() {
    List<Families.Unstarted> waiters = tx.families().unstarted();
    LockAdmission locks =
        new LockAdmission(
            tx,
            context.settings(),
            waiters.stream().flatMap(job -> job.locks().stream()).distinct().toList());
    Set<Long> suspects = new HashSet<>();
    waiters.forEach(job -> suspects.addAll(job.ancestors()));
    while (true) {
      Map<String, Occupancy> lasting = new HashMap<>();
      Function<Limit, Occupancy> amongSuspects =
          limit ->
              lasting.computeIfAbsent(limit.name(), name -> limit.occupancy().keeping(suspects));
      Map<Long, Block> found = new TreeMap<>();
      for (Families.Unstarted job : waiters) {
        block(job, locks, amongSuspects)
            .ifPresent(block -> job.ancestors().forEach(id -> found.putIfAbsent(id, block)));
      }
      if (!suspects.retainAll(found.keySet())) {
        return found;
      }
    }
  }

  private Optional<Block> block(
      Families.Unstarted job, LockAdmission locks, Function<Limit, Occupancy> lasting) {
    List<Limit> limits = new ArrayList<>();
    job.locks().forEach(name -> limits.add(new Limit("the lock '" + name + "'", locks.of(name))));
    limits.add(concurrencies.computeIfAbsent(job.workflow(), this::concurrency));
    for (Limit limit : limits) {
      Occupancy left = lasting.apply(limit);
      if (!left.admits(job.ancestors())) {
        return Optional.of(
            new Block(job.id(), job.ancestors(), limit.name(), left.inTheWayOf(job.ancestors())));
      }
    }
    return Optional.empty();
  }

  private Limit concurrency(String workflow) {
    String name = "the concurrency limit of " + workflow;
    try {
      return new Limit(name, Admission.concurrency(tx, definitionResolver.workflow(workflow)));
    } catch (BadInputException e) {
      // A broken definition is a hold of its own.
      return new Limit(name, Occupancy.unlimited());
    }
  }

  /** Goes from holder to holder until one comes again. The circle then begins with its oldest. */
  private Circle from(long first) {
    Map<Long, Circle.Link> path = new LinkedHashMap<>();
    long id = first;
    while (!path.containsKey(id)) {
      Block block = requireNonNull(stuck.get(id));
      boolean isChild = block.ancestors().indexOf(id) == block.ancestors().size() - 1;
      path.put(id, new Circle.Link(id, block.jobId(), isChild, block.limit()));
      id = block.holders().get(0);
    }
    List<Circle.Link> all = new ArrayList<>(path.values());
    List<Circle.Link> links = all.subList(all.indexOf(path.get(id)), all.size());
    Collections.rotate(
        links, -links.indexOf(Collections.min(links, Comparator.comparing(Circle.Link::holder))));
    return new Circle(List.copyOf(links));
  }
}
