package dev.stepworker.internal.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.config.Secrets;
import dev.stepworker.internal.value.FilePaths;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A PostgreSQL server as libpq or JDBC spells it. Only {@link #connect} loads the driver. No
 * message quotes the URL, since a password that lacks its percent-encoding can land in any part of
 * it.
 */
public final class PostgresUrl {
  private static final String JDBC = "jdbc:postgresql:";
  private static final int CONNECT_SECONDS = 5;

  private final List<String> servers;
  private final String database;
  private final Map<String, String> properties;

  private PostgresUrl(List<String> servers, String database, Map<String, String> properties) {
    this.servers = servers;
    this.database = database;
    this.properties = properties;
  }

  public static boolean matches(String location) {
    return location.startsWith("postgres://")
        || location.startsWith("postgresql://")
        || location.startsWith(JDBC);
  }

  /**
   * Reads a URL that {@link #matches}.
   *
   * @param env where {@code PGPASSWORD} and its kin stand in for what the URL leaves out
   * @throws BadInputException if it is malformed
   */
  public static PostgresUrl parse(String url, Map<String, String> env) {
    Map<String, String> given = parts(url.strip());
    Libpq.addDefaults(given, env);
    List<String> servers =
        servers(
            requireNonNullElse(given.remove("host"), ""),
            requireNonNullElse(given.remove("port"), ""));
    String user = given.computeIfAbsent("user", key -> System.getProperty("user.name"));
    String database = requireNonNullElse(given.remove("dbname"), user);
    // Java's user.home ignores HOME, which libpq goes by.
    String home = env.getOrDefault("HOME", "");
    String passfile =
        requireNonNullElse(given.remove("passfile"), (home.isEmpty() ? "~" : home) + "/.pgpass");
    if (!given.containsKey("password")) {
      Libpq.password(FilePaths.absolute(passfile, Path.of("")), servers, database, user)
          .ifPresent(password -> given.put("password", password));
    }
    return new PostgresUrl(servers, database, Libpq.forDriver(given));
  }

  /** The worker's own database. Cron sets no variables, so a secret may be its password. */
  static PostgresUrl ofWorker(String url, Secrets secrets) {
    Map<String, String> env = new HashMap<>(System.getenv());
    env.computeIfAbsent("PGPASSWORD", secrets.values()::get);
    return parse(url, env);
  }

  /** What the URL says, under libpq's names. */
  private static Map<String, String> parts(String url) {
    boolean jdbc = url.startsWith(JDBC);
    String rest = url.substring(jdbc ? JDBC.length() : url.indexOf(':') + 1);
    String[] query = rest.split("\\?", 2);
    String[] path =
        (rest.startsWith("//") ? query[0].substring(2) : "/" + query[0].replaceFirst("^/", ""))
            .split("/", 2);
    Map<String, String> given = new LinkedHashMap<>();
    int at = path[0].lastIndexOf('@');
    if (at >= 0) {
      String[] login = path[0].substring(0, at).split(":", 2);
      given.put("user", decode(login[0], false));
      given.put("password", login.length > 1 ? decode(login[1], false) : "");
    }
    List<String> hosts = new ArrayList<>();
    List<String> ports = new ArrayList<>();
    for (String server : path[0].substring(at + 1).split(",", -1)) {
      int colon = server.indexOf(':', server.indexOf(']') + 1);
      hosts.add(decode(colon < 0 ? server : server.substring(0, colon), false));
      ports.add(colon < 0 ? "" : server.substring(colon + 1));
    }
    given.put("host", String.join(",", hosts));
    given.put("port", String.join("", ports).isEmpty() ? "" : String.join(",", ports));
    if (path.length > 1) {
      if (path[1].contains("@")) {
        throw malformed("has an '@' in its database's name");
      }
      given.put("dbname", decode(path[1], jdbc));
    }
    for (String pair : query.length > 1 ? query[1].split("&", -1) : new String[0]) {
      String[] sides = pair.split("=", 2);
      if (sides.length == 2 && sides[0].matches("[\\w.]+")) {
        given.put(
            jdbc ? sides[0] : Libpq.known(sides[0], !query[1].contains("@")),
            decode(sides[1], jdbc));
      } else if (jdbc && pair.equals("ssl")) {
        given.put("ssl", "true");
      } else if (!pair.isEmpty()) {
        throw malformed("has a parameter that is not name=value");
      }
    }
    given.values().removeIf(String::isEmpty);
    return given;
  }

  private static List<String> servers(String hostList, String portList) {
    String[] hosts = hostList.split(",", -1);
    String[] ports = portList.split(",", -1);
    if (ports.length != 1 && ports.length != hosts.length) {
      throw malformed("needs one port, or one for each host");
    }
    List<String> servers = new ArrayList<>();
    for (int i = 0; i < hosts.length; i++) {
      String host = hosts[i].isEmpty() ? "localhost" : hosts[i];
      String port = ports[ports.length == 1 ? 0 : i];
      if (host.startsWith("/")) {
        throw new BadInputException(
            "the PostgreSQL URL names a Unix socket, which the driver cannot use: name a host, such"
                + " as localhost");
      }
      if (!host.matches("[\\w.-]+|\\[?[\\p{XDigit}:.]+(%\\w+)?]?")) {
        throw malformed("has a host that is no name or address");
      }
      if (!port.isEmpty() && !(port.matches("[1-9]\\d{0,4}") && Integer.parseInt(port) <= 65535)) {
        throw malformed("has a port that is not a number from 1 to 65535");
      }
      servers.add(
          (host.contains(":") && !host.startsWith("[") ? "[" + host + "]" : host)
              + ":"
              + (port.isEmpty() ? "5432" : port));
    }
    return servers;
  }

  private static String decode(String text, boolean plusIsSpace) {
    try {
      return URLDecoder.decode(plusIsSpace ? text : text.replace("+", "%2B"), UTF_8);
    } catch (IllegalArgumentException e) {
      throw malformed("has a '%' that two hex digits do not follow");
    }
  }

  private static BadInputException malformed(String problem) {
    return new BadInputException(
        "the PostgreSQL URL "
            + problem
            + ": write it like postgres://user:password@host:5432/database, and in a password write"
            + " % / ? @ as %25 %2F %3F %40");
  }

  /** The passwords that a connection would use, wherever they came from. */
  public List<String> passwords() {
    return Stream.of("password", "sslpassword")
        .flatMap(name -> Stream.ofNullable(properties.get(name)))
        .toList();
  }

  /** As {@link #passwords}, and also as {@code url} spells them, percent-encoded. */
  public List<String> passwordSpellings(String url) {
    List<String> spellings = new ArrayList<>(passwords());
    Matcher written = Pattern.compile("//[^:/@]*:([^/?]*)@|password=([^&]*)").matcher(url);
    while (written.find()) {
      spellings.add(requireNonNullElse(written.group(1), written.group(2)));
    }
    return spellings;
  }

  /** What the driver gets: the URL's parameters over {@code defaults}, over the usual ones. */
  Properties properties(Map<String, String> defaults) {
    Properties all = new Properties();
    all.setProperty("ApplicationName", "stepworker");
    all.setProperty("tcpKeepAlive", "true");
    all.setProperty("connectTimeout", String.valueOf(CONNECT_SECONDS));
    all.putAll(defaults);
    all.putAll(properties);
    // Without this, a server that accepts the socket and then says nothing is awaited for ever.
    String seconds = all.getProperty("connectTimeout");
    if (seconds.matches("\\d{1,6}")) {
      all.putIfAbsent(
          "loginTimeout", String.valueOf(Long.parseLong(seconds) * (servers.size() + 1)));
    }
    return all;
  }

  /**
   * Opens a connection. The driver's URL holds no password, so neither do its errors.
   *
   * @param defaults the driver's properties, for where the URL does not set them
   */
  public Connection connect(Map<String, String> defaults) throws SQLException {
    String url = JDBC + "//" + String.join(",", servers) + "/" + URLEncoder.encode(database, UTF_8);
    Connection connection = new org.postgresql.Driver().connect(url, properties(defaults));
    if (connection == null) {
      throw new SQLException("the driver does not accept " + this);
    }
    return connection;
  }

  /** The form for messages, without passwords and parameters. */
  @Override
  public String toString() {
    return "postgres://"
        + properties.get("user")
        + "@"
        + String.join(",", servers)
        + "/"
        + database;
  }
}
