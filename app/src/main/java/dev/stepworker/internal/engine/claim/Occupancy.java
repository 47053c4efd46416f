package dev.stepworker.internal.engine.claim;

import dev.stepworker.internal.store.claim.Holder;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Who uses up a lock or a workflow's concurrency limit. A holder with a descendant among the
 * holders has lent its share, and does not count. Loans thus follow from the holders themselves,
 * and no ending or death can leave one open.
 */
public final class Occupancy {
  private final int limit;
  private final Map<Long, Holder> holders = new LinkedHashMap<>();

  /** The ancestors of all holders. Those that are holders themselves have lent their share. */
  private final Set<Long> above = new HashSet<>();

  private int used;

  public Occupancy(int limit, List<Holder> holders) {
    this.limit = limit;
    holders.forEach(this::add);
  }

  public static Occupancy unlimited() {
    return new Occupancy(Integer.MAX_VALUE, List.of());
  }

  public int limit() {
    return limit;
  }

  /** How many more jobs may start without a loan. It is negative if the limit has been lowered. */
  public int room() {
    return limit - used;
  }

  public boolean isHeldBy(long jobId) {
    return holders.containsKey(jobId);
  }

  /** Whether a job with these ancestors finds room, or can borrow. */
  public boolean admits(List<Long> ancestors) {
    return room() > 0 || canBorrow(ancestors);
  }

  private boolean canBorrow(List<Long> ancestors) {
    for (Long id : ancestors) {
      if (holders.containsKey(id) && !above.contains(id)) {
        return true;
      }
    }
    return false;
  }

  void add(Holder job) {
    if (!isHeldBy(job.id())) {
      // A resumed parent may come after its child, and has then lent its share from the start.
      used += above.contains(job.id()) || canBorrow(job.ancestors()) ? 0 : 1;
      holders.put(job.id(), job);
      above.addAll(job.ancestors());
    }
  }

  /** The holders whose share a descendant could borrow now. */
  List<Long> lenders() {
    List<Long> lenders = new ArrayList<>();
    for (Holder holder : holders.values()) {
      if (holder.hasChildren() && !above.contains(holder.id())) {
        lenders.add(holder.id());
      }
    }
    return lenders;
  }

  /**
   * The holders that a job with these ancestors waits for. Its own ancestors are not in its way,
   * and in another family a lender stands for its borrowers.
   */
  public List<Long> inTheWayOf(List<Long> ancestors) {
    return holders.values().stream()
        .filter(holder -> !ancestors.contains(holder.id()))
        .filter(
            holder ->
                holder.ancestors().stream()
                    .noneMatch(id -> isHeldBy(id) && !ancestors.contains(id)))
        .map(Holder::id)
        .toList();
  }

  /** As it would be once all other holders had finished. */
  public Occupancy keeping(Set<Long> jobIds) {
    return new Occupancy(
        limit, holders.values().stream().filter(holder -> jobIds.contains(holder.id())).toList());
  }
}
