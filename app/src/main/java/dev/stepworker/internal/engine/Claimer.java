package dev.stepworker.internal.engine;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.Rate;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.store.Claims;
import dev.stepworker.internal.store.JobRow;
import dev.stepworker.internal.store.Lane;
import dev.stepworker.internal.store.Lanes;
import dev.stepworker.internal.store.Standing;
import dev.stepworker.internal.store.Tx;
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

  Claimer(Context context, Rulebook rulebook, Owner owner, TickOptions options) {
    this.context = context;
    this.owner = owner;
    gate = new Gate(rulebook, context.settings().host());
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
    List<Lane> lanes = filtered(context.store().read(tx -> tx.lanes().all()));
    lanes.forEach(gate::way);
    return lanes;
  }

  /**
   * Claims the next jobs, in order.
   *
   * @param suspects whether to take the jobs that were running at a death, or all others
   */
  List<Claim> claim(Tx tx, int wanted, boolean suspects) {
    Claims.Survey survey = tx.claims().survey(owner.machine().id());
    int most = Math.min(allowed(wanted), places - survey.placesInUse());
    if (most <= 0) {
      return List.of();
    }
    Map<Lane, Gate.Known> ways = ways(survey.lanes(), lane -> lane.suspect() == suspects);
    ways.forEach(
        (lane, way) -> {
          if (Gate.needsRoom(lane, way)) {
            tx.limits().lockConcurrency(lane.workflow());
          }
        });
    List<Claim> claims =
        ways.size() == 1
            ? fromOnlyLane(tx, ways.entrySet().iterator().next(), most)
            : fromLanes(tx, ways, most);
    claimed.addAndGet(claims.size());
    tx.onRollback(() -> claimed.addAndGet(-claims.size()));
    return claims;
  }

  /** With no other lane to compare with, choosing and claiming are one statement. */
  private List<Claim> fromOnlyLane(Tx tx, Map.Entry<Lane, Gate.Known> only, int most) {
    Gate.Known way = only.getValue();
    Gate.Passage passage = Gate.passage(tx, only.getKey(), way, context.now());
    return !passage.isOpen()
        ? List.of()
        : tx
            .claims()
            .takeFirst(
                only.getKey(),
                filter,
                admitted(way, passage, most),
                way.step().name(),
                owner.id(),
                owner.machine().id(),
                context.now())
            .stream()
            .map(job -> new Claim(job, way.workflow()))
            .toList();
  }

  private static int admitted(Gate.Known way, Gate.Passage passage, int most) {
    return Math.min(
        way.step().rate().map(Rate::calls).orElse(most), Math.min(most, passage.room()));
  }

  private List<Claim> fromLanes(Tx tx, Map<Lane, Gate.Known> ways, int most) {
    List<Lanes.Candidate> next = candidates(tx, ways, most);
    Map<Lane, List<Long>> chosen = new LinkedHashMap<>();
    next.forEach(
        candidate ->
            chosen
                .computeIfAbsent(candidate.lane(), lane -> new ArrayList<>())
                .add(candidate.id()));
    Map<Long, Claim> claims = new HashMap<>();
    chosen.forEach(
        (lane, ids) -> {
          Gate.Known way = requireNonNull(ways.get(lane));
          for (JobRow job :
              tx.claims()
                  .take(ids, way.step().name(), owner.id(), owner.machine().id(), context.now())) {
            claims.put(job.id(), new Claim(job, way.workflow()));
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
   * @param suspectsToo whether the tick still takes jobs that were running at a death
   */
  int waiting(Tx tx, int most, boolean suspectsToo) {
    return allowed(most) <= 0
        ? 0
        : candidates(
                tx, ways(tx.lanes().all(), lane -> suspectsToo || !lane.suspect()), allowed(most))
            .size();
  }

  /**
   * How many jobs, up to {@code most}, have a higher priority than all that were running at a
   * death. Empty if none of those can have a turn.
   */
  OptionalInt countAheadOfSuspects(Tx tx, int most) {
    List<Lane> lanes = tx.lanes().all();
    List<Lanes.Candidate> suspects = candidates(tx, ways(lanes, Lane::suspect), 1);
    if (suspects.isEmpty()) {
      return OptionalInt.empty();
    }
    return OptionalInt.of(
        (int)
            candidates(tx, ways(lanes, lane -> !lane.suspect()), most).stream()
                .filter(other -> other.outranks(suspects.get(0)))
                .count());
  }

  /** Whether a rate will let one of this tick's jobs through before that time. */
  boolean expectsMore(Tx tx, Instant end) {
    return allowed(1) > 0
        && ways(tx.lanes().all(), lane -> !lane.suspect()).entrySet().stream()
            .filter(lane -> lane.getValue().step().rate().isPresent())
            .anyMatch(
                lane -> {
                  Gate.Passage passage =
                      Gate.passage(tx, lane.getKey(), lane.getValue(), context.now());
                  return passage.room() > 0
                      && requireNonNullElse(passage.rateFreeAt(), context.now()).isBefore(end)
                      && !tx.lanes().first(lane.getKey(), filter, owner.id(), 1).isEmpty()
                      && tx.claims().placesInUse(owner.machine().id()) < places;
                });
  }

  private int allowed(int wanted) {
    return (int) Math.min(wanted, limit - claimed.get());
  }

  private List<Lane> filtered(List<Lane> all) {
    List<Lane> lanes = new ArrayList<>(all);
    lanes.removeIf(
        lane -> !filter.workflows().isEmpty() && !filter.workflows().contains(lane.workflow()));
    return lanes;
  }

  /** In the store's order, so that all machines take their locks in the same one. */
  private Map<Lane, Gate.Known> ways(List<Lane> lanes, Predicate<Lane> wanted) {
    Map<Lane, Gate.Known> ways = new LinkedHashMap<>();
    for (Lane lane : filtered(lanes)) {
      if (wanted.test(lane) && gate.way(lane) instanceof Gate.Known way) {
        ways.put(lane, way);
      }
    }
    return ways;
  }

  private List<Lanes.Candidate> candidates(Tx tx, Map<Lane, Gate.Known> ways, int most) {
    List<Lanes.Candidate> all = new ArrayList<>();
    Map<String, Integer> room = new HashMap<>();
    ways.forEach(
        (lane, way) -> {
          Gate.Passage passage = Gate.passage(tx, lane, way, context.now());
          if (passage.isOpen()) {

            all.addAll(tx.lanes().first(lane, filter, owner.id(), admitted(way, passage, most)));
            room.merge(lane.workflow(), passage.room(), Math::min);
          }
        });
    Collections.sort(all);
    List<Lanes.Candidate> next = new ArrayList<>();
    for (Lanes.Candidate candidate : all) {
      Lane lane = candidate.lane();
      // A workflow's lanes share its room.
      boolean fits =
          lane.standing() == Standing.STARTED || room.merge(lane.workflow(), -1, Integer::sum) >= 0;
      if (fits && next.size() < most) {
        next.add(candidate);
      }
    }
    return next;
  }
}
