package dev.stepworker.internal.store.user;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A user's query with its key, and the SQL that is built around it. */
final class KeyedQuery {
  private final String from;
  private final List<@Nullable Object> values;
  private final ResultColumns columns;
  private final List<Integer> key;
  private final List<String> quoted = new ArrayList<>();

  KeyedQuery(
      UserSession session, UserStatement query, List<@Nullable Object> values, List<String> key)
      throws SQLException {
    // The line break ends a closing comment.
    from = " from (" + query.sql() + "\n) loop_rows";
    this.values = values;
    columns =
        session.query(
            "select *" + from + " where 1 = 0",
            values,
            rows -> ResultColumns.of(session, rows, true));
    this.key = key.stream().map(columns::indexOf).distinct().toList();
    String quote = session.connection().getMetaData().getIdentifierQuoteString().strip();
    for (int column : this.key) {
      quoted.add(quote + columns.labels().get(column).replace(quote, quote + quote) + quote);
    }
  }

  List<String> columnNames() {
    return columns.names();
  }

  List<String> keyNames() {
    return key.stream().map(columns.names()::get).toList();
  }

  long count(UserSession session) throws SQLException {
    return session.query(
        "select count(*)" + from, values, rows -> rows.next() ? rows.getLong(1) : 0);
  }

  void refuseNulls(UserSession session) throws SQLException {
    for (int i = 0; i < key.size(); i++) {
      long rows =
          session.query(
              "select count(*)" + from + " where " + quoted.get(i) + " is null",
              values,
              found -> found.next() ? found.getLong(1) : 0);
      if (rows > 0) {
        throw isNull(i, Texts.count(rows, "row"));
      }
    }
  }

  void refuseDuplicates(UserSession session) throws SQLException {
    String list = String.join(", ", quoted);
    String sql =
        "select "
            + list
            + from
            + " group by "
            + list
            + " having count(*) > 1 order by "
            + list
            + session.vendor().limit(1);
    Optional<Map<String, @Nullable Object>> twice =
        session.query(
            sql,
            values,
            rows ->
                rows.next()
                    ? Optional.of(ResultValues.row(session.vendor(), rows, keyNames()))
                    : Optional.empty());
    if (twice.isPresent()) {
      throw notUnique(twice.get());
    }
  }

  /**
   * Reads rows in the key's order, each followed by its rank, which repeats where the database
   * holds two keys equal: only it knows that 'a' is 'A' under a collation.
   *
   * @param bound the rows equal these values in the leading columns, and exceed the last one.
   *     Unlike a comparison of whole keys, that is an exact seek in any database's index.
   */
  <T> T page(UserSession session, List<KeyValue> bound, int limit, UserSession.Reader<T> reader)
      throws SQLException {
    StringBuilder where = new StringBuilder();
    for (int i = 0; i < bound.size(); i++) {
      where
          .append(i == 0 ? " where " : " and ")
          .append(quoted.get(i))
          .append(i < bound.size() - 1 ? " = ?" : " > ?");
    }
    String order = " order by " + String.join(", ", quoted);
    List<@Nullable Object> all = new ArrayList<>(values);
    all.addAll(bound);
    return session.query(
        "select loop_page.*, rank() over ("
            + order
            + ") as loop_rank from (select *"
            + from
            + where
            + order
            + session.vendor().limit(limit)
            + ") loop_page"
            + order,
        all,
        reader);
  }

  /** The position of the current row of a page. */
  String position(Vendor vendor, ResultSet row) throws SQLException {
    Map<String, String> position = new LinkedHashMap<>();
    for (int i = 0; i < key.size(); i++) {
      if (ResultValues.isNull(vendor, row, key.get(i) + 1)) {
        throw isNull(i, "a row");
      }
      position.put(columns.names().get(key.get(i)), vendor.key(row, key.get(i) + 1).stored());
    }
    return Json.write(position);
  }

  List<KeyValue> parse(String position) {
    if (position.startsWith("{")
        && Json.parse(position) instanceof Map<?, ?> stored
        && List.copyOf(stored.keySet()).equals(keyNames())) {
      return stored.values().stream().map(each -> KeyValue.parse(String.valueOf(each))).toList();
    }
    throw new BadInputException(
        "the loop's key has changed since it began: change it back, or restart the step");
  }

  /** Such as {@code {"id":7}}. */
  String show(Map<String, @Nullable Object> row) {
    Map<String, @Nullable Object> shown = new LinkedHashMap<>();
    keyNames().forEach(name -> shown.put(name, row.get(name)));
    return Texts.line(Json.write(shown), 200);
  }

  BadInputException notUnique(Map<String, @Nullable Object> row) {
    return new BadInputException(
        "the key is not unique, as several rows have "
            + show(row)
            + ": add a column that tells them apart, such as the primary key");
  }

  private BadInputException isNull(int part, String where) {
    return new BadInputException(
        "the key "
            + Texts.quote(keyNames().get(part))
            + " is null in "
            + where
            + ": choose a key that every row has, or leave such rows out of the query");
  }
}
