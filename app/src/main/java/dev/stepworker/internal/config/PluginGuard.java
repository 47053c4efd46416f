package dev.stepworker.internal.config;

import java.util.Optional;

/** Decides whether a plugin file is loaded, since its code may end the process. */
@FunctionalInterface
public interface PluginGuard {
  /** Loads every file. */
  PluginGuard NONE =
      (file, load) -> {
        load.run();
        return Optional.empty();
      };

  /** Runs {@code load}, or gives the reason why it does not. */
  Optional<String> load(String file, Runnable load);
}
