package dev.stepworker.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.Workflow;
import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.store.JobRow;
import dev.stepworker.internal.store.Lane;
import dev.stepworker.internal.store.Lanes;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.TickOptions;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;

/** Claims a tick's next jobs, only ever for places that are free. */
final class Claimer {
  /** A job that this tick owns, with the definition that it runs on. */
  record Claim(JobRow job, Workflow workflow) {}

  private final Context context;
  private final Gate gate;
  private final Owner owner;
  private final JobFilter filter;
  private final int places;
  private final long limit;
  private final AtomicLong claimed = new AtomicLong();

  Claimer(Context context, Definitions definitions, Owner owner, TickOptions options) {
    this.context = context;
    this.owner = owner;
    gate = new Gate(definitions);
    filter = options.filter();
    places = options.parallel().orElse(context.settings().parallel());
    limit = options.limit();
  }

  int places() {
    return places;
  }

  long claimed() {
    return claimed.get();
  }

  /**
   * Loads the definitions that a claim would need, which is too slow to do under the write lock.
   */
  List<Lane> prepare() {
    List<Lane> lanes = context.store().read(this::lanes);
    lanes.forEach(gate::ask);
    return lanes;
  }

  /**
   * Claims the next jobs, in order.
   *
   * @param suspects whether to take the jobs that were running at a death, or all others
   */
  List<Claim> claim(Tx tx, int wanted, boolean suspects) {
    int most =
        (int)
            Math.min(
                Math.min(wanted, limit - claimed.get()),
                places - tx.claims().placesInUse(owner.machine().id()));
    if (most <= 0) {
      return List.of();
    }
    Map<Lane, Gate.Open> open = open(tx);
    open.keySet().removeIf(lane -> lane.suspect() != suspects);
    List<Lanes.Candidate> next = candidates(tx, open.keySet(), most);
    Map<Lane, List<Long>> chosen = new LinkedHashMap<>();
    next.forEach(
        candidate ->
            chosen
                .computeIfAbsent(candidate.lane(), lane -> new ArrayList<>())
                .add(candidate.id()));
    Map<Long, Claim> claims = new HashMap<>();
    chosen.forEach(
        (lane, ids) -> {
          Gate.Open way = requireNonNull(open.get(lane));
          for (JobRow job :
              tx.claims()
                  .take(ids, way.step().name(), owner.id(), owner.machine().id(), context.now())) {
            claims.put(job.id(), new Claim(job, way.workflow()));
          }
        });
    claimed.addAndGet(claims.size());
    tx.onRollback(() -> claimed.addAndGet(-claims.size()));
    return next.stream()
        .map(candidate -> claims.get(candidate.id()))
        .filter(Objects::nonNull)
        .toList();
  }

  /**
   * How many more jobs this tick owes a turn, up to {@code most}.
   *
   * @param suspectsToo whether the tick still takes jobs that were running at a death
   */
  int waiting(Tx tx, int most, boolean suspectsToo) {
    int bound = (int) Math.min(most, limit - claimed.get());
    Set<Lane> lanes = open(tx).keySet();
    lanes.removeIf(lane -> lane.suspect() && !suspectsToo);
    return bound <= 0 ? 0 : candidates(tx, lanes, bound).size();
  }

  private List<Lane> lanes(Tx tx) {
    List<Lane> lanes = new ArrayList<>(tx.lanes().all());
    lanes.removeIf(
        lane -> !filter.workflows().isEmpty() && !filter.workflows().contains(lane.workflow()));
    return lanes;
  }

  private Map<Lane, Gate.Open> open(Tx tx) {
    Map<Lane, Gate.Open> open = new HashMap<>();
    for (Lane lane : lanes(tx)) {
      if (gate.ask(lane) instanceof Gate.Open way) {
        open.put(lane, way);
      }
    }
    return open;
  }

  private List<Lanes.Candidate> candidates(Tx tx, Set<Lane> lanes, int most) {
    List<Lanes.Candidate> candidates = new ArrayList<>();
    lanes.forEach(lane -> candidates.addAll(tx.lanes().first(lane, filter, owner.id(), most)));
    Collections.sort(candidates);
    return candidates.subList(0, Math.min(most, candidates.size()));
  }
}
