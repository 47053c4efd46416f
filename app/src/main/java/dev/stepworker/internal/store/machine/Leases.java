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

  /** May be repeated, as after a commit of unknown fate. */
  public void take(long owner, String site, Duration length) {
    sql.update(
        "insert into leases (owner, site, renewed_at, expires_at) values (?, ?, "
            + PostgresSql.NOW
            + ", "
            + PostgresSql.NOW
            + " + ?) on conflict (owner) do update set expires_at = excluded.expires_at",
        owner,
        site,
        length.toMillis());
  }

  /** Gives false if another worker has revoked it. */
  public boolean renew(long owner, Duration length) {
    return sql.update(
            "update leases set renewed_at = "
                + PostgresSql.NOW
                + ", expires_at = "
                + PostgresSql.NOW
                + " + ? where owner = ?",
            length.toMillis(),
            owner)
        == 1;
  }

  /** In a transaction that writes, the lease cannot be renewed after this look. */
  public Optional<Lease> find(long owner) {
    return sql.first(
        "select site, expires_at < "
            + PostgresSql.NOW
            + ", renewed_at < extract(epoch from pg_postmaster_start_time()) * 1000 from leases"
            + " where owner = ?"
            + sql.forUpdate(),
        row -> new Lease(row.getString(1), row.getBoolean(2), row.getBoolean(3)),
        owner);
  }

  public void revoke(long owner) {
    sql.update("delete from leases where owner = ?", owner);
  }

  /** Removes what dead workers and closed connections have left behind. */
  public void forgetOld() {
    sql.update(
        "delete from leases where owner in (select owner from leases where expires_at < "
            + PostgresSql.NOW
            + " - ? for update skip locked)",
        FORGET_AFTER);
    sql.update(
        "delete from commits where session in (select session from commits where made_at < "
            + PostgresSql.NOW
            + " - ? for update skip locked)",
        FORGET_AFTER);
  }
}
