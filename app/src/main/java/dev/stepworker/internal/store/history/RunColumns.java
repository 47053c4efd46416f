package dev.stepworker.internal.store.history;

import static dev.stepworker.internal.store.sql.Columns.constant;
import static dev.stepworker.internal.store.sql.Columns.instantOrNull;
import static dev.stepworker.internal.store.sql.Columns.longOrNull;

import dev.stepworker.model.JobState;
import dev.stepworker.model.WorkflowHistory.Run;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;

/** The columns of a run's short form. */
final class RunColumns {
  /** Those that both tables have. */
  static final String SHARED =
      "workflow, id, state, step, scheduled_for, started_at, finished_at, worked_millis";

  static final String OF_PAST_RUN = SHARED + ", failed_items";

  static final String OF_JOB =
      SHARED + ", (select count(*) from failed_items where job_id = jobs.id) as failed_items";

  private RunColumns() {}

  static Run read(ResultSet row, boolean stored) throws SQLException {
    Long millis = longOrNull(row, "worked_millis");
    return new Run(
        row.getLong("id"),
        constant(row, "state", JobState.class),
        row.getString("step"),
        instantOrNull(row, "scheduled_for"),
        instantOrNull(row, "started_at"),
        instantOrNull(row, "finished_at"),
        millis == null ? null : Duration.ofMillis(millis),
        row.getLong("failed_items"),
        stored);
  }
}
