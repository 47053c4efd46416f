package dev.stepworker.internal.store.libpq;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.FilePaths;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** All that a connection needs: a URL's parameters, over its service's, over the variables. */
public final class ConnectionParameters {
  private static final String CONNECT_SECONDS = "5";
  private static final Map<String, String> SESSION_VARIABLES =
      Map.of("PGTZ", "TimeZone", "PGDATESTYLE", "DateStyle", "PGGEQO", "geqo");

  /** The driver must not act on these again. */
  private static final List<String> USED_UP =
      List.of("host", "hostaddr", "port", "dbname", "service", "replication", "targetServerType");

  private final Map<String, String> values;
  private final List<ServerAddress> servers;
  private final List<ServerKind> kinds;
  private final Map<ServerAddress, String> passwords = new LinkedHashMap<>();

  /** Throws {@link BadInputException} if they are faulty or cannot be honoured. */
  public ConnectionParameters(String location, Map<String, String> env) {
    // Java's user.home ignores HOME, which libpq goes by.
    Path home = path(env.getOrDefault("HOME", "").isEmpty() ? "~" : env.getOrDefault("HOME", ""));
    values = ConnectionString.read(location);
    values.put(TlsFiles.FOLDER, home.resolve(".postgresql").toString());
    boolean bareSsl = readOldTlsKeywords();
    String service = values.getOrDefault("service", env.getOrDefault("PGSERVICE", ""));
    if (!service.isEmpty()) {
      ServiceFile.lookUp(service, env, home).forEach(values::putIfAbsent);
      bareSsl |= readOldTlsKeywords();
    }
    addVariables(env);
    settleTls(bareSsl);
    values.putIfAbsent("user", System.getProperty("user.name"));
    values.putIfAbsent("dbname", user());
    servers = ServerAddress.listed(values);
    kinds = ServerKind.wanted(values);
    String password = values.get("password");
    PasswordFile file =
        password == null
            ? PasswordFile.read(path(values.getOrDefault("passfile", home + "/.pgpass")))
            : new PasswordFile(List.of());
    for (ServerAddress server : servers) {
      passwords.put(
          server, password == null ? file.password(server, database(), user()) : password);
    }
  }

  /** Refuses what is wrong with a URL whatever the environment and the files may add. */
  public static void check(String location) {
    Map<String, String> given = ConnectionString.read(location);
    if (given.containsKey("host")) {
      ServerAddress.listed(given);
    }
    ServerKind.wanted(given);
  }

  static Path path(String text) {
    return FilePaths.absolute(text, Path.of(""));
  }

  /** Gives whether it was {@code ssl=true} that chose the {@code sslmode}. */
  private boolean readOldTlsKeywords() {
    boolean bareSsl =
        values.remove("ssl", "true") && values.putIfAbsent("sslmode", "require") == null;
    String required = values.remove("requiressl");
    if (required != null) {
      values.putIfAbsent("sslmode", required.equals("1") ? "require" : "prefer");
    }
    return bareSsl;
  }

  private void addVariables(Map<String, String> env) {
    for (Keyword keyword : Keyword.ALL.values()) {
      String value = keyword.variable().isEmpty() ? "" : env.getOrDefault(keyword.variable(), "");
      if (!value.isEmpty() && !values.containsKey(keyword.name())) {
        values.put(keyword.name(), keyword.checked(value, keyword.variable()));
      }
    }
    if (env.getOrDefault("PGREQUIRESSL", "").startsWith("1")) {
      values.putIfAbsent("sslmode", "require");
    }
    SESSION_VARIABLES.forEach(
        (variable, setting) -> {
          String value = env.getOrDefault(variable, "");
          if (!value.isEmpty() && !value.equalsIgnoreCase("default")) {
            values.put(StartupFilter.SETTING + setting, value);
          }
        });
  }

  private boolean hasAuthorities() {
    return values.containsKey("sslrootcert")
        || Files.exists(Path.of(values.get(TlsFiles.FOLDER), "root.crt"));
  }

