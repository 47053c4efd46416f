package dev.stepworker.internal.store.job;

import static dev.stepworker.internal.store.sql.Columns.NUMBER;
import static dev.stepworker.internal.store.sql.Columns.constant;

import dev.stepworker.internal.store.event.EventWaits;
import dev.stepworker.internal.store.sql.Batches;
import dev.stepworker.internal.store.sql.Parameters;
import dev.stepworker.internal.store.sql.Sql;
import dev.stepworker.model.JobState;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jdbi.v3.core.statement.Query;

/** Creates and finds a job's children, and wakes the jobs that wait for them. */
public final class Children {
  /** The path of every descendant begins with {@code :path/}, and 0 is the character after /. */
  private static final String BELOW = "ancestors >= :path || '/' and ancestors < :path || '0'";

  public static final String UNFINISHED_DESCENDANTS =
      "select id from jobs where " + BELOW + " and finished_at is null";

  private static final String CLAIMED_DESCENDANTS =
      "select id from jobs where owner is not null and " + BELOW;

  /**
   * A child as its parent sees it.
   *
   * @param stopped whether it is finished, and no worker holds it any more
   */
  public record Child(long id, JobState state, boolean stopped) {}

  private record Ancestor(boolean finished, boolean waits, boolean cleansUp) {}

  private final Sql sql;

  public Children(Sql sql) {
    this.sql = sql;
  }

  /**
   * Call it after the parent's checkpoint. If that has paused the parent, the children are paused
   * too.
   */
  public void create(long parentId, List<JobInsert> children, Instant now) {
    boolean paused =
        sql.createQuery("update jobs set has_children = 1 where id = :id returning state")
            .bind("id", parentId)
            .map((row, context) -> constant(row, "state", JobState.class) == JobState.PAUSED)
            .one();
    Jobs jobs = new Jobs(sql);
    for (JobInsert child : children) {
      long id = jobs.create(child, now);
      if (paused) {
        jobs.pause(id);
      }
    }
  }

  /** The children in these slots, by slot. One that was deleted is missing. */
  public Map<String, Child> inSlots(long parentId, Collection<String> slots) {
    if (slots.isEmpty()) {
      return Map.of();
    }
    Parameters given = new Parameters();
    String rows =
        given.addRows(slots.stream().map(slot -> Batches.row(slot)).toList(), List.of(""));
    // A subquery for each slot, so that no planner reads all of the parent's children instead.
    String ids =
        "(select (select id from jobs where parent_id = :parent and parent_slot = column1) from"
            + " (values "
            + rows
            + ") as wanted)";
    return sql.createQuery(
            "select id, parent_slot, state, owner from jobs where id " + sql.inOnce(ids))
        .bindMap(given.values())
        .bind("parent", parentId)
        .map(
            (row, context) -> {
              JobState state = constant(row, "state", JobState.class);
              boolean stopped = !state.isUnfinished() && row.getObject("owner") == null;
              return Map.entry(
                  row.getString("parent_slot"), new Child(row.getLong("id"), state, stopped));
            })
        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
  }

  /** In the order of their ids, so each comes after its parent. */
  public List<Long> unfinishedDescendants(JobRow job) {
    return below(pathOf(job), UNFINISHED_DESCENDANTS).map(NUMBER).list().stream().sorted().toList();
  }

  public boolean hasUnfinishedDescendant(JobRow job) {
    return existsBelow(pathOf(job), UNFINISHED_DESCENDANTS);
  }

  /** Whether a descendant is unfinished, or is still held by a worker. */
  public boolean hasActiveDescendant(JobRow job) {
    return hasActiveBelow(pathOf(job));
  }

  /**
   * The descendants that a worker holds. One that was aborted is held until its call has stopped.
   */
  public List<Long> claimedDescendants(JobRow job) {
    return below(pathOf(job), CLAIMED_DESCENDANTS).map(NUMBER).list();
  }

  private boolean hasActiveBelow(List<Long> path) {
    return existsBelow(path, UNFINISHED_DESCENDANTS) || existsBelow(path, CLAIMED_DESCENDANTS);
  }

  private boolean existsBelow(List<Long> path, String query) {
    return below(path, query + " limit 1").map(NUMBER).findFirst().isPresent();
  }

  private Query below(List<Long> path, String query) {
    return sql.createQuery(query)
        .bind("path", path.stream().map(id -> "/" + id).collect(Collectors.joining()));
  }

  /** The job's ancestors, and then the job itself. */
  private static List<Long> pathOf(JobRow job) {
    return Stream.concat(job.ancestors().stream(), Stream.of(job.id())).toList();
  }

  /**
   * Call it when a child ends, stops or is deleted. It wakes the nearest ancestor that is
   * unfinished, or if that waits to clean up, leaves this to its last descendant. The ancestor's
   * row is locked even if it does not wait yet, so a checkpoint that stores its wait either comes
   * first, or sees the child's change afterwards.
   */
  public void wakeAncestor(List<Long> ancestors, Instant now) {
    for (int i = ancestors.size() - 1; i >= 0; i--) {
      long id = ancestors.get(i);
      Ancestor ancestor = lock(id).orElse(null);
      if (ancestor != null && !ancestor.finished()) {
        if (ancestor.waits()
            && !(ancestor.cleansUp() && hasActiveBelow(ancestors.subList(0, i + 1)))) {
          new EventWaits(sql).makeReady(List.of(id), now);
        }
        return;
      }
    }
  }

  private Optional<Ancestor> lock(long id) {
    return sql.createQuery(
            "select finished_at, waits_for, step from jobs where id = :id" + sql.forUpdate())
        .bind("id", id)
        .map(
            (row, context) ->
                new Ancestor(
                    row.getObject("finished_at") != null,
                    WaitReason.EVENT.toString().equals(row.getString("waits_for")),
                    Position.CLEAN_UP.equals(row.getString("step"))))
        .findFirst();
  }

  /** Takes the children whose slots match out of their parent's counts and lists, for good. */
  public void markReplaced(long parentId, Predicate<String> slots) {
    List<Long> ids =
        sql.createQuery("select id, parent_slot from jobs where parent_id = :parent order by id")
            .bind("parent", parentId)
            .map((row, context) -> Map.entry(row.getLong("id"), row.getString("parent_slot")))
            .filter(child -> slots.test(child.getValue()))
            .map(Map.Entry::getKey)
            .list();
    for (long id : ids) {
      sql.createUpdate("update jobs set parent_id = null where id = :id").bind("id", id).execute();
    }
  }

  public boolean isReplaced(long id) {
    return sql.createQuery(
            "select id from jobs where id = :id and parent_id is null and ancestors is not null")
        .bind("id", id)
        .map(NUMBER)
        .findFirst()
        .isPresent();
  }
}
