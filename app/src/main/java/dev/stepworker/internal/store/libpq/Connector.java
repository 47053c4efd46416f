package dev.stepworker.internal.store.libpq;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.stepworker.internal.value.Texts;
import java.net.InetAddress;
import java.net.URLEncoder;
import java.net.UnknownHostException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.net.ssl.SSLException;

/**
 * One search for a server that answers. The driver is given one server at a time, since it would
 * send the same password to all, and try only the first address of each.
 */
public final class Connector {
  static final String CANNOT_CONNECT = "08001";

  private final ConnectionParameters parameters;
  private final Map<String, String> defaults;
  private final Set<String> failures = new LinkedHashSet<>();
  private String state = CANNOT_CONNECT;

  private Connector(ConnectionParameters parameters, Map<String, String> defaults) {
    this.parameters = parameters;
    this.defaults = defaults;
  }

  /**
   * Opens a connection, or throws with each server's cause in one line.
   *
   * @param defaults the driver's properties, for where the parameters do not set them
   */
  public static Connection connect(ConnectionParameters parameters, Map<String, String> defaults)
      throws SQLException {
    return new Connector(parameters, defaults).search();
  }

  private Connection search() throws SQLException {
    List<ServerAddress> servers = inOrder(parameters.servers());
    for (ServerKind kind : parameters.kinds()) {
      for (ServerAddress server : servers) {
        for (String address : inOrder(addresses(server))) {
          Optional<Connection> connection = attempt(server, address, kind);
          if (connection.isPresent()) {
            return connection.get();
          }
        }
      }
    }
    throw new SQLException(String.join("; ", failures), state);
  }

  private <T> List<T> inOrder(List<T> listed) {
    List<T> order = new ArrayList<>(listed);
    if (parameters.is("load_balance_hosts", "random")
        || parameters.is("loadBalanceHosts", "true")) {
      Collections.shuffle(order);
    }
    return order;
  }

  private static List<String> addresses(ServerAddress server) {
    if (!server.address().isEmpty()) {
      return List.of(server.address());
    }
    try {
      return Stream.of(InetAddress.getAllByName(server.host()))
          .map(InetAddress::getHostAddress)
          .distinct()
          .toList();
    } catch (UnknownHostException e) {
      // A SOCKS proxy may know the name. If not, the driver reports it.
      return List.of("");
    }
  }

  private Optional<Connection> attempt(ServerAddress server, String address, ServerKind kind) {
    Properties properties = parameters.forDriver(server, defaults);
    if (!address.isEmpty()) {
      properties.setProperty("hostaddr", address);
    }
    while (!Thread.currentThread().isInterrupted() || failures.isEmpty()) {
      try {
        return Optional.of(open(server, properties, kind));
      } catch (SQLException e) {
        if (askForIsoDates(e, properties)) {
          continue;
        }
        note(server, e, properties);
        if (!isAboutTls(e) || !properties.replace("sslmode", "prefer", "disable")) {
          break;
        }
      }
    }
    return Optional.empty();
  }

  /** The driver's URL holds no password, so neither do its errors. */
  private Connection open(ServerAddress server, Properties properties, ServerKind kind)
      throws SQLException {
    String url =
        ConnectionString.JDBC
            + "//"
            + server
            + "/"
            + URLEncoder.encode(parameters.database(), UTF_8);
    Connection connection = new org.postgresql.Driver().connect(url, properties);
    if (connection == null) {
      throw new SQLException("the driver does not accept " + parameters);
    }
    try {
      kind.demandOf(connection);
      return connection;
    } catch (SQLException e) {
      connection.close();
      throw e;
    }
  }

  /**
   * The driver reads only dates that are written in ISO's style. Its refusal of another style tells
   * the order in which this database reads day and month, which the next try keeps.
   */
  private static boolean askForIsoDates(SQLException error, Properties properties) {
    Matcher refused =
        Pattern.compile("DateStyle.*(?:SQL|Postgres|German), (DMY|MDY|YMD)")
            .matcher(String.valueOf(error.getMessage()));
    if (!refused.find()) {
      return false;
    }
    String style = "ISO, " + refused.group(1);
    return !style.equals(properties.setProperty(StartupFilter.SETTING + "DateStyle", style));
  }

  private void note(ServerAddress server, SQLException error, Properties properties) {
    failures.add((parameters.servers().size() > 1 ? server + ": " : "") + cause(error, properties));
    // What a server said matters more than that another one is down.
    if (state.equals(CANNOT_CONNECT)) {
      state = requireNonNullElse(error.getSQLState(), CANNOT_CONNECT);
    }
  }

  private static String cause(SQLException error, Properties properties) {
    for (Throwable cause : causes(error)) {
      if (cause instanceof TlsRefusal) {
        return String.valueOf(cause.getMessage());
      }
    }
    String said =
        String.valueOf(error.getMessage())
            .lines()
            .findFirst()
            .orElse("")
            .replaceFirst("^(FATAL|ERROR): ", "")
            .replace("the password is an empty string", "no password was provided");
    Throwable cause = error.getCause();
    if (said.contains("client certificate")) {
      return said + ClientCertificate.whyNone(properties);
    } else if (said.contains("unsupported startup parameter")) {
      return said
          + "; a pooler does not pass it on, so remove it from the URL or PGOPTIONS, and make the"
          + " setting with: alter role NAME set SETTING = VALUE";
    } else if (cause instanceof UnknownHostException) {
      return "the host " + Texts.quote(String.valueOf(cause.getMessage())) + " is unknown";
    }
    String detail = cause == null ? "" : requireNonNullElse(cause.getMessage(), cause.toString());
    return said.contains("refused") || said.contains(detail)
        ? said
        : said + " (" + Texts.line(detail, 200) + ")";
  }

  private static boolean isAboutTls(SQLException error) {
    return causes(error).stream()
        .anyMatch(cause -> cause instanceof SSLException || cause instanceof TlsRefusal);
  }

  private static List<Throwable> causes(Throwable error) {
    List<Throwable> causes = new ArrayList<>();
    for (Throwable cause = error; cause != null; cause = cause.getCause()) {
      causes.add(cause);
    }
    return causes;
  }
}
