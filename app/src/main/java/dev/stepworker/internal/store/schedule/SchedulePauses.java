package dev.stepworker.internal.store.schedule;

import static dev.stepworker.internal.store.sql.Columns.instantOrNull;

import dev.stepworker.internal.store.sql.Sql;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * The pauses of schedules, also of those that no tick has stored yet. Change them under {@link
 * Schedules#lock}.
 */
public final class SchedulePauses {
  private final Sql sql;

  public SchedulePauses(Sql sql) {
    this.sql = sql;
  }

  public Optional<SchedulePause> find(String workflow) {
    return sql.createQuery("select ends_at from schedule_pauses where workflow = :workflow")
        .bind("workflow", workflow)
        .map((row, context) -> new SchedulePause(instantOrNull(row, "ends_at")))
        .findFirst();
  }

  public Map<String, SchedulePause> byWorkflow() {
    return sql
        .createQuery("select workflow, ends_at from schedule_pauses")
        .map(
            (row, context) ->
                Map.entry(
                    row.getString("workflow"), new SchedulePause(instantOrNull(row, "ends_at"))))
        .list()
        .stream()
        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
  }

  public void put(String workflow, SchedulePause pause) {
    sql.createUpdate(
            """
            insert into schedule_pauses (workflow, ends_at) values (:workflow, :until)
            on conflict (workflow) do update set ends_at = excluded.ends_at
            """)
        .bind("workflow", workflow)
        .bind("until", pause.until())
        .execute();
  }

  public void remove(String workflow) {
    sql.createUpdate("delete from schedule_pauses where workflow = :workflow")
        .bind("workflow", workflow)
        .execute();
  }
}
