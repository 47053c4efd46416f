package dev.stepworker.internal.store.record;

import static dev.stepworker.internal.store.sql.Columns.TEXT;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.stepworker.internal.store.lock.LongWrites;
import dev.stepworker.internal.store.sql.Sql;
import dev.stepworker.internal.value.Json;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.UUID;

/**
 * The record types' tables, and the list of their columns. Names come from checked definitions, and
 * are quoted. Only the indexes constrain a table, as SQLite cannot change other constraints in
 * place.
 */
public final class RecordLayouts {
  private final Sql sql;

  public RecordLayouts(Sql sql) {
    this.sql = sql;
  }

  /**
   * Keeps other writers of these types out until the commit, so that what was checked stays true.
   * Short writes also share one lock for all types. A checkpoint locks its types in any order, so
   * two of them could otherwise deadlock.
   */
  public void lock(NavigableSet<String> types) {
    sql.queueLock("records");
    new LongWrites(sql).lockUnlessHeld(lockNames(types));
  }

  /**
   * As {@link #lock}, for a long write such as an import. Writes to other types can go on
   * meanwhile.
   */
  public void lockForLong(NavigableSet<String> types) {
    new LongWrites(sql).begin();
    lockNames(types).forEach(sql::lock);
  }

  private static List<String> lockNames(NavigableSet<String> types) {
    return types.stream().map(type -> "records of " + type).toList();
  }

  /** Keeps this table's columns as they are while the transaction reads. Call it first. */
  public void hold(String type) {
    if (sql.isPostgres()) {
      sql.execute("lock table " + table(type) + " in access share mode");
    }
  }

  public List<String> types() {
    return sql.createQuery("select record_type from layouts order by 1").map(TEXT).list().stream()
        .filter(this::hasTable)
        .toList();
  }

  /** The columns as text, which changes when they do; empty if there is no table. */
  public Optional<String> text(String type) {
    return sql.createQuery("select columns from layouts where record_type = :type")
        .bind("type", type)
        .map(TEXT)
        .findFirst();
  }

  public static List<RecordColumn> parse(String text) {
    return ((List<?>) requireNonNull(Json.parseWrapped(text).get("columns")))
        .stream().map(RecordColumn::read).toList();
  }

  public static String write(List<RecordColumn> columns) {
    return Json.write(Map.of("columns", columns.stream().map(RecordColumn::write).toList()));
  }

  public void record(String type, List<RecordColumn> columns) {
    sql.createUpdate(
            "insert into layouts (record_type, columns) values (:type, :columns) on conflict"
                + " (record_type) do update set columns = excluded.columns")
        .bind("type", type)
        .bind("columns", write(columns))
        .execute();
  }

  public boolean hasTable(String type) {
    return sql.hasTable("record_" + type);
  }

  public void create(String type) {
    sql.execute("create table " + table(type) + sql.spell(" (id {serial}) {strict}"));
  }

  /** Without its indexes, which are made once it is filled. */
  public void add(String type, RecordColumn column) {
    alter(type, "add column " + column.quoted() + " " + column.kind().type(sql));
  }

  /** Drops a column without indexes, and gives its name to another. */
  public void replace(String type, RecordColumn column, RecordColumn by) {
    alter(type, "drop column " + column.quoted());
    alter(type, "rename column " + by.quoted() + " to " + column.quoted());
  }

  public void index(String type, RecordColumn column) {
    String nulls = sql.isPostgres() ? " nulls first" : "";
    String identity = column.kind().identity(sql, column.quoted());
    String sortKey = column.kind().sortKey(sql, column.quoted());
    if (column.unique() || column.indexed()) {
      // SQLite's indexes end in the id by themselves.
      sql.execute(
          "create "
              + (column.unique() ? "unique " : "")
              + "index "
              + indexName(type, column, "find")
              + " on "
              + table(type)
              + " ("
              + identity
              + nulls
              + (sql.isPostgres() && !column.unique() ? ", id)" : ")"));
      if (!sortKey.equals(identity)) {
        sql.execute(
            "create index "
                + indexName(type, column, "sort")
                + " on "
                + table(type)
                + " ("
                + sortKey
                + ")");
      }
    }
  }

  public void dropIndexes(String type, RecordColumn column) {
    for (String use : List.of("find", "sort")) {
      sql.execute("drop index if exists " + indexName(type, column, use));
    }
  }

  /** Makes the empty tables that another database has. */
  public void copyFrom(RecordLayouts source) {
    for (String type : source.types()) {
      if (!hasTable(type)) {
        create(type);
        for (RecordColumn column : parse(source.text(type).orElseThrow())) {
          add(type, column);
          index(type, column);
        }
      }
    }
  }

  static String table(String type) {
    return Sql.quote("record_" + type);
  }

  private void alter(String type, String change) {
    sql.execute("alter table " + table(type) + " " + change);
  }

  /** A digest, since both names together can be longer than PostgreSQL allows. */
  private static String indexName(String type, RecordColumn column, String use) {
    return use
        + "_"
        + UUID.nameUUIDFromBytes((type + " " + column.name()).getBytes(UTF_8))
            .toString()
            .replace("-", "");
  }
}
