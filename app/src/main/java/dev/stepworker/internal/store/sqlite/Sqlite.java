package dev.stepworker.internal.store.sqlite;

import static dev.stepworker.internal.store.sql.Columns.NUMBER;
import static dev.stepworker.internal.store.sqlite.SqliteWriteLock.BUSY_WAIT;
import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.UnavailableException;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.config.PrivateFiles;
import dev.stepworker.internal.store.schema.LossCheck;
import dev.stepworker.internal.store.sql.ChangeSignal;
import dev.stepworker.internal.store.sql.Dialect;
import dev.stepworker.internal.store.sql.Migration;
import dev.stepworker.internal.store.sql.Sql;
import dev.stepworker.internal.value.Durations;
import dev.stepworker.internal.value.Texts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteErrorCode;
import org.sqlite.SQLiteOpenMode;

/** A SQLite file in WAL mode, where every commit is synced. */
public final class Sqlite implements Dialect {

  private static final Set<String> NETWORK_DISKS =
      Set.of(
          "nfs",
          "nfs4",
          "cifs",
          "smb3",
          "smbfs",
          "afs",
          "ceph",
          "lustre",
          "9p",
          "fuse.sshfs",
          "fuse.glusterfs",
          "fuse.s3fs",
          "fuse.rclone",
          "fuse.gcsfuse",
          "fuse.ceph-fuse");

  private final Path file;
  private final Path cache;
  private final boolean networkDisk;
  private final Function<Path, String> fileSystemType;
  private final SqliteWriteLock writeLock = new SqliteWriteLock();
  private volatile boolean inWalMode;
  private volatile @Nullable MovedMark moved;

  public Sqlite(Path file, Path cache, boolean networkDisk) {
    this(file, cache, networkDisk, Sqlite::fileSystemType);
  }

  Sqlite(Path file, Path cache, boolean networkDisk, Function<Path, String> fileSystemType) {
    this.fileSystemType = fileSystemType;
    this.file = file;
    this.cache = cache;
    this.networkDisk = networkDisk;
  }

  @Override
  public boolean exists() {
    return Files.exists(file);
  }

  @Override
  public Connection connect() throws SQLException {
    Path real;
    try {
      if (!networkDisk) {
        refuseNetworkDisk(fileSystemType.apply(file));
      }
      // SQLite gives its journal files the mode and the owner of this one.
      PrivateFiles.file(file);
      real = file.toRealPath();
      moved = new MovedMark(file);
      SqliteLibrary.unpack(cache);
    } catch (IOException e) {
      throw new WorkerException("cannot set up the database: " + Texts.cause(e), e);
    }
    SQLiteConfig config = new SQLiteConfig();
    config.setGetGeneratedKeys(false);
    // The driver locks the connection for each call, so SQLite need not do it again.
    config.setOpenMode(SQLiteOpenMode.NOMUTEX);
    // As a URI, so that a '?' in the path is not taken for the start of options.
    Connection connection = config.createConnection("jdbc:sqlite:" + file.toUri());
    try (Statement statement = connection.createStatement()) {
      writeLock.watch(connection, real);
      for (String pragma :
          List.of(
              "synchronous = full",
              "foreign_keys = on",
              "temp_store = memory",
              "journal_size_limit = 8388608")) {
        statement.execute("pragma " + pragma);
      }
      return connection;
    } catch (SQLException e) {
      connection.close();
      throw e;
    }
  }

  private void refuseNetworkDisk(String type) {
    if (NETWORK_DISKS.contains(type)) {
      throw new BadInputException(
          file
              + " is on a network file system ("
              + type
              + "), where SQLite can lose data: use a local home, or PostgreSQL, or set"
              + " 'network-disk: true' in worker.yaml if only this machine uses it");
    }
  }

  static String fileSystemType(Path file) {
    Path existing = file;
    while (!Files.exists(existing)) {
      existing = requireNonNull(existing.getParent());
    }
    try {
      return Files.getFileStore(existing).type();
    } catch (IOException e) {
      // A chroot can lack the mount table.
      return "";
    }
  }

  /** First starts race to switch the mode, and SQLite turns the losers away without waiting. */
  private static void useWal(Statement statement) throws SQLException {
    long end = System.nanoTime() + BUSY_WAIT.toNanos();
    while (true) {
      try {
        statement.execute("pragma journal_mode = wal");
        return;
      } catch (SQLException e) {
        if (code(e) != SQLiteErrorCode.SQLITE_BUSY || System.nanoTime() - end > 0) {
          throw e;
        }
        LockSupport.parkNanos(5_000_000);
      }
    }
  }

