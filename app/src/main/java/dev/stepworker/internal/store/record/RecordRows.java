package dev.stepworker.internal.store.record;

import dev.stepworker.api.RecordFilter;
import dev.stepworker.internal.store.sql.Batches;
import dev.stepworker.internal.store.sql.Sql;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** The rows of one record type's table, as plain values by column, with {@code id} first. */
public final class RecordRows {
  private final Sql sql;
  private final String type;
  private final String table;
  private final List<RecordColumn> columns;
  private final String select;
  private final String insert;

  public RecordRows(Sql sql, String type, List<RecordColumn> columns) {
    this.sql = sql;
    this.type = type;
    this.columns = columns;
    // The comment keeps a statement that was prepared for other types from being used again.
    table = RecordLayouts.table(type) + " /* " + joined(column -> column.kind().name()) + " */";
    select = "select id" + joined(column -> ", " + column.quoted()) + " from " + table;
    insert =
        "insert into " + table + " (id" + joined(column -> ", " + column.quoted()) + ") values ";
  }

  /** The filter's values must fit their columns. */
  public void each(RecordFilter filter, Consumer<Map<String, @Nullable Object>> receiver) {
    List<Object> values = new ArrayList<>();
    sql.each(
        select + where(filter, values) + order(filter) + range(filter, values),
        row -> receiver.accept(read(row)),
        values.toArray());
  }

  public List<Map<String, @Nullable Object>> find(RecordFilter filter) {
    List<Object> values = new ArrayList<>();
    return sql.list(
        select + where(filter, values) + order(filter) + range(filter, values),
        this::read,
        values.toArray());
  }

  public long count(RecordFilter filter) {
    List<Object> values = new ArrayList<>();
    String rows = table + where(filter, values);
    boolean whole = filter.offset() == 0 && filter.limit() == Long.MAX_VALUE;
    return sql.number(
        "select count(*) from "
            + (whole ? rows : "(select 1 from " + rows + range(filter, values) + ") as found"),
        values.toArray());
  }

  /** Gives the id: the row's own, or else a new one. */
  public long insert(Map<String, @Nullable Object> row) {
    List<@Nullable Object> values = new ArrayList<>();
    boolean generated = row.get("id") == null && sql.isPostgres();
    if (!generated) {
      values.add(row.get("id"));
    }
    columns.forEach(column -> values.add(column.kind().bound(row.get(column.name()))));
    return sql.number(
        insert
            + (generated ? "(default" : "(?")
            + joined(column -> ", " + column.kind().mark(sql))
            + ") returning id",
        values.toArray());
  }

  /** Sets the columns that {@code changes} names, of which there must be one. */
  public void update(long id, Map<String, @Nullable Object> changes) {
    List<@Nullable Object> values = new ArrayList<>();
    StringJoiner set = new StringJoiner(", ");
    for (RecordColumn column : columns) {
      if (changes.containsKey(column.name())) {
        set.add(column.quoted() + " = " + column.kind().mark(sql));
        values.add(column.kind().bound(changes.get(column.name())));
      }
    }
    values.add(id);
    sql.update("update " + table + " set " + set + " where id = ?", values.toArray());
  }

  /** The rows of these ids that exist, by id. */
  public Map<Long, Map<String, @Nullable Object>> load(Collection<Long> ids) {
    Map<Long, Map<String, @Nullable Object>> found = new HashMap<>();
    Batches.eachValue(
        "?",
        ids,
        (marks, values) ->
            sql.list(select + " where id in (" + marks + ")", this::read, values.toArray())
                .forEach(row -> found.put((Long) row.get("id"), row)));
    return found;
  }

  /** Whether a row has one of these values in that column. */
  public boolean holdsAny(RecordColumn column, Collection<Object> wanted) {
    CellKind kind = column.kind();
    String start = "select id from " + table + " where " + kind.identity(sql, column.quoted());
    List<Long> holders = new ArrayList<>();
    Batches.eachValue(
        kind.mark(sql),
        wanted.stream().map(kind::identityOf).toList(),
        (marks, values) ->
            holders.addAll(sql.numbers(start + " in (" + marks + ")", values.toArray())));
    return !holders.isEmpty();
  }

  /** Each row must have its id. */
  public void insertAll(List<Map<String, @Nullable Object>> rows) {
    Batches.each(
        marks(),
        rows.stream().map(this::cells),
        (marks, values) -> sql.update(insert + marks, values.toArray()));
  }

  /** Sets all of this view's columns, of which there must be one, in the rows of those ids. */
  public void updateAll(List<Map<String, @Nullable Object>> rows) {
    StringJoiner set = new StringJoiner(", ", "update " + table + " as stored set ", "");
    for (int i = 0; i < columns.size(); i++) {
      set.add(columns.get(i).quoted() + " = given.column" + (i + 2));
    }
    Batches.each(
        marks(),
        rows.stream().map(this::cells),
        (marks, values) ->
            sql.update(
                set + " from (values " + marks + ") as given where stored.id = given.column1",
                values.toArray()));
  }

