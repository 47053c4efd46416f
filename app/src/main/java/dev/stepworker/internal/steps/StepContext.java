package dev.stepworker.internal.steps;

import dev.stepworker.api.Item;
import dev.stepworker.api.Job;
import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.config.Settings;
import dev.stepworker.internal.expression.core.Scope;
import dev.stepworker.internal.records.MapRecords;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;

/** What the built-in step bodies need of a call, beyond what users' code sees. */
public interface StepContext extends Job {
  /** The environment of the home, the workflow and the step, with expressions expanded. */
  ScriptEnvironment variables();

  /**
   * One variable of that environment. The others are not expanded, so their errors do not count.
   */
  Optional<String> variable(String name);

  /** Whether this call may have been made before: in a failed attempt, or by a worker that died. */
  boolean isRetry();

  /** What earlier attempts of this call gave to {@link #markPartsDone}. */
  Set<String> partsDone();

  /** Stores these one-line names at once, so that they outlive a failure of this attempt. */
  void markPartsDone(List<String> names);

  /** Adds a script's raw output to the log. Safe from any thread. */
  void output(String text);

  /** The last line of this call's output that is not blank, masked; empty if there is none. */
  String lastOutputLine();

  /** What expressions see, without secrets. */
  Scope scope();

  /** As {@link #scope}, for values that are never stored. */
  Scope scopeWithSecrets();

  /** The text without secrets, even those escaped as in a URL or in JSON. */
  String mask(String text);

  @Override
  MapRecords records(String type);

  /** Whether the step has {@code save-as}. */
  boolean keepsResult();

  Settings settings();

  Definitions definitions();

  /** The loop's item, if this is a call for one. */
  Optional<Item> currentItem();

  /** A folder for this job alone, which is removed when the turn ends. */
  Path scratch() throws IOException;

  /** Opens something once for the turn, such as a connection, and closes it when the turn ends. */
  <T extends AutoCloseable> T keep(String key, Class<T> type, Callable<T> open) throws Exception;
}
