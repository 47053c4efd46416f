package dev.stepworker.internal.store.postgres;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.config.Secrets;
import dev.stepworker.internal.store.libpq.ConnectionParameters;
import dev.stepworker.internal.store.libpq.ConnectionString;
import dev.stepworker.internal.store.libpq.Connector;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A PostgreSQL database as libpq or JDBC spells it. Only {@link #connect} loads the driver, and no
 * message shows a password.
 */
public final class PostgresUrl {
  private final ConnectionParameters parameters;

  private PostgresUrl(ConnectionParameters parameters) {
    this.parameters = parameters;
  }

  public static boolean matches(String location) {
    return ConnectionString.matches(location);
  }

  /**
   * Reads a URL that {@link #matches}.
   *
   * @param env where {@code PGPASSWORD} and its kin stand in for what the URL leaves out
   * @throws BadInputException if it is malformed, or asks for what cannot be done
   */
  public static PostgresUrl parse(String url, Map<String, String> env) {
    return new PostgresUrl(new ConnectionParameters(url, env));
  }

  /** Throws {@link BadInputException} if the URL is faulty in any environment. */
  public static void check(String url) {
    ConnectionParameters.check(url);
  }

  /** The worker's own database. Cron sets no variables, so a secret may be its password. */
  public static PostgresUrl ofWorker(String url, Secrets secrets) {
    Map<String, String> env = new HashMap<>(System.getenv());
    env.computeIfAbsent("PGPASSWORD", secrets.values()::get);
    return parse(url, env);
  }

  /** The passwords that a connection could use, wherever they came from. */
  public List<String> passwords() {
    return parameters.passwords();
  }

  /** As {@link #passwords}, and also as {@code url} spells them, percent-encoded. */
  public List<String> passwordSpellings(String url) {
    List<String> spellings = new ArrayList<>(passwords());
    spellings.addAll(ConnectionString.writtenPasswords(url));
    return spellings;
  }

  /**
   * Opens a connection.
   *
   * @param defaults the driver's properties, for where the URL does not set them
   */
  public Connection connect(Map<String, String> defaults) throws SQLException {
    return Connector.connect(parameters, defaults);
  }

  /** The form for messages, without passwords and parameters. */
  @Override
  public String toString() {
    return parameters.toString();
  }
}
