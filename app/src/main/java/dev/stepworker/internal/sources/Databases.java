package dev.stepworker.internal.sources;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.steps.StepContext;
import dev.stepworker.internal.store.user.UserDatabase;
import dev.stepworker.internal.value.Names;
import dev.stepworker.internal.value.Texts;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/** Finds the home's {@code databases} by name, and keeps each open for the turn. */
final class Databases {
  private Databases() {}

  static UserDatabase named(String name, StepContext call) throws Exception {
    Map<String, String> known = call.settings().databases();
    String location = known.get(name);
    if (location == null) {
      throw new BadInputException(
          "there is no database "
              + Texts.quote(name)
              + Names.didYouMean(name, known.keySet())
              + ": name it under 'databases' in worker.yaml");
    }
    return call.keep(
        "database " + name,
        UserDatabase.class,
        () -> {
          Map<String, String> env = new HashMap<>(System.getenv());
          env.putAll(call.variables().toMap());
          Path cache = Path.of(requireNonNull(env.get("WORKER_HOME")), "state", "cache");
          return UserDatabase.at(name, location, env, cache, call.definitions()::pluginLoader);
        });
  }
}
