package dev.stepworker.internal.store.record;

import static dev.stepworker.internal.store.sql.Columns.NUMBER;

import dev.stepworker.api.RecordFilter;
import dev.stepworker.internal.store.sql.Batches;
import dev.stepworker.internal.store.sql.Parameters;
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
import org.jdbi.v3.core.statement.StatementContext;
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
    insert = "insert into " + table + " (id" + joined(column -> ", " + column.quoted()) + ") ";
  }

  /** The filter's values must fit their columns. */
  public void each(RecordFilter filter, Consumer<Map<String, @Nullable Object>> receiver) {
    Parameters values = new Parameters();
    sql.createStreamingQuery(select + where(filter, values) + order(filter) + range(filter, values))
        .bindMap(values.values())
        .map(this::read)
        .forEach(receiver);
  }

  public List<Map<String, @Nullable Object>> find(RecordFilter filter) {
    Parameters values = new Parameters();
    return sql.createQuery(select + where(filter, values) + order(filter) + range(filter, values))
        .bindMap(values.values())
        .map(this::read)
        .list();
  }

  public long count(RecordFilter filter) {
    Parameters values = new Parameters();
    String rows = table + where(filter, values);
    boolean whole = filter.offset() == 0 && filter.limit() == Long.MAX_VALUE;
    return sql.createQuery(
            "select count(*) from "
                + (whole ? rows : "(select 1 from " + rows + range(filter, values) + ") as found"))
        .bindMap(values.values())
        .map(NUMBER)
        .one();
  }

  /** Gives the id: the row's own, or else a new one. */
  public long insert(Map<String, @Nullable Object> row) {
    Parameters values = new Parameters();
    String id = row.get("id") == null && sql.isPostgres() ? "default" : values.add(row.get("id"));
    String cells = joined(column -> ", " + parameter(values, column, row.get(column.name())));
    return sql.createQuery(insert + "values (" + id + cells + ") returning id")
        .bindMap(values.values())
        .map(NUMBER)
        .one();
  }

  /** Sets the columns that {@code changes} names, of which there must be one. */
  public void update(long id, Map<String, @Nullable Object> changes) {
    Parameters values = new Parameters();
    StringJoiner set = new StringJoiner(", ");
    for (RecordColumn column : columns) {
      if (changes.containsKey(column.name())) {
        set.add(column.quoted() + " = " + parameter(values, column, changes.get(column.name())));
      }
    }
    sql.createUpdate("update " + table + " set " + set + " where id = :id")
        .bindMap(values.values())
        .bind("id", id)
        .execute();
  }

  /** The rows of these ids that exist, by id. */
  public Map<Long, Map<String, @Nullable Object>> load(Collection<Long> ids) {
    Map<Long, Map<String, @Nullable Object>> found = new HashMap<>();
    Batches.eachValue(
        ids,
        batch -> {
          Parameters list = new Parameters();
          sql.createQuery(select + " where id in " + list.addList(batch))
              .bindMap(list.values())
              .map(this::read)
              .forEach(row -> found.put((Long) row.get("id"), row));
        });
    return found;
  }

  /** Whether a row has one of these values in that column. */
  public boolean holdsAny(RecordColumn column, Collection<Object> wanted) {
    CellKind kind = column.kind();
    String start = "select id from " + table + " where " + kind.identity(sql, column.quoted());
    List<Long> holders = new ArrayList<>();
    Batches.eachValue(
        wanted.stream().map(kind::identityOf).toList(),
        batch -> {
          Parameters list = new Parameters();
          sql.createQuery(start + " in " + list.addList(batch, kind.cast(sql)))
              .bindMap(list.values())
              .map(NUMBER)
              .forEach(holders::add);
        });
    return !holders.isEmpty();
  }

  /** Each row must have its id. */
  public void insertAll(List<Map<String, @Nullable Object>> rows) {
    writeAll(insert + "select * from ", rows, "");
  }

  /** Sets all of this view's columns, of which there must be one, in the rows of those ids. */
  public void updateAll(List<Map<String, @Nullable Object>> rows) {
    StringJoiner set = new StringJoiner(", ", "update " + table + " as stored set ", "");
    for (int i = 0; i < columns.size(); i++) {
      set.add(columns.get(i).quoted() + " = given.column" + (i + 2));
    }
    writeAll(set + " from ", rows, " where stored.id = given.column1");
  }

  private void writeAll(String before, List<Map<String, @Nullable Object>> rows, String after) {
    List<String> casts = new ArrayList<>(List.of("::bigint"));
    columns.forEach(column -> casts.add(column.kind().castInRows(sql)));
    Batches.each(
        rows.stream().map(this::cells),
        batch -> {
          Parameters given = new Parameters();
          sql.createUpdate(before + given.addTable(sql, batch, casts) + after)
              .bindMap(given.values())
              .execute();
        });
  }

  private String parameter(Parameters values, RecordColumn column, @Nullable Object plain) {
    return values.add(column.kind().bound(plain)) + column.kind().cast(sql);
  }

  private List<@Nullable Object> cells(Map<String, @Nullable Object> row) {
    List<@Nullable Object> cells = new ArrayList<>(columns.size() + 1);
    cells.add(row.get("id"));
    columns.forEach(column -> cells.add(column.kind().bound(row.get(column.name()))));
    return cells;
  }

  /** Gives this value to the rows that have none. */
  public void fill(RecordColumn column, Object value) {
    Parameters values = new Parameters();
    String set = column.quoted() + " = " + parameter(values, column, value);
    sql.createUpdate("update " + table + " set " + set + " where " + column.quoted() + " is null")
        .bindMap(values.values())
        .execute();
  }

  public void delete(Collection<Long> ids) {
    Batches.eachValue(
        ids,
        batch -> {
          Parameters list = new Parameters();
          sql.createUpdate("delete from " + table + " where id in " + list.addList(batch))
              .bindMap(list.values())
              .execute();
        });
  }

  /** Ids that no other row will get, in order. */
  public List<Long> reserve(int count) {
    if (sql.isPostgres()) {
      return sql.createQuery(
              // The subquery looks the sequence up once, and not for each id.
              "select nextval((select pg_get_serial_sequence(:table, 'id')::regclass)) from"
                  + " generate_series(1, :count) order by 1")
          .bind("table", RecordLayouts.table(type))
          .bind("count", count)
          .map(NUMBER)
          .list();
    }
    long last =
        sql.createQuery("select seq from sqlite_sequence where name = :table")
            .bind("table", "record_" + type)
            .map(NUMBER)
            .findFirst()
            .orElse(0L);
    skipTo(last + count);
    return LongStream.rangeClosed(last + 1, last + count).boxed().toList();
  }

  /** Makes new ids start above this one. */
  public void skipTo(long id) {
    if (sql.isPostgres()) {
      sql.createUpdate(
              "select setval(name, :id) from (select pg_get_serial_sequence(:table, 'id')::regclass"
                  + " as name) as own where coalesce(pg_sequence_last_value(name), 0) < :id")
          .bind("id", id)
          .bind("table", RecordLayouts.table(type))
          .execute();
    } else if (sql.createUpdate(
                "update sqlite_sequence set seq = max(seq, :id) where name = :table")
            .bind("id", id)
            .bind("table", "record_" + type)
            .execute()
        == 0) {
      sql.createUpdate("insert into sqlite_sequence (name, seq) values (:table, :id)")
          .bind("table", "record_" + type)
          .bind("id", id)
          .execute();
    }
  }

  private String where(RecordFilter filter, Parameters values) {
    StringJoiner where = new StringJoiner(" and ", " where ", "").setEmptyValue("");
    filter
        .values()
        .forEach(
            (name, value) -> {
              RecordColumn column = column(name);
              String identity = column.kind().identity(sql, column.quoted());
              where.add(
                  identity
                      + (value == null
                          ? " is null"
                          : " = "
                              + values.add(column.kind().identityOf(value))
                              + column.kind().cast(sql)));
            });
    if (filter.idAbove() > 0) {
      where.add("id > " + values.add(filter.idAbove()));
    }
    if (!filter.containing().isEmpty()) {
      StringJoiner any = new StringJoiner(" or ", "(", ")").setEmptyValue("1 = 0");
      for (RecordColumn column : columns) {
        if (column.isSearched()) {
          any.add(sql.contains(column.quoted(), values.add(Sql.pattern(filter.containing()))));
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

  private static String range(RecordFilter filter, Parameters values) {
    if (filter.offset() == 0 && filter.limit() == Long.MAX_VALUE) {
      return "";
    }
    long limit = Math.min(filter.limit(), Long.MAX_VALUE - filter.offset());
    return " limit " + values.add(limit) + " offset " + values.add(filter.offset());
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

  /** Reads by position, since the query is built from the same list of columns. */
  private Map<String, @Nullable Object> read(ResultSet row, StatementContext context)
      throws SQLException {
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
