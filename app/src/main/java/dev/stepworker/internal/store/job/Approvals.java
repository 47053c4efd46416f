package dev.stepworker.internal.store.job;

import static dev.stepworker.internal.store.sql.Columns.flag;
import static dev.stepworker.internal.store.sql.Columns.instant;
import static dev.stepworker.internal.store.sql.Columns.instantOrNull;

import dev.stepworker.internal.store.sql.Sql;
import dev.stepworker.internal.value.Json;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jdbi.v3.core.statement.StatementContext;

/**
 * The questions of approval steps, and their answers. An answer is kept apart from the job's row,
 * so that a turn that is under way cannot overwrite it. Write only while the job's row is locked.
 */
public final class Approvals {
  private static final String SELECT =
      """
      select job_id, visit, step, prompt, asked_at, deadline, decided_at, approved, decided_by, reason, fields
      from approvals where job_id = :jobId
      """;

  private final Sql sql;

  public Approvals(Sql sql) {
    this.sql = sql;
  }

  /** Opens a question, in place of any earlier one at the same visit. */
  public void ask(ApprovalRow question) {
    sql.createUpdate(
            """
            insert into approvals (job_id, visit, step, prompt, asked_at, deadline)
            values (:jobId, :visit, :step, :prompt, :askedAt, :deadline)
            on conflict (job_id, visit) do update set step = excluded.step, prompt = excluded.prompt,
              asked_at = excluded.asked_at, deadline = excluded.deadline,
              decided_at = null, approved = null, decided_by = null, reason = null, fields = null
            """)
        .bind("jobId", question.jobId())
        .bind("visit", question.visit())
        .bind("step", question.step())
        .bind("prompt", question.prompt())
        .bind("askedAt", question.askedAt())
        .bind("deadline", question.deadline())
        .execute();
  }

  /** Changes nothing if the question has an answer already. */
  public void answer(ApprovalRow question, ApprovalRow.Answer answer) {
    sql.createUpdate(
            """
            update approvals set decided_at = :at, approved = :approved, decided_by = :by, reason = :reason,
              fields = :fields
            where job_id = :jobId and visit = :visit and decided_at is null
            """)
        .bind("at", answer.at())
        .bind("approved", answer.approved())
        .bind("by", answer.by())
        .bind("reason", answer.reason())
        .bind("fields", Json.write(answer.fields()))
        .bind("jobId", question.jobId())
        .bind("visit", question.visit())
        .execute();
  }

  public Optional<ApprovalRow> find(long jobId, long visit) {
    return sql.createQuery(SELECT + " and visit = :visit")
        .bind("jobId", jobId)
        .bind("visit", visit)
        .map(Approvals::read)
        .findFirst();
  }

  /** The job's questions since it was last restarted, the newest first. */
  public List<ApprovalRow> of(long jobId) {
    return sql.createQuery(SELECT + " order by asked_at desc, visit desc")
        .bind("jobId", jobId)
        .map(Approvals::read)
        .list();
  }

  /** Removes the question of a job that no longer waits for the answer. */
  public void withdraw(long jobId) {
    sql.createUpdate("delete from approvals where job_id = :jobId and decided_at is null")
        .bind("jobId", jobId)
        .execute();
  }

  /** Removes the answers too, for a job that starts again. */
  public void forget(long jobId) {
    sql.createUpdate("delete from approvals where job_id = :jobId").bind("jobId", jobId).execute();
  }

  private static ApprovalRow read(ResultSet row, StatementContext context) throws SQLException {
    Instant decidedAt = instantOrNull(row, "decided_at");
    return new ApprovalRow(
        row.getLong("job_id"),
        row.getLong("visit"),
        row.getString("step"),
        row.getString("prompt"),
        instant(row, "asked_at"),
        instantOrNull(row, "deadline"),
        decidedAt == null
            ? null
            : new ApprovalRow.Answer(
                flag(row, "approved"),
                row.getString("decided_by"),
                decidedAt,
                row.getString("reason"),
                Json.parseObject(row.getString("fields"))));
  }
}