  private String marks() {
    return "(?" + joined(column -> ", " + column.kind().typedMark(sql)) + ")";
  }

  private List<@Nullable Object> cells(Map<String, @Nullable Object> row) {
    List<@Nullable Object> cells = new ArrayList<>(columns.size() + 1);
    cells.add(row.get("id"));
    columns.forEach(column -> cells.add(column.kind().bound(row.get(column.name()))));
    return cells;
  }

  /** Gives this value to the rows that have none. */
  public void fill(RecordColumn column, Object value) {
    sql.update(
        "update "
            + table
            + " set "
            + column.quoted()
            + " = "
            + column.kind().mark(sql)
            + " where "
            + column.quoted()
            + " is null",
        column.kind().bound(value));
  }

  public void delete(Collection<Long> ids) {
    Batches.eachValue(
        "?",
        ids,
        (marks, values) ->
            sql.update("delete from " + table + " where id in (" + marks + ")", values.toArray()));
  }

  /** Ids that no other row will get, in order. */
  public List<Long> reserve(int count) {
    if (sql.isPostgres()) {
      return sql.numbers(
          "select nextval(pg_get_serial_sequence(?, 'id')) from generate_series(1, ?) order by 1",
          RecordLayouts.table(type),
          count);
    }
    long last = sql.number("select seq from sqlite_sequence where name = ?", "record_" + type);
    skipTo(last + count);
    return LongStream.rangeClosed(last + 1, last + count).boxed().toList();
  }

  /** Makes new ids start above this one. */
  public void skipTo(long id) {
    if (sql.isPostgres()) {
      sql.number(
          "select setval(name, ?) from (select pg_get_serial_sequence(?, 'id')::regclass as name)"
              + " as own where coalesce(pg_sequence_last_value(name), 0) < ?",
          id,
          RecordLayouts.table(type),
          id);
    } else if (sql.update(
            "update sqlite_sequence set seq = max(seq, ?) where name = ?", id, "record_" + type)
        == 0) {
      sql.update("insert into sqlite_sequence (name, seq) values (?, ?)", "record_" + type, id);
    }
  }

  private String where(RecordFilter filter, List<Object> values) {
    StringJoiner where = new StringJoiner(" and ", " where ", "").setEmptyValue("");
    filter
        .values()
        .forEach(
            (name, value) -> {
              RecordColumn column = column(name);
              String identity = column.kind().identity(sql, column.quoted());
              where.add(identity + (value == null ? " is null" : " = " + column.kind().mark(sql)));
              if (value != null) {
                values.add(column.kind().identityOf(value));
              }
            });
    if (filter.idAbove() > 0) {
      where.add("id > ?");
      values.add(filter.idAbove());
    }
    if (!filter.containing().isEmpty()) {
      StringJoiner any = new StringJoiner(" or ", "(", ")").setEmptyValue("1 = 0");
      for (RecordColumn column : columns) {
        if (column.isSearched()) {
          any.add(sql.contains(column.quoted()));
          values.add(Sql.pattern(filter.containing()));
        }
      }
      where.add(any.toString());
    }
    return where.toString();
  }

  private String order(RecordFilter filter) {
    RecordColumn column = column(filter.order().orElse("id"));
    String byId = filter.isDescending() ? "id desc" : "id";
    return " order by "
        + (column.name().equals("id")
            ? ""
            : column.kind().sortKey(sql, column.quoted())
                + (filter.isDescending() ? " desc nulls last, " : " nulls first, "))
        + byId;
  }

  private static String range(RecordFilter filter, List<Object> values) {
    if (filter.offset() == 0 && filter.limit() == Long.MAX_VALUE) {
      return "";
    }
    values.add(Math.min(filter.limit(), Long.MAX_VALUE - filter.offset()));
    values.add(filter.offset());
    return " limit ? offset ?";
  }

  private RecordColumn column(String name) {
    for (RecordColumn column : columns) {
      if (column.name().equals(name)) {
        return column;
      }
    }
    if (!name.equals("id")) {
      throw new IllegalArgumentException(name);
    }
    return new RecordColumn("id", CellKind.WHOLE, true, false, Map.of());
  }

  private Map<String, @Nullable Object> read(ResultSet row) throws SQLException {
    Map<String, @Nullable Object> values = new LinkedHashMap<>();
    values.put("id", row.getLong(1));
    for (int i = 0; i < columns.size(); i++) {
      values.put(columns.get(i).name(), columns.get(i).kind().read(sql, row, i + 2));
    }
    return values;
  }

  private String joined(Function<RecordColumn, String> part) {
    StringBuilder text = new StringBuilder();
    columns.forEach(column -> text.append(part.apply(column)));
    return text.toString();
  }
}