  @Override
  public void begin(Sql sql, boolean writing) throws SQLException {
    // Not on connecting, so that a database which is read and then refused stays as it was.
    if (writing && !inWalMode) {
      try (Statement statement = sql.connection().createStatement()) {
        useWal(statement);
      }
      inWalMode = true;
    }
    writeLock.begin(sql, writing);
    requireNonNull(moved).refuseIfSet();
  }

  @Override
  public void commit(Sql sql) throws SQLException {
    writeLock.commit(sql);
  }

  @Override
  public ChangeSignal watch(Connection connection) throws SQLException {
    return new DataVersion(connection, file);
  }

  @Override
  public void lock(Sql sql, String name) {
    // A transaction that writes has the whole file.
  }

  @Override
  public boolean isShared() {
    return false;
  }

  @Override
  public boolean isWorthRetrying(SQLException error) {
    return false;
  }

  @Override
  public String forUpdate() {
    return "";
  }

  @Override
  public String spell(String statement) {
    return statement
        .replace("{serial}", "integer primary key autoincrement")
        .replace("{long}", "integer")
        .replace("{name}", "text")
        .replace("{strict}", "strict");
  }

  @Override
  public boolean hasTable(Sql sql, String name) {
    return sql.createQuery("select count(*) from sqlite_schema where name = :name collate nocase")
            .bind("name", name)
            .map(NUMBER)
            .one()
        > 0;
  }

  @Override
  public boolean hasColumn(Sql sql, String table, String column) {
    return sql.createQuery("select count(*) from pragma_table_info(:table) where name = :column")
            .bind("table", table)
            .bind("column", column)
            .map(NUMBER)
            .one()
        > 0;
  }

  /**
   * With foreign keys on, dropping a table to rebuild it would delete all rows that refer to it.
   */
  @Override
  public void prepareToMigrate(Sql sql) throws SQLException {
    sql.command("pragma foreign_keys = off");
  }

  @Override
  public void apply(Sql sql, Migration migration) {
    if (migration.dropsTable()) {
      SqliteRebuild.guard(sql, () -> Dialect.super.apply(sql, migration));
    } else {
      Dialect.super.apply(sql, migration);
    }
  }

  @Override
  public String id() {
    return "sqlite";
  }

  @Override
  public WorkerException explain(SQLException error) {
    SQLiteErrorCode code = code(error);
    if (code == SQLiteErrorCode.SQLITE_BUSY || code == SQLiteErrorCode.SQLITE_PROTOCOL) {
      return new UnavailableException(
          "the database "
              + file
              + " is busy: another process has held its write lock for over "
              + Durations.format(BUSY_WAIT)
              + "; try again, or end that process",
          error);
    }
    boolean full =
        code == SQLiteErrorCode.SQLITE_FULL
            || requireNonNull(file.getParent()).toFile().getUsableSpace() < 64 << 10;
    if (full) {
      return new WorkerException(
          "the disk that holds " + file + " is full: free some space; the last checkpoints hold",
          error);
    }
    return new WorkerException(
        switch (code) {
          case SQLITE_NOTADB, SQLITE_CORRUPT ->
              file
                  + " is damaged, or is not a SQLite database. If you meant another file, name that"
                  + " one. Otherwise keep a copy of its folder first.\n"
                  + "To restore it, "
                  + LossCheck.restoring(file.toString())
                  + "\n"
                  + "To start afresh with no jobs, move the file away, run 'worker status', and do"
                  + " as it says";
          case SQLITE_CANTOPEN, SQLITE_READONLY, SQLITE_PERM ->
              "cannot write to the database "
                  + file
                  + ": run as the user who owns it and its folder";
          default -> "the database " + file + " reports: " + error.getMessage();
        },
        error);
  }

  @Override
  public boolean refusesValues(SQLException error) {
    return code(error) == SQLiteErrorCode.SQLITE_CONSTRAINT
        || code(error) == SQLiteErrorCode.SQLITE_TOOBIG;
  }

  private static SQLiteErrorCode code(SQLException error) {
    return SQLiteErrorCode.getErrorCode(error.getErrorCode() & 0xff);
  }

  @Override
  public String name() {
    return file.toString();
  }
}
