package dev.stepworker.internal.store.user;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Names;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One statement of a user's.
 *
 * @param sql with a {@code ?} for each parameter, and without its closing {@code ;}
 * @param names the parameters in the order of their places
 * @param words its words and signs outside quotes and comments, in lower case; at least one
 */
record UserStatement(String sql, List<String> names, List<String> words) {
  private static final Set<String> READS = Set.of("select", "values", "table");
  private static final Set<String> WRITES =
      Set.of("insert", "update", "delete", "merge", "replace", "with");

  String verb() {
    return word(0);
  }

  /** Empty past the last one. */
  String word(int index) {
    return index < words.size() ? words.get(index) : "";
  }

  boolean reads() {
    return READS.contains(verb());
  }

  boolean writes() {
    return WRITES.contains(verb());
  }

  /** The name of SQLite's pragma, without its schema; empty for any other statement. */
  String pragma() {
    return verb().equals("pragma") ? word(Math.max(1, words.indexOf(".") + 1)) : "";
  }

  boolean setsForeignKeys() {
    return pragma().equals("foreign_keys") && (words.contains("=") || words.contains("("));
  }

  List<@Nullable Object> values(Map<String, @Nullable Object> params) {
    List<@Nullable Object> values = new ArrayList<>();
    for (String name : names) {
      if (!params.containsKey(name)) {
        throw new BadInputException(
            "the SQL uses :"
                + name
                + ", which has no value: add it to params"
                + Names.didYouMean(name, params.keySet()));
      }
      values.add(params.get(name));
    }
    return values;
  }
}
