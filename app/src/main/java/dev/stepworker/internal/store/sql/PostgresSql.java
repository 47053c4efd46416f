package dev.stepworker.internal.store.sql;

/** Pieces of SQL that only PostgreSQL understands. */
public final class PostgresSql {
  /** The database's clock, in milliseconds. */
  public static final String NOW = "(extract(epoch from clock_timestamp()) * 1000)::bigint";

  /** The number of the advisory lock named {@code :lock}. Each schema has locks of its own. */
  public static final String LOCK_KEY = "hashtextextended(:lock || current_schema(), 0)";

  /** Waits for the advisory lock named {@code :lock}, and holds it until the transaction ends. */
  public static final String LOCK = "select pg_advisory_xact_lock(" + LOCK_KEY + ")";

  /** Where workers that stay listen for new work. */
  public static final String CHANNEL = "stepworker";

  private PostgresSql() {}
}
