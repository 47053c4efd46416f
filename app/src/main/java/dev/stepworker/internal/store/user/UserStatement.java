package dev.stepworker.internal.store.user;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Names;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One statement of a user's.
 *
 * @param sql with a {@code ?} for each parameter, and without its closing {@code ;}
 * @param names the parameters in the order of their places
 * @param verb its first word, in lower case
 */
record UserStatement(String sql, List<String> names, String verb) {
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
