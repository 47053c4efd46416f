package dev.stepworker.internal.store;

import static dev.stepworker.internal.store.sql.Columns.instant;
import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.UnavailableException;
import dev.stepworker.internal.config.Secrets;
import dev.stepworker.internal.config.Settings;
import dev.stepworker.internal.store.joined.CallerTransaction;
import dev.stepworker.internal.store.joined.JoinedWrites;
import dev.stepworker.internal.store.lock.LongWrites;
import dev.stepworker.internal.store.postgres.Postgres;
import dev.stepworker.internal.store.postgres.PostgresUrl;
import dev.stepworker.internal.store.schema.LossCheck;
import dev.stepworker.internal.store.schema.Schema;
import dev.stepworker.internal.store.sql.Dialect;
import dev.stepworker.internal.store.sql.JdbiPreloader;
import dev.stepworker.internal.store.sql.PostgresSql;
import dev.stepworker.internal.store.sql.Sql;
import dev.stepworker.internal.store.sqlite.Sqlite;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The worker's database: one connection that writes and one that reads, each opened on first use.
 * Thread-safe. A read inside a transaction joins it. A transaction's work may be run more than
 * once.
 */
public final class Store implements AutoCloseable {
  /** A reading of the server's clock, and of this machine's steady one at the same moment. */
  private record Reading(Instant server, long nanos) {}

  private final Dialect dialect;
  private final Schema schema;
  private final LossCheck losses;
  private final ManagedConnection writer;
  private final ManagedConnection reader;
  private final Map<Thread, Tx> current = new ConcurrentHashMap<>();
  private volatile @Nullable String identity;
  private volatile @Nullable Reading reading;
  private volatile CallerTransaction.@Nullable Location tablesLocation;

  public Store(Settings settings, Secrets secrets, Path stateFolder) {

    String location = settings.database();
    if (location.startsWith("/")) {
      dialect = new Sqlite(Path.of(location), stateFolder.resolve("cache"), settings.networkDisk());
    } else if (PostgresUrl.matches(location)) {
      dialect = new Postgres(PostgresUrl.ofWorker(location, secrets));
    } else {
      throw new BadInputException(
          "the worker's database must be a SQLite path, or a URL that starts with postgres://,"
              + " postgresql:// or jdbc:postgresql:");
    }
    schema = new Schema(dialect);
    losses = new LossCheck(dialect, location, stateFolder);
    writer = new ManagedConnection(dialect, schema, losses, this::opened);
    reader = new ManagedConnection(dialect, schema, losses, this::opened);
  }

  /** Begins to load the store's libraries, on another thread. */
  public static void preload() {
    JdbiPreloader.start();
  }

  private void opened(Sql sql) {
    if (isShared()) {
      readClock(sql);
    }
    String found = Schema.identity(sql);
    losses.opened(found);
    if (!found.equals(identity)) {
      tablesLocation = null;
    }
    identity = found;
  }

  /** Runs {@code work} in a transaction that is durable when this returns. */
  public <T> T write(Function<Tx, T> work) {
    return writeInAnyFormat(
        tx -> {
          schema.refuseNewer(tx.sql());
          return work.apply(tx);
        });
  }

  /**
   * As {@link #change}, but it saves the round trip that checks the database's format. Only a
   * worker that holds claims may use it, because a newer release does not raise the format while
   * there are any.
   */
  public void checkpoint(Consumer<Tx> work) {
    writeInAnyFormat(
        tx -> {
          work.accept(tx);
          return true;
        });
  }

  /** Runs {@code work} in an application's own transaction, which it neither commits nor ends. */
  public long join(Connection connection, ToLongFunction<JoinedWrites> work) {
    refuseInCallback();
    if (!isShared()) {
      throw new BadInputException(
          "only a worker on PostgreSQL can join your transaction, and this one uses SQLite: leave"
              + " the connection out, or change to PostgreSQL with 'worker move'");
    }
    CallerTransaction.Location known = tablesLocation;
    if (known == null) {
      known = read(tx -> CallerTransaction.Location.of(tx.sql()));
      tablesLocation = known;
    }
    return new CallerTransaction(dialect, schema, known, query -> read(tx -> query.apply(tx.sql())))
        .join(
            connection,
            (sql, writes) -> {
              new Tx(sql).announceWork();
              return work.applyAsLong(writes);
            });
  }

