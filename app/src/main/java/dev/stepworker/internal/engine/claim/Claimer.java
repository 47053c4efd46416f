package dev.stepworker.internal.engine.claim;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.Workflow;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.owner.ClaimOwner;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.claim.Claims;
import dev.stepworker.internal.store.claim.JobScope;
import dev.stepworker.internal.store.claim.ReadyQueue;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.ReadyGroup;
import dev.stepworker.model.TickOptions;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;

/** Claims a tick's next jobs, and tells what is waiting. */
public final class Claimer {
  /** A job that this tick owns, with the definition that it runs on. */
  public record Claim(JobRow job, Workflow workflow) {}

  /**
   * How many jobs a tick asks for.
   *
   * @param shared the most that may take one of the machine's places
   * @param total the most in all, with those that get an own place
   * @param crashed whether to take the jobs that were running at a death, or all others
   */
  public record Demand(int shared, int total, boolean crashed) {
    public static Demand upTo(int jobs, boolean crashed) {
      return new Demand(jobs, jobs, crashed);
    }
  }

  /**
   * What a claim has given.
   *
   * @param claims in order
   * @param mayFindMore whether it left off while parking or waking the jobs that wait for locks
   */
  public record Claimed(List<Claim> claims, boolean mayFindMore) {}

  private final EngineContext context;
  private final RunnableGroups runnable;
  private final LockWaker waker;
  private final JobTaker taker;
  private final AheadQueue ahead;
  private final ClaimOwner owner;
  private final JobScope scope;
  private final int places;
  private final long limit;
  private final AtomicLong claimed = new AtomicLong();

  public Claimer(
      EngineContext context,
      DefinitionResolver definitionResolver,
      ClaimOwner owner,
      TickOptions options,
      JobScope scope,
      Eagerness eagerness) {
    this.context = context;
    this.owner = owner;
    this.scope = scope;
    Admission admission = new Admission(definitionResolver, context.settings().host());
    runnable = new RunnableGroups(admission, scope.filter());
    waker = new LockWaker(context.settings(), admission, scope);
    taker = new JobTaker(context, runnable, waker, owner, scope, eagerness);
    ahead =
        new AheadQueue(
            context, new AheadTaker(context, runnable, owner, scope, eagerness), owner.id());
    places = options.parallel().orElse(context.settings().parallel());
    limit = options.limit();
  }

  public int places() {
    return places;
  }

  public long claimed() {
    return claimed.get();
  }

  public boolean isBelowLimit() {
    return allowed(1) > 0;
  }

  /** Call it once, before the tick's first claim. */
  public void startTick(Tx tx) {
    tx.readyQueue().startTick(scope);
    waker.startTick(tx);
  }

  /**
   * Loads the definitions that a claim would need, which is too slow to do under the write lock.
   * The survey has only the groups that the tick's filter allows.
   */
  public Claims.Survey prepare() {
    Claims.Survey survey = context.store().read(tx -> tx.claims().survey(owner.registry().id()));
    return new Claims.Survey(
        survey.placesInUse(), runnable.load(survey.groups()), survey.hasFreedLocks());
  }

  /** Claims the next jobs. */
  public Claimed claim(Tx tx, Demand demand) {
    Claims.Survey survey = tx.claims().survey(owner.registry().id());
    int total = allowed(demand.total());
    if (total <= 0) {
      return new Claimed(List.of(), false);
    }
    int shared = Math.min(demand.shared(), places - survey.placesInUse());
    Claimed result = taker.take(tx, survey, new Demand(shared, total, demand.crashed()));
    count(tx, result.claims().size());
    return result;
  }

  /** Gives the next jobs for places that have just become free, and may claim more ahead. */
  public List<Claim> refill(Tx tx, int free) {
    List<Claim> next = ahead.take(tx, allowed(free), waiting -> fillUp(tx, waiting, free));
    // Near the tick's limit, no job is claimed that might not get its turn.
    if (limit - claimed.get() > AheadQueue.MOST_WAITING + places) {
      ahead.started(next);
    }
    return next;
  }

  private List<Claim> fillUp(Tx tx, List<Claim> claimedAhead, int free) {
    count(tx, claimedAhead.size());
    List<Claim> next = new ArrayList<>(claimedAhead);
    if (next.size() < free) {
      next.addAll(claim(tx, Demand.upTo(free - next.size(), false)).claims());
    }
    return next;
  }