  private void settleTls(boolean bareSsl) {
    values.putIfAbsent("sslmode", "prefer");
    // ssl=true means require to libpq and verify-full to the driver, so verify where that can be
    // done.
    if (is("sslrootcert", TlsFiles.SYSTEM) || (bareSsl && hasAuthorities())) {
      values.put("sslmode", "verify-full");
    }
    for (String demand : List.of("sslcertmode=require", "sslnegotiation=direct")) {
      String[] sides = demand.split("=", 2);
      if (is(sides[0], sides[1]) && is("sslmode", "disable")) {
        throw new BadInputException(
            "PostgreSQL's " + demand + " needs TLS, which sslmode=disable forbids: remove one");
      } else if (is(sides[0], sides[1]) && (is("sslmode", "allow") || is("sslmode", "prefer"))) {
        values.put("sslmode", "require");
      }
    }
    String oldest = values.getOrDefault("ssl_min_protocol_version", "");
    if (oldest.compareTo(values.getOrDefault("ssl_max_protocol_version", oldest)) > 0) {
      throw new BadInputException(
          "PostgreSQL's ssl_min_protocol_version must not be above its ssl_max_protocol_version");
    }
  }

  boolean is(String name, String value) {
    return value.equals(values.get(name));
  }

  List<ServerAddress> servers() {
    return servers;
  }

  List<ServerKind> kinds() {
    return kinds;
  }

  String database() {
    return requireNonNull(values.get("dbname"));
  }

  private String user() {
    return requireNonNull(values.get("user"));
  }

  /** The passwords that a connection could use, wherever they came from. */
  public List<String> passwords() {
    return Stream.concat(passwords.values().stream(), Stream.ofNullable(values.get("sslpassword")))
        .filter(password -> !password.isEmpty())
        .distinct()
        .toList();
  }

  /** What the driver, and through it the socket factories, get for one server. */
  Properties forDriver(ServerAddress server, Map<String, String> defaults) {
    Map<String, String> all = new HashMap<>();
    all.put("ApplicationName", values.getOrDefault("fallback_application_name", "stepworker"));
    all.put("tcpKeepAlive", String.valueOf(!is("keepalives", "0")));
    // Without it the driver sends its name in a SET, which costs a round trip.
    all.put("assumeMinServerVersion", "9.4");
    all.put("socketFactory", PlainSockets.class.getName());
    all.putAll(defaults);
    values.forEach(
        (name, value) -> {
          Keyword keyword = Keyword.ALL.get(name);
          all.put(
              keyword == null || keyword.driverName().isEmpty() ? name : keyword.driverName(),
              value);
        });
    USED_UP.forEach(all::remove);
    if (!server.address().isEmpty()) {
      all.put("hostaddr", server.address());
    }
    // Even an empty one keeps the driver from looking in a password file that was not asked for.
    all.put("password", passwords.getOrDefault(server, ""));
    String ownFactory = all.put("sslfactory", TlsSockets.class.getName());
    if (ownFactory != null || all.containsKey("sslpasswordcallback")) {
      all.put(TlsSockets.USERS_FACTORY, ownFactory == null ? TlsSockets.DRIVERS : ownFactory);
    }
    long given = Long.parseLong(values.getOrDefault("connect_timeout", CONNECT_SECONDS));
    long seconds = Math.max(0, Math.min(given, 1_000_000));
    all.put("connectTimeout", String.valueOf(seconds));
    all.putIfAbsent("sslResponseTimeout", String.valueOf(seconds * 1000));
    // Without this, a server that accepts the socket and then says nothing is awaited for ever.
    all.putIfAbsent("loginTimeout", String.valueOf(2 * seconds));
    Properties properties = new Properties();
    properties.putAll(all);
    return properties;
  }

  /** The form for messages, without passwords and parameters. */
  @Override
  public String toString() {
    return "postgres://"
        + user()
        + "@"
        + servers.stream().map(ServerAddress::toString).collect(Collectors.joining(","))
        + "/"
        + database();
  }
}
