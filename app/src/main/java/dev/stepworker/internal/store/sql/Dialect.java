package dev.stepworker.internal.store.sql;

import dev.stepworker.api.WorkerException;
import java.sql.Connection;
import java.sql.SQLException;

/** What differs between databases. */
public interface Dialect {
  boolean exists();

  /** Whether other machines may use the database too, over connections that can break. */
  boolean isShared();

  Connection connect() throws SQLException;

  void begin(Sql sql, boolean writing) throws SQLException;

  void commit(Sql sql) throws SQLException;

  /** Takes over a connection that {@link #connect} has given, and that nothing else uses. */
  ChangeSignal watch(Connection connection) throws SQLException;

  /** Takes a named lock until the transaction ends, unless writers exclude each other anyway. */
  void lock(Sql sql, String name);

  /** The clause that locks a query's rows; empty if writers exclude each other anyway. */
  String forUpdate();

  /** Spells out the words in braces of a schema statement. */
  String spell(String statement);

  boolean hasTable(Sql sql, String name);

  boolean hasColumn(Sql sql, String table, String column);

  /** Readies a connection for migrations, before their transaction. It is closed after them. */
  default void prepareToMigrate(Sql sql) throws SQLException {}

  default void apply(Sql sql, Migration migration) {
    migration.statements().forEach(statement -> sql.execute(spell(statement)));
  }

  /** The word in the names of its own migration scripts. */
  String id();

  /** Whether the same transaction may work if it is run again at once. */
  boolean isWorthRetrying(SQLException error);

  /**
   * Whether the database works, but refuses these values: by a constraint, a size or an encoding.
   */
  boolean refusesValues(SQLException error);

  /** The error as a user should see it. */
  WorkerException explain(SQLException error);

  /** The database, for messages. */
  String name();
}
