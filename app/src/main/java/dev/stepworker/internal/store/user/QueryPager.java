package dev.stepworker.internal.store.user;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Cursor.Entry;
import dev.stepworker.internal.value.Json;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads a query page by page in the order of its key. Between pages it holds nothing open. */
public final class QueryPager {
  private static final int MOST_ROWS = 512;
  private static final int PAGE_CHARS = 2 << 20;
  private static final int ITEM_BYTES = 1 << 20;

  private final UserDatabase database;
  private final UserStatement statement;
  private final List<@Nullable Object> values;
  private final List<String> key;

  public QueryPager(
      UserDatabase database, String query, List<String> key, Map<String, @Nullable Object> params) {
    List<UserStatement> statements = StatementSplitter.split(query, database.syntax());
    if (statements.size() > 1) {
      throw new BadInputException(
          "a loop's query is one SELECT, not "
              + statements.size()
              + " statements: move the others to a step that uses sql");
    }
    this.database = database;
    this.statement = statements.get(0);
    this.values = statement.values(params);
    this.key = key;
  }

  /** Counts the rows, and refuses a key that does not tell all of them apart. */
  public long count() throws InterruptedException {
    return database.read(
        session -> {
          KeyedQuery query = new KeyedQuery(session, statement, values, key);
          query.refuseNulls(session);
          query.refuseDuplicates(session);
          return query.count(session);
        });
  }

  /** Some of the rows that follow a position; none only if there are none. */
  public List<Entry> after(@Nullable String position) throws InterruptedException {
    return database.read(
        session -> {
          KeyedQuery query = new KeyedQuery(session, statement, values, key);
          List<KeyValue> last = position == null ? List.of() : query.parse(position);
          int limit = database.pageRows;
          int parts = last.size();
          do {
            List<Entry> page =
                query.page(
                    session,
                    last.subList(0, parts),
                    limit + 1,
                    rows -> read(session.vendor(), query, rows, limit, position));
            if (!page.isEmpty()) {
              return page;
            }
          } while (--parts > 0);
          // No comparison finds a row whose key has become null meanwhile.
          query.refuseNulls(session);
          return List.of();
        });
  }

  /** Looks one row past the page, whose last key must not be that row's too. */
  private List<Entry> read(
      Vendor vendor, KeyedQuery query, ResultSet rows, int limit, @Nullable String after)
      throws SQLException {
    List<Entry> page = new ArrayList<>();
    long chars = 0;
    while (rows.next()) {
      String position = query.position(vendor, rows);
      Map<String, @Nullable Object> row = ResultValues.row(vendor, rows, query.columnNames());
      if (rows.getLong(query.columnNames().size() + 1) != page.size() + 1) {
        throw query.notUnique(row);
      }
      if (position.equals(after)) {
        throw new BadInputException(
            "the database does not take the key "
                + query.show(row)
                + " back as it gave it: choose another key, or cast it to text or a whole number");
      }
      String json = Json.write(row);
      boolean oversized = Json.exceeds(json, ITEM_BYTES);
      if (oversized && page.isEmpty()) {
        throw new BadInputException(
            "the row "
                + query.show(row)
                + " is over the limit of 1 MiB for a loop's item: leave its large columns out of"
                + " the query");
      }
      if (oversized || page.size() == limit || chars > PAGE_CHARS) {
        database.pageRows = Math.min(MOST_ROWS, 2 * page.size());
        break;
      }
      chars += json.length() + position.length();
      page.add(new Entry(position, row));
    }
    return page;
  }
}
