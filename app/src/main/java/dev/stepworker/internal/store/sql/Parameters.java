package dev.stepworker.internal.store.sql;

import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import org.jdbi.v3.core.argument.Argument;
import org.jspecify.annotations.Nullable;

/**
 * Names the values of one statement whose text is put together at run time, such as a filter or a
 * list of ids. Each method gives the SQL that stands for its values. Pass {@link #values} to Jdbi's
 * {@code bindMap} once the text is complete.
 */
public final class Parameters {
  private final Map<String, Argument> values = new HashMap<>();

  /** Gives a parameter such as {@code :p0}. */
  public String add(@Nullable Object value) {
    String name = "p" + values.size();
    values.put(name, StoredValues.argument(value));
    return ":" + name;
  }

  /** Gives a list such as {@code (:p0, :p1)}, to follow {@code in}. It must not be empty. */
  public String addList(Collection<?> list) {
    return addList(list, "");
  }

  /** As {@link #addList(Collection)}, with a cast such as {@code ::bigint} after each value. */
  public String addList(Collection<?> list, String cast) {
    StringJoiner sql = new StringJoiner(", ", "(", ")");
    for (Object value : list) {
      sql.add(add(value) + cast);
    }
    return sql.toString();
  }

  /**
   * Gives rows such as {@code (:p0, :p1), (:p2, :p3)}, to follow {@code values}. Both databases
   * name their columns column1, column2 and so on.
   *
   * @param casts one for each column; it may be empty text
   */
  public String addRows(List<List<@Nullable Object>> rows, List<String> casts) {
    StringBuilder sql = new StringBuilder();
    for (List<@Nullable Object> row : rows) {
      sql.append(sql.isEmpty() ? "(" : ", (");
      for (int column = 0; column < casts.size(); column++) {
        sql.append(column == 0 ? "" : ", ").append(add(row.get(column))).append(casts.get(column));
      }
      sql.append(')');
    }
    return sql.toString();
  }

  /**
   * Gives these rows as a table named {@code given}, to follow {@code from}. Its columns are named
   * as by {@link #addRows}. PostgreSQL gets one array for each column, so that the statement is the
   * same for any number of rows, and is quick to bind and to plan.
   *
   * @param casts one for each column, for PostgreSQL; empty for a column of text
   */
  public String addTable(Sql sql, List<List<@Nullable Object>> rows, List<String> casts) {
    if (!sql.isPostgres()) {
      return "(values " + addRows(rows, Collections.nCopies(casts.size(), "")) + ") as given";
    }
    StringJoiner columns = new StringJoiner(", ");
    StringJoiner arrays = new StringJoiner(", ");
    StringJoiner names = new StringJoiner(", ");
    for (int column = 0; column < casts.size(); column++) {
      @Nullable String[] texts = new String[rows.size()];
      for (int row = 0; row < texts.length; row++) {
        texts[row] = Objects.toString(StoredValues.stored(rows.get(row).get(column)), null);
      }
      String name = "column" + (column + 1);
      columns.add(name + casts.get(column) + " as " + name);
      arrays.add(add(texts) + "::text[]");
      names.add(name);
    }
    return "(select " + columns + " from unnest(" + arrays + ") as texts (" + names + ")) as given";
  }

  public Map<String, Argument> values() {
    return values;
  }
}
