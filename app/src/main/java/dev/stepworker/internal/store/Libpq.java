package dev.stepworker.internal.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.value.Names;
import dev.stepworker.internal.value.Texts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The conventions of PostgreSQL's own client library, in the terms of the JDBC driver. */
final class Libpq {
  private static final Map<String, String> VARIABLES =
      Map.ofEntries(
          Map.entry("PGHOST", "host"),
          Map.entry("PGPORT", "port"),
          Map.entry("PGDATABASE", "dbname"),
          Map.entry("PGUSER", "user"),
          Map.entry("PGPASSWORD", "password"),
          Map.entry("PGPASSFILE", "passfile"),
          Map.entry("PGSSLMODE", "sslmode"),
          Map.entry("PGSSLROOTCERT", "sslrootcert"),
          Map.entry("PGSSLCERT", "sslcert"),
          Map.entry("PGSSLKEY", "sslkey"),
          Map.entry("PGCONNECT_TIMEOUT", "connect_timeout"));
  private static final Map<String, String> RENAMED =
      Map.of(
          "application_name",
          "ApplicationName",
          "fallback_application_name",
          "ApplicationName",
          "connect_timeout",
          "connectTimeout",
          "channel_binding",
          "channelBinding",
          "gssencmode",
          "gssEncMode",
          "krbsrvname",
          "kerberosServerName",
          "sslnegotiation",
          "sslNegotiation",
          "require_auth",
          "requireAuth");
  private static final List<String> OTHERS =
      List.of(
          "options",
          "ssl",
          "sslpassword",
          "target_session_attrs",
          "load_balance_hosts",
          "keepalives",
          "currentSchema");

  /** The driver has no such settings, and leaving them out weakens no check. */
  private static final List<String> PASSED_OVER =
      List.of(
          "client_encoding",
          "keepalives_idle",
          "keepalives_interval",
          "keepalives_count",
          "tcp_user_timeout",
          "sslcompression",
          "sslsni");

  private static final Map<String, String> TARGETS =
      Map.of(
          "any",
          "any",
          "read-write",
          "primary",
          "primary",
          "primary",
          "read-only",
          "secondary",
          "standby",
          "secondary",
          "prefer-standby",
          "preferSecondary");
  private static final List<String> SSL_MODES =
      List.of("disable", "allow", "prefer", "require", "verify-ca", "verify-full");

  private Libpq() {}

  /** Refuses an unknown parameter, since a misspelled sslmode must not pass in silence. */
  static String known(String name, boolean quotable) {
    Set<String> names = new TreeSet<>(VARIABLES.values());
    Stream.of(RENAMED.keySet(), OTHERS, PASSED_OVER).forEach(names::addAll);
    if (!names.contains(name)) {
      throw new BadInputException(
          "the PostgreSQL URL has an unknown parameter"
              + (quotable ? " " + Texts.quote(name) : "")
              + Names.didYouMean(name, names)
              + ": remove it, or write a jdbc:postgresql: URL to set the driver's own properties");
    }
    return name;
  }

  static void addDefaults(Map<String, String> given, Map<String, String> env) {
    // An sslmode from the environment would override the URL's ssl=true.
    boolean ssl = given.containsKey("ssl");
    VARIABLES.forEach(
        (variable, name) -> {
          String value = env.getOrDefault(variable, "");
          if (!value.isEmpty() && !(ssl && name.equals("sslmode"))) {
            given.putIfAbsent(name, value);
          }
        });
  }

  static Map<String, String> forDriver(Map<String, String> given) {
    Map<String, String> driver = new HashMap<>();
    given.forEach(
        (name, value) -> {
          switch (name) {
            case "sslmode" -> driver.put(name, oneOf(name, value, SSL_MODES));
            case "target_session_attrs" ->
                driver.put(
                    "targetServerType",
                    TARGETS.get(oneOf(name, value, new TreeSet<>(TARGETS.keySet()))));
            case "load_balance_hosts" ->
                driver.put("loadBalanceHosts", String.valueOf(value.equals("random")));
            case "keepalives" -> driver.put("tcpKeepAlive", String.valueOf(!value.equals("0")));
            case "fallback_application_name", "connect_timeout" ->
                driver.putIfAbsent(RENAMED.get(name), value);
            default -> driver.put(RENAMED.getOrDefault(name, name), value);
          }
        });
    PASSED_OVER.forEach(driver::remove);
    if (driver.remove("sslrootcert", "system")) {
      driver.put("sslfactory", "org.postgresql.ssl.DefaultJavaSSLFactory");
      driver.put("sslmode", "verify-full");
    }
    return driver;
  }

  private static String oneOf(String name, String value, Collection<String> choices) {
    if (!choices.contains(value)) {
      throw new BadInputException(
          "PostgreSQL's " + name + " must be one of " + String.join(", ", choices));
    }
    return value;
  }

  /**
   * The password file's entry for the first server that has one. The driver's own reader knows
   * neither several hosts nor a file that the URL or the home's settings name.
   */
  static Optional<String> password(Path file, List<String> servers, String database, String user) {
    if (!Files.isRegularFile(file) || !Files.isReadable(file)) {
      return Optional.empty();
    }
    List<List<String>> entries;
    try {
      entries =
          new String(Files.readAllBytes(file), UTF_8)
              .lines()
              .filter(line -> !line.startsWith("#"))
              .map(Libpq::fields)
              .filter(fields -> fields.size() >= 5)
              .toList();
    } catch (IOException e) {
      throw new WorkerException("cannot read the password file " + Texts.cause(e), e);
    }
    for (String server : servers) {
      int colon = server.lastIndexOf(':');
      List<String> wanted =
          List.of(
              server.substring(0, colon).replaceAll("[\\[\\]]", ""),
              server.substring(colon + 1),
              database,
              user);
      for (List<String> entry : entries) {
        if (IntStream.range(0, 4)
            .allMatch(i -> entry.get(i).equals("*") || entry.get(i).equals(wanted.get(i)))) {
          return Optional.of(entry.get(4));
        }
      }
    }
    return Optional.empty();
  }

  private static List<String> fields(String line) {
    List<String> fields = new ArrayList<>();
    StringBuilder field = new StringBuilder();
    for (int i = 0; i < line.length(); i++) {
      char c = line.charAt(i);
      if (c == ':') {
        fields.add(field.toString());
        field.setLength(0);
      } else {
        field.append(c == '\\' && i + 1 < line.length() ? line.charAt(++i) : c);
      }
    }
    fields.add(field.toString());
    return fields;
  }
}
