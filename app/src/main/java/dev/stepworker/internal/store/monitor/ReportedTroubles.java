package dev.stepworker.internal.store.monitor;

import static dev.stepworker.internal.store.sql.Columns.NUMBER;
import static dev.stepworker.internal.store.sql.Columns.TEXT;

import dev.stepworker.internal.store.machine.Machines;
import dev.stepworker.internal.store.sql.Sql;
import java.util.Set;

/** The lasting troubles that have had their event. Each is kept until it has cleared. */
public final class ReportedTroubles {
  /**
   * One sort of trouble, as one machine sees it.
   *
   * @param machine empty if all machines see the same
   */
  public record Source(String kind, String machine) {}

  private final Sql sql;

  public ReportedTroubles(Sql sql) {
    this.sql = sql;
  }

  /** Call it before reading what will be changed. It holds until the transaction ends. */
  public void lock() {
    sql.lock("reported troubles");
  }

  public Set<String> of(Source source) {
    return sql.createQuery(
            "select trouble from reported_troubles where kind = :kind and machine = :machine")
        .bind("kind", source.kind())
        .bind("machine", source.machine())
        .map(TEXT)
        .set();
  }

  /** Gives false if another machine has reported the same trouble. */
  public boolean add(Source source, String trouble) {
    sql.createUpdate(Sql.insert("reported_troubles", "kind, trouble, machine"))
        .bind("kind", source.kind())
        .bind("trouble", trouble)
        .bind("machine", source.machine())
        .execute();
    return sql.createQuery(
                "select count(*) from reported_troubles where kind = :kind and trouble = :trouble")
            .bind("kind", source.kind())
            .bind("trouble", trouble)
            .map(NUMBER)
            .one()
        == 1;
  }

  public void remove(Source source, String trouble) {
    sql.createUpdate(
            "delete from reported_troubles where kind = :kind and trouble = :trouble and machine ="
                + " :machine")
        .bind("kind", source.kind())
        .bind("trouble", trouble)
        .bind("machine", source.machine())
        .execute();
  }

  /** A machine that is gone will never say that its troubles have cleared. */
  public void removeThoseOfForgottenMachines() {
    sql.createUpdate(
            """
            delete from reported_troubles
            where machine <> '' and replace(machine, :embedded, '') not in (select id from machines)
            """)
        .bind("embedded", Machines.EMBEDDED)
        .execute();
  }
}
