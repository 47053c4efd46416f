package dev.stepworker.internal.store.claim;

import static java.util.Objects.requireNonNull;

import dev.stepworker.internal.store.job.LargeTexts;
import dev.stepworker.internal.store.job.Position;
import dev.stepworker.internal.store.job.StartState;
import dev.stepworker.model.Progress;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The columns of {@code jobs} that a checkpoint writes. {@link Checkpoints} and {@link
 * BatchCheckpoints} both build their statements from this list, so neither statement changes for a
 * new column.
 */
enum CheckpointColumn {
  STEP("text"),
  VISIT("bigint"),
  REPEATS("bigint"),
  IDLE_REPEATS("bigint"),
  ATTEMPTS("bigint"),
  ERROR("text"),
  STEP_SINCE("bigint"),
  CURSOR("text"),
  DATA("text"),
  TITLE("text"),
  MESSAGE("text"),
  PROGRESS_DONE("bigint"),
  PROGRESS_TOTAL("bigint"),
  PROGRESS_FAILED("bigint"),
  PROGRESS_SKIPPED("bigint"),
  PROGRESS_NANOS("bigint"),
  WORKED_MILLIS("bigint"),
  JOURNAL("text"),
  OWES_CLEANUP("bigint"),
  RUSHED("bigint"),
  // Only the last checkpoint of a turn writes the columns from here on.
  STATE("text"),
  WAITS_FOR("text"),
  DUE_AT("bigint"),
  REASON("text"),
  FINISHED_AT("bigint"),
  STANDING("text");

  static final List<CheckpointColumn> ALL = List.of(values());

  /** What a checkpoint writes if its turn goes on. */
  static final List<CheckpointColumn> MID_TURN = List.copyOf(ALL.subList(0, ALL.indexOf(STATE)));

  final String column = name().toLowerCase(Locale.ROOT);

  /** PostgreSQL must be told the type of an array. */
  final String type;

  CheckpointColumn(String postgresType) {
    type = postgresType;
  }

  boolean isText() {
    return type.equals("text");
  }

  /** Gives what follows {@code set}, with the SQL that {@code valueOf} gives for each value. */
  static String assignments(
      List<CheckpointColumn> columns, Function<CheckpointColumn, String> valueOf) {
    StringJoiner sql = new StringJoiner(", ");
    for (CheckpointColumn each : columns) {
      String value = valueOf.apply(each);
      // A checkpoint carries no data and no journal if they are unchanged.
      sql.add(
          each.column
              + " = "
              + (each == DATA || each == JOURNAL
                  ? "coalesce(" + value + ", jobs." + each.column + ")"
                  : value));
    }
    return sql.toString();
  }

  @Nullable Object valueIn(Checkpoint checkpoint) {
    Position position = checkpoint.position();
    Progress progress = checkpoint.progress();
    return switch (this) {
      case STEP -> position.step();
      case VISIT -> position.visit();
      case REPEATS -> position.repeats();
      case IDLE_REPEATS -> position.idleRepeats();
      case ATTEMPTS -> position.attempts();
      case ERROR -> position.error();
      case STEP_SINCE -> position.since();
      case CURSOR -> position.cursor();
      case DATA -> LargeTexts.inRow(LargeTexts.DATA, checkpoint.data());
      case TITLE -> checkpoint.title();
      case MESSAGE -> checkpoint.message();
      case PROGRESS_DONE -> progress == null ? null : progress.done();
      case PROGRESS_TOTAL -> progress == null ? null : progress.total();
      case PROGRESS_FAILED -> progress == null ? null : progress.failed();
      case PROGRESS_SKIPPED -> progress == null ? null : progress.skipped();
      case PROGRESS_NANOS -> progress == null ? null : progress.worked().toNanos();
      case WORKED_MILLIS -> checkpoint.workedMillis();
      case JOURNAL -> checkpoint.journal();
      case OWES_CLEANUP -> checkpoint.owesCleanup();
      case RUSHED -> position.isCleaningUp();
      case STATE -> result(checkpoint).state();
      case WAITS_FOR -> result(checkpoint).waitsFor();
      case DUE_AT -> result(checkpoint).at();
      case REASON -> result(checkpoint).reason();
      case FINISHED_AT -> finishesJob(checkpoint) ? result(checkpoint).at() : null;
      case STANDING -> finishesJob(checkpoint) ? StartState.RETURNING : StartState.STARTED;
    };
  }

  private static TurnResult result(Checkpoint checkpoint) {
    return requireNonNull(checkpoint.turnResult());
  }

  private static boolean finishesJob(Checkpoint checkpoint) {
    return !result(checkpoint).state().isUnfinished();
  }
}