  /** Gives back the jobs that were claimed ahead, if there are any. */
  public void giveBackAhead(Tx tx) {
    ahead.giveBack(tx);
  }

  /** Whether it is time for {@link #giveBackAhead}, since no place may come to take those jobs. */
  public boolean mustGiveBackAhead(boolean idle) {
    return (idle && ahead.isInUseAfterFetching()) || ahead.isOverdue();
  }

  private void count(Tx tx, int jobs) {
    claimed.addAndGet(jobs);
    tx.onRollback(() -> claimed.addAndGet(-jobs));
  }

  /**
   * How many more jobs this tick owes a turn, up to {@code most}.
   *
   * @param crashedToo whether the tick still takes jobs that were running at a death
   */
  public int waiting(Tx tx, int most, boolean crashedToo) {
    return allowed(most) <= 0
        ? 0
        : next(tx, tx.readyQueue().all(), group -> crashedToo || !group.crashed(), allowed(most))
            .size();
  }

  /** Whether a job of these groups could start although all shared places are taken. */
  public boolean hasJobForOwnPlace(Tx tx, List<ReadyGroup> groups) {
    FreePlaces free = new FreePlaces(tx, 0, allowed(1));
    Candidates candidates = new Candidates(tx, scope, owner.id(), context.now());
    runnable
        .among(groups, group -> !group.crashed())
        .forEach((group, runsHere) -> candidates.read(group, runsHere, free.roomFor(runsHere), 0));
    return !candidates.inOrder().isEmpty();
  }

  /**
   * How many jobs, up to {@code most}, have a higher priority than all that were running at a
   * death. Empty if none of those can have a turn.
   */
  public OptionalInt countAheadOfCrashed(Tx tx, int most) {
    List<ReadyGroup> groups = tx.readyQueue().all();
    List<ReadyQueue.Candidate> crashed = next(tx, groups, ReadyGroup::crashed, 1);
    if (crashed.isEmpty()) {
      return OptionalInt.empty();
    }
    return OptionalInt.of(
        (int)
            next(tx, groups, group -> !group.crashed(), most).stream()
                .filter(other -> other.outranks(crashed.get(0)))
                .count());
  }

  /** Whether a rate will let one of this tick's jobs through before that time. */
  public boolean expectsMore(Tx tx, Instant end) {
    return isBelowLimit()
        && runnable.among(tx.readyQueue().all(), group -> !group.crashed()).entrySet().stream()
            .filter(group -> group.getValue().rate().isPresent())
            .anyMatch(group -> passesRateBefore(tx, group, end));
  }

  private boolean passesRateBefore(
      Tx tx, Map.Entry<ReadyGroup, Admission.RunsHere> group, Instant end) {
    Admission.Capacity capacity =
        Admission.capacity(tx, group.getKey(), group.getValue(), context.now());
    return requireNonNullElse(capacity.rateFreeAt(), context.now()).isBefore(end)
        && hasJobWithRoom(tx, group.getKey(), capacity)
        && new FreePlaces(tx, places - tx.claims().placesInUse(owner.registry().id()), 1)
                .roomFor(group.getValue())
            > 0;
  }

  private boolean hasJobWithRoom(Tx tx, ReadyGroup group, Admission.Capacity capacity) {
    return capacity.concurrency().room() > 0
        ? !tx.readyQueue().first(group, scope, owner.id(), 1).isEmpty()
        : capacity.lenders().stream()
            .anyMatch(
                lender ->
                    !tx.readyQueue().firstBelow(lender, group, scope, owner.id(), 1).isEmpty());
  }

  private int allowed(int wanted) {
    return (int) Math.min(wanted, limit - claimed.get());
  }

  private List<ReadyQueue.Candidate> next(
      Tx tx, List<ReadyGroup> groups, Predicate<ReadyGroup> wanted, int most) {
    Candidates candidates = new Candidates(tx, scope, owner.id(), context.now());
    runnable
        .among(groups, wanted)
        .forEach((group, runsHere) -> candidates.read(group, runsHere, most, 0));
    return candidates.admitFirst(most);
  }
}