  private void refuseInCallback() {
    if (current.get(Thread.currentThread()) != null) {
      throw new IllegalStateException(
          "a checkpoint's callback must not change jobs or events through the worker: use the job"
              + " that the step was given");
    }
  }

  private <T> T writeInAnyFormat(Function<Tx, T> work) {
    refuseInCallback();
    T result = LongWrites.outwait(() -> writer.transact(true, joinable(work)), this::hasLongWrite);
    losses.written(identity());
    return result;
  }

  /**
   * As {@link #checkpoint}, but on PostgreSQL it uses the second connection, and so holds up no
   * other write of this process.
   */
  public <T> T writeBeside(Function<Tx, T> work) {
    return isShared() ? reader.transact(true, joinable(work)) : writeInAnyFormat(work);
  }

  /** As {@link #read}, but it always uses the second connection, so that no write waits for it. */
  public <T> T readBeside(Function<Tx, T> work) {
    return reader.transact(false, joinable(work));
  }

  /** As {@link #write}, for work that has no result. */
  public void change(Consumer<Tx> work) {
    write(
        tx -> {
          work.accept(tx);
          return true;
        });
  }

  /** Runs {@code work} on one snapshot, without waiting for writers. */
  public <T> T read(Function<Tx, T> work) {
    Tx open = current.get(Thread.currentThread());
    return open != null
        ? work.apply(open)
        : LongWrites.outwait(() -> readOnce(work), this::hasLongWrite);
  }

  private boolean hasLongWrite() {
    return readOnce(tx -> tx.longWrites().isAnyUnderWay());
  }

  private <T> T readOnce(Function<Tx, T> work) {
    // A process that never reads while it writes gets by with one connection.
    if (!writer.lock.isHeldByCurrentThread() && writer.lock.tryLock()) {
      try {
        return writer.transact(false, joinable(work));
      } finally {
        writer.lock.unlock();
      }
    }
    return reader.transact(false, joinable(work));
  }

  private <T> Function<Tx, T> joinable(Function<Tx, T> work) {
    return tx -> {
      current.put(Thread.currentThread(), tx);
      try {
        return work.apply(tx);
      } finally {
        current.remove(Thread.currentThread());
      }
    };
  }

  /**
   * Whether a write failed because of its values, so that the same write would fail again while
   * others work. An outage or a full disk is no such failure.
   */
  public boolean isRefusal(Throwable failure) {
    return failure.getCause() instanceof SQLException error
        ? dialect.refusesValues(error)
        : !(failure instanceof UnavailableException);
  }

  /** Runs {@code changed} soon after another connection may have stored new work. */
  public ChangeWatcher watchChanges(Runnable changed) {
    return new ChangeWatcher(dialect, changed);
  }

  /** False if the first use would make the database. */
  public boolean exists() {
    return dialect.exists() || losses.wasUsed();
  }

  /** Whether other machines may use this database too. */
  public boolean isShared() {
    return dialect.isShared();
  }

  /** A short random text that tells this database from others. */
  public String identity() {
    String known = identity;
    return known != null ? known : read(tx -> Schema.identity(tx.sql()));
  }

  /** The time on a shared database's clock, which all its machines go by. */
  public Instant serverTime() {
    identity();
    Reading last = requireNonNull(reading);
    return last.server().plusNanos(System.nanoTime() - last.nanos());
  }

  /**
   * Reads the server's clock and the identity again. In a worker that lives long, the clocks drift
   * apart, and {@code worker move} can change the identity.
   */
  public void refresh(Tx tx) {
    opened(tx.sql());
  }

  private void readClock(Sql sql) {
    reading =
        sql.createQuery("select " + PostgresSql.NOW + " as now")
            .map((row, context) -> new Reading(instant(row, "now"), System.nanoTime()))
            .findFirst()
            .orElseThrow();
  }

  @Override
  public void close() {
    reader.close();
    writer.close();
  }
}
