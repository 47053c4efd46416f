package dev.stepworker.internal.sources;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.config.Settings;
import dev.stepworker.internal.steps.StepContext;
import dev.stepworker.internal.store.user.UserDatabase;
import dev.stepworker.internal.value.Names;
import dev.stepworker.internal.value.Texts;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/** Finds the home's {@code databases} by name, and keeps each open for the turn. */
public final class Databases {
  private Databases() {}

  static UserDatabase named(String name, StepContext call) throws Exception {
    return call.keep(
        "database " + name,
        UserDatabase.class,
        () -> {
          Map<String, String> env = call.variables().toMap();
          Path home = Path.of(requireNonNull(env.get("WORKER_HOME")));
          return open(name, call.settings(), call.definitions(), home, env);
        });
  }

  /** The caller closes it. */
  public static UserDatabase open(
      String name,
      Settings settings,
      Definitions definitions,
      Path home,
      Map<String, String> variables) {
    Map<String, String> env = new HashMap<>(System.getenv());
    env.putAll(variables);
    return UserDatabase.at(
        name,
        location(name, settings),
        env,
        home.resolve("state/cache"),
        definitions::pluginLoader);
  }

  /** Throws {@link BadInputException} if there is no such database. */
  public static String location(String name, Settings settings) {
    Map<String, String> known = settings.databases();
    String location = known.get(name);
    if (location == null) {
      throw new BadInputException(
          "there is no database "
              + Texts.quote(name)
              + Names.didYouMean(name, known.keySet())
              + ": name it under 'databases' in worker.yaml");
    }
    return location;
  }
}
