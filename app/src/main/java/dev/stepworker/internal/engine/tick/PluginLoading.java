package dev.stepworker.internal.engine.tick;

import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.engine.core.DeathGuard;
import java.util.Optional;

/** Loads a tick's plugin files under a {@link DeathGuard}, when they are new or have killed one. */
final class PluginLoading {
  private PluginLoading() {}

  /**
   * Call it before anything asks for a definition. An idle tick loads nothing.
   *
   * @param checked the fingerprint of the definitions that a tick has last got through
   */
  static void run(Definitions definitions, String checked, DeathGuard guard) {
    if (!definitions.hasPluginFiles()
        || (definitions.fingerprint().equals(checked) && !guard.knowsOfDeaths())) {
      return;
    }
    definitions.loadPlugins(
        (file, load) -> {
          Optional<String> reason = guard.setAside(file, guard.limit());
          if (reason.isEmpty()) {
            guard.watch(file, 0, load);
          }
          return reason;
        });
    guard.endCare();
  }
}
