package dev.stepworker.internal.store.machine;

import dev.stepworker.internal.store.sql.PostgresSql;
import dev.stepworker.internal.store.sql.Sql;
import java.time.Duration;
import java.util.Optional;

/** How machines that share a database tell whether each other's workers live. */
public final class Leases {
  /**
   * An owner's lease.
   *
   * @param outage whether the server has restarted since the last renewal, which excuses the owner
   */
  public record Lease(String site, boolean expired, boolean outage) {}

  private static final long FORGET_AFTER = Duration.ofDays(1).toMillis();

  private final Sql sql;

  public Leases(Sql sql) {
    this.sql = sql;
  }

  /** Safe to repeat, for when it is not known whether the first commit was stored. */
  public void take(long owner, String site, Duration length) {
    sql.createUpdate(
            "insert into leases (owner, site, renewed_at, expires_at) values (:owner, :site, "
                + PostgresSql.NOW
                + ", "
                + PostgresSql.NOW
                + " + :millis) on conflict (owner) do update set expires_at = excluded.expires_at")
        .bind("owner", owner)
        .bind("site", site)
        .bind("millis", length.toMillis())
        .execute();
  }

  /** Gives false if another worker has revoked it. */
  public boolean renew(long owner, Duration length) {
    return sql.createUpdate(
                "update leases set renewed_at = "
                    + PostgresSql.NOW
                    + ", expires_at = "
                    + PostgresSql.NOW
                    + " + :millis where owner = :owner")
            .bind("millis", length.toMillis())
            .bind("owner", owner)
            .execute()
        == 1;
  }

  /** In a transaction that writes, the lease cannot be renewed after this look. */
  public Optional<Lease> find(long owner) {
    return sql.createQuery(
            "select site, expires_at < "
                + PostgresSql.NOW
                + " as expired, renewed_at < extract(epoch from pg_postmaster_start_time()) * 1000"
                + " as outage from leases where owner = :owner"
                + sql.forUpdate())
        .bind("owner", owner)
        .map(
            (row, context) ->
                new Lease(
                    row.getString("site"), row.getBoolean("expired"), row.getBoolean("outage")))
        .findFirst();
  }

  public void revoke(long owner) {
    sql.createUpdate("delete from leases where owner = :owner").bind("owner", owner).execute();
  }

  /** Removes what dead workers and closed connections have left behind. */
  public void forgetOld() {
    sql.createUpdate(
            "delete from leases where owner in (select owner from leases where expires_at < "
                + PostgresSql.NOW
                + " - :millis for update skip locked)")
        .bind("millis", FORGET_AFTER)
        .execute();
    sql.createUpdate(
            "delete from commits where session in (select session from commits where made_at < "
                + PostgresSql.NOW
                + " - :millis for update skip locked)")
        .bind("millis", FORGET_AFTER)
        .execute();
  }
}
