package dev.stepworker.internal.store.claim;

import dev.stepworker.internal.store.job.FailureStreaks;
import dev.stepworker.internal.store.job.LargeTexts;
import dev.stepworker.internal.store.sql.PlainJdbc.BoundSql;
import dev.stepworker.internal.store.sql.Sql;
import dev.stepworker.internal.store.sql.StoredValues;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Stores the last checkpoints of several turns in one statement. Jobs that end their turns together
 * mostly differ in a few columns only, and the statement gets all other values once.
 */
public final class BatchCheckpoints {
  /** A checkpoint that ends its turn, and gives up the claim. */
  public record Last(Checkpoint checkpoint, long owner) {}

  /** The most checkpoints in one statement. On SQLite, each count needs a statement of its own. */
  private static final int MOST = 32;

  private static final List<CheckpointColumn> OWN =
      List.of(
          CheckpointColumn.VISIT,
          CheckpointColumn.DATA,
          CheckpointColumn.TITLE,
          CheckpointColumn.MESSAGE,
          CheckpointColumn.WORKED_MILLIS,
          CheckpointColumn.JOURNAL,
          CheckpointColumn.DUE_AT,
          CheckpointColumn.FINISHED_AT);

  private static final List<CheckpointColumn> COMMON =
      CheckpointColumn.ALL.stream().filter(column -> !OWN.contains(column)).toList();

  /**
   * The {@code coalesce} and {@code || ''} make the database find each job by its id, and no other
   * index.
   */
  private static final String UPDATE =
      """
      update jobs set %s, %s, crashes = 0, owner = null from ({rows}) as given
      where jobs.id = given.column1 and coalesce(jobs.owner, 0) = ? and jobs.state || '' = 'running'
        and pausing = 0 and awaited = 0
      returning id, %s
      """
          .formatted(
              CheckpointColumn.assignments(COMMON, column -> "?"),
              CheckpointColumn.assignments(
                  OWN, column -> "given.column" + (OWN.indexOf(column) + 2)),
              FailureStreaks.ANY);

  /**
   * The ids are in a subquery, because PostgreSQL would plan each batch anew if it could count
   * them.
   */
  private static final String FROM_ARRAYS =
      UPDATE.replace(
          "{rows}",
          OWN.stream()
              .map(
                  column ->
                      "unnest(?::" + column.type + "[]) as column" + (OWN.indexOf(column) + 2))
              .collect(
                  Collectors.joining(
                      ", ", "select unnest((select ?::bigint[])) as column1, ", "")));

  /** By the number of checkpoints. */
  private static final Map<Integer, String> FROM_VALUES = new ConcurrentHashMap<>();

  private final Sql sql;
  private final FailureStreaks streaks;

  public BatchCheckpoints(Sql sql, FailureStreaks streaks) {
    this.sql = sql;
    this.streaks = streaks;
  }

  /**
   * Gives the jobs that it stored. The others are left to {@link Checkpoints#save}: those that are
   * paused, awaited or lost, those with large data, and one that is like no other.
   */
  public Set<Long> save(List<Last> offered) {
    Set<Long> saved = new HashSet<>();
    List<Last> rest = new ArrayList<>(offered);
    rest.removeIf(last -> LargeTexts.isLarge(last.checkpoint().data()));
    while (rest.size() > 1) {
      Last first = rest.get(0);
      List<Checkpoint> alike = new ArrayList<>();
      List<Last> others = new ArrayList<>();
      for (Last last : rest) {
        if (alike.size() < MOST && areAlike(first, last)) {
          alike.add(last.checkpoint());
        } else {
          others.add(last);
        }
      }
      if (alike.size() > 1) {
        saved.addAll(sql.plainJdbc().scan(update(alike, first.owner()), this::readSaved));
      }
      rest = others;
    }
    return saved;
  }

  private static boolean areAlike(Last one, Last other) {
    for (CheckpointColumn column : COMMON) {
      if (!Objects.equals(column.valueIn(one.checkpoint()), column.valueIn(other.checkpoint()))) {
        return false;
      }
    }
    return one.owner() == other.owner();
  }

  private BoundSql update(List<Checkpoint> alike, long owner) {
    List<@Nullable Object> values = new ArrayList<>();
    for (CheckpointColumn column : COMMON) {
      values.add(column.valueIn(alike.get(0)));
    }
    String update = sql.isPostgres() ? addArrays(values, alike) : addRows(values, alike);
    values.add(owner);
    return new BoundSql(update, values);
  }

  /** Adds an array for each column, and gives the statement that takes them. */
  private static String addArrays(List<@Nullable Object> values, List<Checkpoint> alike) {
    values.add(alike.stream().mapToLong(Checkpoint::jobId).toArray());
    for (CheckpointColumn column : OWN) {
      @Nullable Object[] array =
          column.isText() ? new String[alike.size()] : new Long[alike.size()];
      for (int i = 0; i < array.length; i++) {
        array[i] = StoredValues.stored(column.valueIn(alike.get(i)));
      }
      values.add(array);
    }
    return FROM_ARRAYS;
  }

  /** Adds each job's own values, and gives the statement that takes them. */
  private static String addRows(List<@Nullable Object> values, List<Checkpoint> alike) {
    for (Checkpoint checkpoint : alike) {
      values.add(checkpoint.jobId());
      for (CheckpointColumn column : OWN) {
        values.add(column.valueIn(checkpoint));
      }
    }
    return FROM_VALUES.computeIfAbsent(alike.size(), BatchCheckpoints::fromValues);
  }

  private static String fromValues(int rows) {
    String row = "(?" + ", ?".repeat(OWN.size()) + ")";
    return UPDATE.replace("{rows}", "values " + String.join(", ", Collections.nCopies(rows, row)));
  }

  /** Each row also says whether there are streaks, which saves the jobs' endings a statement. */
  private Set<Long> readSaved(ResultSet rows) throws SQLException {
    Set<Long> saved = new HashSet<>();
    while (rows.next()) {
      if (saved.isEmpty() && !rows.getBoolean(2)) {
        streaks.noneExists();
      }
      saved.add(rows.getLong(1));
    }
    return saved;
  }
}
