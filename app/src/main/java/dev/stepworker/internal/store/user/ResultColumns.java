package dev.stepworker.internal.store.user;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Names;
import dev.stepworker.internal.value.Texts;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * The columns of a result.
 *
 * @param labels as the database spells them
 * @param names as rows show them: in lower case where the database folds names to upper case
 */
record ResultColumns(List<String> labels, List<String> names) {
  /** Refuses two columns of one name, since a row could show only one of them. */
  static ResultColumns of(UserSession session, ResultSet rows, boolean subquery)
      throws SQLException {
    ResultSetMetaData columns = rows.getMetaData();
    boolean folded = session.connection().getMetaData().storesUpperCaseIdentifiers();
    // SQLite calls a subquery's second "id" "id:1".
    boolean numbered = subquery && session.vendor().syntax() == SqlSyntax.SQLITE;
    List<String> labels = new ArrayList<>();
    List<String> names = new ArrayList<>();
    Set<String> seen = new HashSet<>();
    for (int i = 1; i <= columns.getColumnCount(); i++) {
      String label = columns.getColumnLabel(i);
      String lower = label.toLowerCase(Locale.ROOT);
      String original = numbered ? lower.replaceFirst(":\\d+$", "") : lower;
      if (seen.contains(original) || !seen.add(lower)) {
        throw new BadInputException(
            "the column "
                + Texts.quote(original)
                + " is ambiguous, as the query gives it twice: select one, or rename the other with"
                + " AS");
      }
      labels.add(label);
      names.add(folded && label.equals(label.toUpperCase(Locale.ROOT)) ? lower : label);
    }
    return new ResultColumns(labels, names);
  }

  /** Where a key's column is, counted from 0. */
  int indexOf(String key) {
    for (int i = 0; i < names.size(); i++) {
      if (names.get(i).equalsIgnoreCase(key)) {
        return i;
      }
    }
    throw new BadInputException(
        "the key "
            + Texts.quote(key)
            + " is missing from the query's columns"
            + Names.choices(key, names));
  }
}
