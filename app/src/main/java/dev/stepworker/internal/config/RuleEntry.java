package dev.stepworker.internal.config;

import dev.stepworker.api.Rule;
import dev.stepworker.model.Problem;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A rule as a file, a plugin or the database has it.
 *
 * @param rule null if it is broken
 * @param events those that it listens to; of a broken rule, empty if they cannot be told
 * @param origin its file relative to the home, {@code preset}, or {@code database}
 */
public record RuleEntry(
    String name, @Nullable Rule rule, List<String> events, String origin, List<Problem> problems) {
  public static final String PRESET = "preset";
  public static final String DATABASE = "database";
}
