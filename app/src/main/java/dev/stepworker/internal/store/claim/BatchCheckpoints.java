package dev.stepworker.internal.store.claim;

import dev.stepworker.internal.store.job.LargeTexts;
import dev.stepworker.internal.store.sql.Sql;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The last checkpoints of several turns in one statement, which spares a server a round trip for
 * each.
 */
public final class BatchCheckpoints {
  /** A checkpoint with an ending, which gives up the claim. */
  public record Last(Checkpoint checkpoint, long owner) {}

  /** Each size is a statement of its own to prepare. */
  private static final int MOST = 32;

  private static final String ROW =
      "(t, n, n, n, n, t, n, t, t, t, t, n, n, n, n, t, t, n, t, n, t, n, n)"
          .replaceAll("\\bt\\b", "?::text")
          .replaceAll("\\bn\\b", "?::bigint");

  private static final String SAVE =
      """
      update jobs set step = v.step, visit = v.visit, repeats = v.repeats, idle_repeats = v.idle_repeats,
        attempts = v.attempts, error = v.error, step_since = v.step_since, cursor = v.place,
        data = coalesce(v.data, jobs.data), title = v.title, message = v.message, progress_done = v.done,
        progress_total = v.total, progress_failed = v.failed, progress_nanos = v.nanos, crashes = 0,
        state = v.state, waits_for = v.waits_for, due_at = v.due_at, reason = v.reason,
        finished_at = v.finished_at, standing = v.standing, owner = null
      from (values %s) as v (step, visit, repeats, idle_repeats, attempts, error, step_since, place, data, title,
        message, done, total, failed, nanos, state, waits_for, due_at, reason, finished_at, standing, id, owner)
      where jobs.id = v.id and jobs.owner + 0 = v.owner and jobs.state || '' = 'running' and pausing = 0 and awaited = 0
      returning jobs.id
      """;

  private final Sql sql;

  public BatchCheckpoints(Sql sql) {
    this.sql = sql;
  }

  /**
   * Gives the jobs that it stored. The others are left to {@link Claims#save}: those that are
   * paused, awaited or lost, those with large data, one that is alone, and all on SQLite.
   */
  public Set<Long> save(List<Last> offered) {
    List<Last> all = new ArrayList<>(offered);
    all.removeIf(last -> LargeTexts.isLarge(last.checkpoint().data()));
    Set<Long> saved = new HashSet<>();
    for (int from = 0; sql.isPostgres() && from + 1 < all.size(); from += MOST) {
      List<Last> part = all.subList(from, Math.min(all.size(), from + MOST));
      List<@Nullable Object> values = new ArrayList<>();
      for (Last last : part) {
        Claims.addValues(values, last.checkpoint());
        Collections.addAll(values, last.checkpoint().jobId(), last.owner());
      }
      saved.addAll(
          sql.numbers(
              SAVE.formatted(String.join(", ", Collections.nCopies(part.size(), ROW))),
              values.toArray()));
    }
    return saved;
  }
}
