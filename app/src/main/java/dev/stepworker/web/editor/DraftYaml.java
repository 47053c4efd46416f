package dev.stepworker.web.editor;

import static java.util.Objects.requireNonNull;

import dev.stepworker.Rules;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Rule;
import dev.stepworker.internal.value.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Writes a draft as YAML in which each value starts a line, so that the line of a problem shows
 * which control it belongs to.
 */
final class DraftYaml {
  /** A value, and the key of the control or part that it came from. */
  record Placed(String key, @Nullable Object value) {}

  private static final Pattern PROBLEM = Pattern.compile("\\S+?:(\\d+):\\d+: (.*)");

  private final StringBuilder text = new StringBuilder();
  private final List<String> keyOfLine = new ArrayList<>(List.of(""));

  DraftYaml(Map<String, Object> rule) {
    write("", rule);
  }

  /** The rule, if it passes the checks that a file gets. Else the draft gets the problems. */
  Optional<Rule> check(Rules rules, String name, RuleDraft draft) {
    try {
      return Optional.of(rules.parse(name, text.toString()));
    } catch (BadInputException e) {
      requireNonNull(e.getMessage())
          .lines()
          .forEach(
              line -> {
                Matcher problem = PROBLEM.matcher(line);
                if (problem.matches()) {
                  int at = Integer.parseInt(problem.group(1)) - 1;
                  draft.reject(at < keyOfLine.size() ? keyOfLine.get(at) : "", problem.group(2));
                } else {
                  draft.reject("", line);
                }
              });
      return Optional.empty();
    }
  }

  /** Returns the value without its {@link Placed} wrappers. */
  static @Nullable Object plain(@Nullable Object value) {
    DraftYaml yaml = new DraftYaml(Map.of("value", new Placed("", value)));
    return Json.parseWrapped(yaml.text.toString()).get("value");
  }

  private void write(String lead, @Nullable Object value) {
    if (value instanceof Placed placed) {
      text.append("\n ");
      keyOfLine.add(placed.key());
      write(lead, placed.value());
      return;
    }
    text.append(lead);
    String comma = "";
    if (value instanceof Map<?, ?> map) {
      text.append('{');
      for (Map.Entry<?, ?> entry : map.entrySet()) {
        write(comma + Json.write(entry.getKey()) + ": ", entry.getValue());
        comma = ", ";
      }
      text.append('}');
    } else if (value instanceof List<?> list) {
      text.append('[');
      for (Object each : list) {
        write(comma, each);
        comma = ", ";
      }
      text.append(']');
    } else {
      text.append(Json.write(value));
    }
  }
}
