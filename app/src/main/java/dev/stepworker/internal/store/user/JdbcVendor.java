package dev.stepworker.internal.store.user;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Texts;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Properties;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Any other database, through a driver among the plugins or in the application. */
record JdbcVendor(String url, ClassLoader plugins) implements Vendor {
  private static final Pattern PASSWORD =
      Pattern.compile(
          "(?i)(?:password|pwd|secret|token)\\w*=(?:\\{([^}]+)}|([^;&]+))|//[^/:@;?]+:([^;?]+)@|:\\w+/([^@]+)@");

  @Override
  public Connection connect() throws SQLException {
    // DriverManager gives out only drivers that its caller's own class loader can see.
    Iterator<ServiceLoader.Provider<Driver>> providers =
        ServiceLoader.load(Driver.class, plugins).stream().iterator();
    try {
      while (providers.hasNext()) {
        ServiceLoader.Provider<Driver> provider = providers.next();
        Connection connection =
            provider.type().getName().startsWith("org.postgresql.")
                ? null
                : provider.get().connect(url, new Properties());
        if (connection != null) {
          return connection;
        }
      }
    } catch (ServiceConfigurationError | LinkageError e) {
      throw new BadInputException(
          "a JDBC driver in plugins/ cannot be loaded ("
              + e
              + "): add the jars it needs, or replace it",
          e);
    }
    throw new BadInputException(
        "no driver takes URLs that start with "
            + Texts.quote(url.replaceFirst("(?s)(jdbc:\\w*:?).*", "$1"))
            + ": put its jar into plugins/");
  }

  @Override
  public List<String> confidential() {
    List<String> texts = new ArrayList<>(List.of(url));
    for (Matcher found = PASSWORD.matcher(url); found.find(); ) {
      IntStream.rangeClosed(1, found.groupCount())
          .mapToObj(found::group)
          .filter(Objects::nonNull)
          .forEach(texts::add);
    }
    return texts;
  }

  @Override
  public SqlSyntax syntax() {
    return url.startsWith("jdbc:mysql:") || url.startsWith("jdbc:mariadb:")
        ? SqlSyntax.MYSQL
        : SqlSyntax.STANDARD;
  }

  @Override
  public String limit(int rows) {
    return syntax() == SqlSyntax.MYSQL
        ? " limit " + rows
        : " offset 0 rows fetch next " + rows + " rows only";
  }

  @Override
  public @Nullable Object value(ResultSet row, int column) throws SQLException {
    return ResultValues.read(this, row, column);
  }

  @Override
  public KeyValue key(ResultSet row, int column) throws SQLException {
    return KeyValue.of(ResultValues.exact(row, column));
  }

  @Override
  public String toString() {
    return "a JDBC database";
  }
}
