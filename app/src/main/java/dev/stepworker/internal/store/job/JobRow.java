package dev.stepworker.internal.store.job;

import static java.util.Objects.requireNonNull;

import dev.stepworker.internal.store.event.Origin;
import dev.stepworker.internal.store.sql.ColumnPositions;
import dev.stepworker.model.JobState;
import dev.stepworker.model.Progress;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jdbi.v3.core.mapper.RowMapper;
import org.jspecify.annotations.Nullable;

/**
 * A job as it is stored, without its original input.
 *
 * @param startedAt null before its first turn, and if that was under format 1
 * @param worked its working time up to its last checkpoint; null if {@code startedAt} is
 * @param journal what its steps have done; null before its first checkpoint, and in format 1
 * @param owesCleanup whether it has started with {@code finally} steps, or has a clean-up that is
 *     unfinished
 * @param allowedTime as of its last turn; null if it has had none, or its workflow sets no limit
 * @param hasOwnPlace whether its latest turn began in an own place, and so used up no other
 * @param parent null unless it is a child job
 * @param hasChildren whether it has ever started a child
 * @param owesPing whether an outside monitor hears of its start, and has yet to hear of its end
 */
public record JobRow(
    long id,
    String workflow,
    JobState state,
    StartState startState,
    int priority,
    Instant dueAt,
    @Nullable WaitReason waitsFor,
    @Nullable Long owner,
    @Nullable String machine,
    boolean pausing,
    int crashes,
    int restarts,
    Position position,
    @Nullable Progress progress,
    Instant createdAt,
    @Nullable Instant startedAt,
    @Nullable Duration worked,
    @Nullable Instant lastTurnAt,
    @Nullable Instant finishedAt,
    String invoker,
    String title,
    @Nullable String reason,
    @Nullable String message,
    String data,
    int blockers,
    boolean awaited,
    List<String> tags,
    @Nullable String key,
    @Nullable Instant scheduledFor,
    Origin origin,
    @Nullable String event,
    @Nullable String journal,
    boolean owesCleanup,
    @Nullable AllowedTime allowedTime,
    List<String> locks,
    boolean hasOwnPlace,
    @Nullable ParentLink parent,
    boolean hasChildren,
    boolean owesPing) {

  /** The columns that {@link #read} needs. A query must select them before any others. */
  public static final String COLUMNS =
      """
      id, workflow, state, standing, priority, due_at, waits_for, owner, machine, pausing, crashes,
      restarts, step, visit, repeats, idle_repeats, attempts, error, step_since, cursor,
      progress_done, progress_total, progress_failed, progress_skipped, progress_nanos, created_at, last_turn_at,
      started_at, worked_millis,
      finished_at, invoker, title, reason, message, {data} as data, blockers, awaited, tags, job_key,
      scheduled_for, cause_job, cause_event, depth, {event} as event, journal, owes_cleanup,
      give_up_from, give_up_at, locks, own_place, parent_slot, ancestors, has_children,
      ping_turn
      """
          .replace("{data}", LargeTexts.read("data"))
          .replace("{event}", LargeTexts.read("event"));

  public static final RowMapper<JobRow> MAPPER = (row, context) -> read(row);

  private static final ColumnPositions POSITIONS = new ColumnPositions();

  public static JobRow read(ResultSet result) throws SQLException {
    ColumnPositions.Row row = POSITIONS.of(result);

    Long done = row.longOrNull("progress_done");
    Instant startedAt = row.instantOrNull("started_at");
    Instant giveUpAt = row.instantOrNull("give_up_at");
    String ancestors = row.getString("ancestors");
    return new JobRow(
        row.getLong("id"),
        row.getString("workflow"),
        row.constant("state", JobState.class),
        row.constant("standing", StartState.class),
        row.getInt("priority"),
        row.instant("due_at"),
        row.getString("waits_for") == null ? null : row.constant("waits_for", WaitReason.class),
        row.longOrNull("owner"),
        row.getString("machine"),
        row.flag("pausing"),
        row.getInt("crashes"),
        row.getInt("restarts"),
        new Position(
            row.getString("step"),
            row.getLong("visit"),
            row.getLong("repeats"),
            row.getInt("idle_repeats"),
            row.getInt("attempts"),
            row.getString("error"),
            row.instantOrNull("step_since"),
            row.getString("cursor")),
        done == null
            ? null
            : new Progress(
                done,
                row.longOrNull("progress_total"),
                row.getLong("progress_failed"),
                Duration.ofNanos(row.getLong("progress_nanos")),
                row.getLong("progress_skipped")),
        row.instant("created_at"),
        startedAt,
        startedAt == null ? null : Duration.ofMillis(row.getLong("worked_millis")),
        row.instantOrNull("last_turn_at"),
        row.instantOrNull("finished_at"),
        row.getString("invoker"),
        row.getString("title"),
        row.getString("reason"),
        row.getString("message"),
        row.getString("data"),
        row.getInt("blockers"),
        row.flag("awaited"),
        row.getString("tags").lines().toList(),
        row.getString("job_key"),
        row.instantOrNull("scheduled_for"),
        new Origin(row.longOrNull("cause_job"), row.longOrNull("cause_event"), row.getInt("depth")),
        row.getString("event"),
        row.getString("journal"),
        row.flag("owes_cleanup"),
        giveUpAt == null ? null : new AllowedTime(row.instant("give_up_from"), giveUpAt),
        row.getString("locks").lines().toList(),
        row.getString("own_place") != null,
        ancestors == null
            ? null
            : new ParentLink(ParentLink.parseAncestors(ancestors), row.getString("parent_slot")),
        row.flag("has_children"),
        row.longOrNull("ping_turn") != null);
  }

  /** The ids from its first ancestor down to its parent. Empty unless it is a child job. */
  public List<Long> ancestors() {
    return parent == null ? List.of() : parent.ancestors();
  }

  /** The origin to give the jobs and events that this job creates. */
  public Origin asCause() {
    return new Origin(id, null, origin.depth());
  }

  /** The group that this unfinished job is in whenever it is ready. */
  public ReadyGroup group() {
    return new ReadyGroup(workflow, startState, crashes > 0, requireNonNull(position.step()));
  }
}
