package dev.stepworker.internal.home;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Plugin;
import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.config.Secrets;
import dev.stepworker.internal.config.Settings;
import dev.stepworker.internal.home.catalog.Folders;
import dev.stepworker.internal.home.catalog.HomeDefinitions;
import dev.stepworker.internal.home.load.FolderSnapshot;
import dev.stepworker.internal.home.load.LoadContext;
import dev.stepworker.internal.home.load.ProblemCollector;
import dev.stepworker.internal.home.plugin.Plugins;
import dev.stepworker.internal.home.settings.SecretsFile;
import dev.stepworker.internal.home.settings.SettingsDraft;
import dev.stepworker.internal.home.settings.SettingsReader;
import dev.stepworker.internal.store.postgres.PostgresUrl;
import dev.stepworker.model.Problem;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A home folder: its settings and secrets, read once, and its current definitions. Thread-safe. */
public final class Home {
  private final LoadContext context;
  private final List<Problem> warnings;
  private final Plugins.Given given;
  private @Nullable Plugins plugins;
  private volatile @Nullable Definitions definitions;

  private Home(LoadContext context, List<Problem> warnings, List<Plugin> plugins) {
    this.context = context;
    this.warnings = List.copyOf(warnings);
    given = new Plugins.Given(plugins);
  }

  /**
   * Reads the settings and secrets. The folder need not exist, and nothing is written.
   *
   * @param databaseOverride replaces the setting; a relative path starts at the current directory
   * @throws BadInputException if they are broken
   */
  public static Home open(Path dir, @Nullable String databaseOverride, List<Plugin> plugins) {
    List<Problem> problems = new ArrayList<>();
    LoadContext context = read(dir, databaseOverride, problems);
    List<Problem> errors = new ArrayList<>(problems);
    errors.removeIf(Problem::warning);
    if (!errors.isEmpty()) {
      throw new BadInputException(ProblemCollector.summary(errors));
    }
    return new Home(context, problems, plugins);
  }

  /** The problems of the settings and secrets, and then those of the definitions. */
  public static List<Problem> check(Path dir) {
    List<Problem> problems = new ArrayList<>();
    LoadContext context = read(dir, null, problems);
    if (isOpenable(context.home())) {
      problems.addAll(new Home(context, List.of(), List.of()).definitions().allProblems());
    }
    return problems;
  }

  private static boolean isOpenable(Path home) {
    return !Files.exists(home) || (Files.isDirectory(home) && Files.isExecutable(home));
  }

  private static LoadContext read(
      Path dir, @Nullable String databaseOverride, List<Problem> problems) {
    Path home = dir.toAbsolutePath().normalize();
    if (!isOpenable(home)) {
      problems.add(
          new Problem(
              "",
              1,
              1,
              "the home "
                  + home
                  + " is not a folder that this user can open: name another, or fix its"
                  + " permissions",
              false));
    }
    Secrets secrets = SecretsFile.read(home, problems);
    SettingsDraft settings = new SettingsDraft(home);
    if (Files.exists(home.resolve(SettingsReader.NAME), LinkOption.NOFOLLOW_LINKS)) {
      problems.addAll(new SettingsReader(home, secrets).readInto(settings));
    }
    if (Files.exists(home.resolve("worker.yml"))) {
      problems.add(
          new Problem(
              "worker.yml",
              1,
              1,
              "settings are read from worker.yaml only: rename this file",
              false));
    }
    if (databaseOverride != null && !databaseOverride.isEmpty()) {
      settings.database = SettingsDraft.location(databaseOverride, Path.of(""));
    }
    Settings built = settings.build();
    return new LoadContext(home, built, new Secrets(secrets.values(), passwords(built)));
  }

  private static List<String> passwords(Settings settings) {
    List<String> passwords = new ArrayList<>();
    for (String location :
        Stream.concat(Stream.of(settings.database()), settings.databases().values().stream())
            .toList()) {
      try {
        if (PostgresUrl.matches(location)) {
          passwords.addAll(
              PostgresUrl.parse(location, System.getenv()).passwordSpellings(location));
        }
      } catch (BadInputException e) {
        // The password cannot be found in a URL that does not parse, so all of it is masked.
        passwords.add(location);
      }
    }
    return passwords;
  }

  /** The home's folder, as an absolute path. */
  public Path dir() {
    return context.home();
  }

  public Settings settings() {
    return context.settings();
  }

  public Secrets secrets() {
    return context.secrets();
  }

  /** The warnings about the settings and secrets. */
  public List<Problem> warnings() {
    return warnings;
  }

  /** The definitions as of the last {@link #refresh}, or of the first call. */
  public Definitions definitions() {
    Definitions current = definitions;
    return current == null ? list() : current;
  }

  /** Drops the loaded definitions if their files have changed. It only lists the folders. */
  public void refresh() {
    list();
  }

  private synchronized Definitions list() {
    FolderSnapshot pluginFiles = FolderSnapshot.of(dir(), "plugins", ".jar", ".java");
    if (plugins == null || !plugins.stamp().equals(pluginFiles.stamp())) {
      plugins = new Plugins(context, pluginFiles, given);
    }
    Definitions fresh = new HomeDefinitions(context, Folders.of(dir()), plugins);
    Definitions current = definitions;
    if (current != null && current.fingerprint().equals(fresh.fingerprint())) {
      return current;
    }
    definitions = fresh;
    return fresh;
  }
}
