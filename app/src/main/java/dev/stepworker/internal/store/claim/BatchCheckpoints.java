package dev.stepworker.internal.store.claim;

import dev.stepworker.internal.store.job.LargeTexts;
import dev.stepworker.internal.store.sql.PlainJdbc.BoundSql;
import dev.stepworker.internal.store.sql.Sql;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Stores the last checkpoints of several turns in one statement, which saves a round trip to
 * PostgreSQL for each.
 */
public final class BatchCheckpoints {
  /** A checkpoint that ends its turn, and gives up the claim. */
  public record Last(Checkpoint checkpoint, long owner) {}

  /** The most checkpoints in one statement. Each count needs a prepared statement of its own. */
  private static final int MOST = 32;

  private static final String ROW =
      "(?::bigint, ?::bigint, "
          + CheckpointColumn.ALL.stream()
              .map(each -> "?" + each.cast)
              .collect(Collectors.joining(", "))
          + ")";

  private static final String BEFORE_ROWS =
      "update jobs set "
          + CheckpointColumn.assignments(CheckpointColumn.ALL, each -> "given." + each.column)
          + ", crashes = 0, owner = null from (values ";

  /**
   * The {@code + 0} and {@code || ''} make PostgreSQL find each job by its id, and no other index.
   */
  private static final String AFTER_ROWS =
      ") as given (id, owner, "
          + CheckpointColumn.ALL.stream().map(each -> each.column).collect(Collectors.joining(", "))
          + ") where jobs.id = given.id and jobs.owner + 0 = given.owner"
          + " and jobs.state || '' = 'running' and pausing = 0 and awaited = 0 returning jobs.id";

  /** By the number of checkpoints. */
  private static final Map<Integer, String> STATEMENTS = new ConcurrentHashMap<>();

  private final Sql sql;

  public BatchCheckpoints(Sql sql) {
    this.sql = sql;
  }

  /**
   * Gives the jobs that it stored. The others are left to {@link Checkpoints#save}: those that are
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
        values.add(last.checkpoint().jobId());
        values.add(last.owner());
        for (CheckpointColumn column : CheckpointColumn.ALL) {
          values.add(column.valueIn(last.checkpoint()));
        }
      }
      String update = STATEMENTS.computeIfAbsent(part.size(), BatchCheckpoints::statement);
      saved.addAll(sql.plainJdbc().list(new BoundSql(update, values), row -> row.getLong("id")));
    }
    return saved;
  }

  private static String statement(int rows) {
    return BEFORE_ROWS + String.join(", ", Collections.nCopies(rows, ROW)) + AFTER_ROWS;
  }
}
