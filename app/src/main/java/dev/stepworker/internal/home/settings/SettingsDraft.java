package dev.stepworker.internal.home.settings;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Notify;
import dev.stepworker.internal.config.DatabaseNames;
import dev.stepworker.internal.config.Keep;
import dev.stepworker.internal.config.MailServer;
import dev.stepworker.internal.config.Settings;
import dev.stepworker.internal.value.FilePaths;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Settings while they are read, starting from the defaults. */
public final class SettingsDraft {
  public String database;
  Duration budget = Duration.ofSeconds(55);
  int parallel = 4;
  int maxCrashes = 3;
  Keep keep = Keep.DEFAULT;
  Duration lease = Duration.ofSeconds(60);
  @Nullable String host;
  @Nullable ZoneId zone;
  final Map<String, String> env = new LinkedHashMap<>();
  final List<String> passEnv = new ArrayList<>();
  Map<String, @Nullable Object> globals = Map.of();
  boolean networkDisk;
  @Nullable MailServer mail;
  final Map<String, String> databases = new LinkedHashMap<>();
  final Map<String, Integer> locks = new LinkedHashMap<>();
  @Nullable String url;
  @Nullable String heartbeat;
  Notify notify = Notify.inherited();

  public SettingsDraft(Path home) {
    database = home.resolve("state/worker.db").toString();
  }

  /** Takes a URL as it is, and makes a SQLite path absolute. */
  public static String location(String pathOrUrl, Path base) {
    String sqlite = "jdbc:sqlite:";
    boolean prefixed = pathOrUrl.startsWith(sqlite);
    String path = prefixed ? pathOrUrl.substring(sqlite.length()) : pathOrUrl;
    if (path.startsWith(":memory:")
        || path.startsWith("file:")
        || (prefixed && path.contains("?"))) {
      throw new BadInputException(
          "a SQLite database is a file: give just its path, such as state/worker.db");
    }
    boolean url = path.startsWith("jdbc:") || path.matches("(?s)[A-Za-z][A-Za-z0-9+.-]*://.*");
    boolean keywords = !url && !prefixed && namesServer(path, base);
    return url || keywords ? path : FilePaths.absolute(path, base).toString();
  }

  /** Release 0.1.0 took PostgreSQL's keywords for a path, so a file of that name may hold jobs. */
  private static boolean namesServer(String text, Path base) {
    if (!DatabaseNames.isKeywords(text)) {
      return false;
    }
    boolean file = Files.isRegularFile(FilePaths.absolute(text, base));
    if (file && text.contains(" ")) {
      throw new BadInputException(
          "this names a PostgreSQL server, but "
              + base.toAbsolutePath()
              + " has a SQLite file of the very same name, which may hold jobs: rename that file,"
              + " and to keep its jobs run 'worker --db FILE move --to URL'");
    }
    return !file;
  }

  public Settings build() {
    return new Settings(
        database,
        budget,
        parallel,
        maxCrashes,
        keep,
        lease,
        host == null ? hostName() : host,
        zone == null ? ZoneId.systemDefault() : zone,
        Collections.unmodifiableMap(env),
        List.copyOf(passEnv),
        globals,
        networkDisk,
        mail,
        Collections.unmodifiableMap(databases),
        Collections.unmodifiableMap(locks),
        url,
        notify,
        heartbeat);
  }

  /** The host name is read from the kernel, since Java would ask a name server, which may hang. */
  public static String hostName() {
    try (BufferedReader in = Files.newBufferedReader(Path.of("/proc/sys/kernel/hostname"))) {
      return requireNonNullElse(in.readLine(), "localhost").replaceAll("[/:]", "-");
    } catch (IOException e) {
      return "localhost";
    }
  }
}
