package dev.stepworker.internal.store.job;

import static java.util.Objects.requireNonNull;

import dev.stepworker.internal.store.event.Origin;
import dev.stepworker.internal.store.sql.Sql;
import dev.stepworker.model.JobState;
import dev.stepworker.model.Progress;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A job as it is stored, without its original input. */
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
    @Nullable String event) {

  public static final String COLUMNS =
      """
      id, workflow, state, standing, priority, due_at, waits_for, owner, machine, pausing, crashes,
      restarts, step, visit, repeats, idle_repeats, attempts, error, step_since, cursor,
      progress_done, progress_total, progress_failed, progress_nanos, created_at, last_turn_at,
      finished_at, invoker, title, reason, message, {data}, blockers, awaited, tags, job_key,
      scheduled_for, cause_job, cause_event, depth, {event}
      """
          .replace("{data}", LargeTexts.read("data"))
          .replace("{event}", LargeTexts.read("event"));

  public static JobRow read(ResultSet row) throws SQLException {
    String waitsFor = row.getString(7);
    Long done = Sql.longOrNull(row, 21);
    return new JobRow(
        row.getLong(1),
        row.getString(2),
        constant(JobState.class, row.getString(3)),
        constant(StartState.class, row.getString(4)),
        row.getInt(5),
        Instant.ofEpochMilli(row.getLong(6)),
        waitsFor == null ? null : constant(WaitReason.class, waitsFor),
        Sql.longOrNull(row, 8),
        row.getString(9),
        row.getInt(10) != 0,
        row.getInt(11),
        row.getInt(12),
        new Position(
            row.getString(13),
            row.getLong(14),
            row.getLong(15),
            row.getInt(16),
            row.getInt(17),
            row.getString(18),
            Sql.instantOrNull(row, 19),
            row.getString(20)),
        done == null
            ? null
            : new Progress(
                done, Sql.longOrNull(row, 22), row.getLong(23), Duration.ofNanos(row.getLong(24))),
        Instant.ofEpochMilli(row.getLong(25)),
        Sql.instantOrNull(row, 26),
        Sql.instantOrNull(row, 27),
        row.getString(28),
        row.getString(29),
        row.getString(30),
        row.getString(31),
        row.getString(32),
        row.getInt(33),
        row.getInt(34) != 0,
        row.getString(35).lines().toList(),
        row.getString(36),
        Sql.instantOrNull(row, 37),
        new Origin(Sql.longOrNull(row, 38), Sql.longOrNull(row, 39), row.getInt(40)),
        row.getString(41));
  }

  public static <E extends Enum<E>> E constant(Class<E> type, String word) {
    return Enum.valueOf(type, word.toUpperCase(Locale.ROOT));
  }

  /** The origin of what this job brings about. */
  public Origin asCause() {
    return new Origin(id, null, origin.depth());
  }

  /** The lane that this unfinished job is in whenever it is ready. */
  public ReadyGroup group() {
    return new ReadyGroup(workflow, startState, crashes > 0, requireNonNull(position.step()));
  }
}
