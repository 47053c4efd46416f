package dev.stepworker.cli.terminal;

import java.io.InputStream;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What a command gets from its process.
 *
 * @param interactive whether a person can answer a question
 * @param onStop takes what to do, instead of dying, on SIGTERM, SIGINT and SIGHUP
 */
public record ProcessEnvironment(
    Map<String, String> env,
    InputStream in,
    boolean interactive,
    Output out,
    Output err,
    Consumer<Runnable> onStop) {
  /** A variable's value; an empty one counts as unset. */
  public @Nullable String variable(String name) {
    String value = env.get(name);
    return value == null || value.isEmpty() ? null : value;
  }
}
