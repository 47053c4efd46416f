package dev.stepworker;

import dev.stepworker.api.Plugin;
import dev.stepworker.internal.engine.Engine;
import dev.stepworker.internal.engine.core.EngineHooks;
import dev.stepworker.internal.home.Home;
import dev.stepworker.internal.store.Store;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a {@link Worker.Builder} has been told, with the defaults. It opens a worker's parts. */
final class WorkerOptions {
  private final Path homeFolder;
  final List<Plugin> plugins = new ArrayList<>();
  @Nullable String database;
  @Nullable Long cause;
  Path directory = Path.of("");
  @Nullable Clock clock;
  EngineHooks hooks = EngineHooks.NONE;
  String invoker = System.getProperty("user.name", "");

  WorkerOptions(Path homeFolder) {
    // Before the settings are read, since loading Jdbi is the longest part of a start.
    Store.preload();
    this.homeFolder = homeFolder;
  }

  Home openHome() {
    return Home.open(homeFolder, database, plugins);
  }

  Engine openEngine(Home home) {
    return new Engine(
        home.dir(),
        home.settings(),
        home.secrets(),
        home::definitions,
        clock,
        hooks,
        invoker,
        cause,
        directory.toAbsolutePath());
  }
}
