package dev.stepworker.internal.store.libpq;

import dev.stepworker.api.BadInputException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/**
 * One of libpq's connection keywords. All those of PostgreSQL 18 are here.
 *
 * @param variable stands in where the keyword is not given; empty if there is none
 * @param driverName the JDBC driver's property of the same meaning; empty if there is none
 */
record Keyword(String name, String variable, String driverName, Values values) {
  /** What a keyword accepts. */
  private sealed interface Values {}

  private record Text() implements Values {}

  private record WholeNumber() implements Values {}

  private record OneOf(List<String> choices) implements Values {}

  /** The driver lacks the feature, so only the values that leave it off are accepted. */
  private record Unsupported(List<String> off) implements Values {}

  private static final Values TEXT = new Text();
  private static final Values NUMBER = new WholeNumber();
  private static final Values TLS_VERSION = oneOf("TLSv1", "TLSv1.1", "TLSv1.2", "TLSv1.3");

  static final Map<String, Keyword> ALL = new LinkedHashMap<>();

  static {
    add("host", "PGHOST", "", TEXT);
    add("hostaddr", "PGHOSTADDR", "", TEXT);
    add("port", "PGPORT", "", TEXT);
    add("dbname", "PGDATABASE", "", TEXT);
    add("user", "PGUSER", "", TEXT);
    add("password", "PGPASSWORD", "", TEXT);
    add("passfile", "PGPASSFILE", "", TEXT);
    add("service", "PGSERVICE", "", TEXT);
    add("options", "PGOPTIONS", "", TEXT);
    add("application_name", "PGAPPNAME", "ApplicationName", TEXT);
    add("fallback_application_name", "", "", TEXT);
    add("connect_timeout", "PGCONNECT_TIMEOUT", "connectTimeout", NUMBER);
    add("keepalives", "", "", NUMBER);
    add("keepalives_idle", "", "", NUMBER);
    add("keepalives_interval", "", "", NUMBER);
    add("keepalives_count", "", "", NUMBER);
    add("target_session_attrs", "PGTARGETSESSIONATTRS", "", new OneOf(ServerKind.CHOICES));
    add("load_balance_hosts", "PGLOADBALANCEHOSTS", "", oneOf("disable", "random"));

    add(
        "sslmode",
        "PGSSLMODE",
        "",
        oneOf("disable", "allow", "prefer", "require", "verify-ca", "verify-full"));
    add("ssl", "", "", oneOf("true", "false"));
    add("requiressl", "", "", oneOf("0", "1"));
    add("sslnegotiation", "PGSSLNEGOTIATION", "sslNegotiation", oneOf("postgres", "direct"));
    add("sslrootcert", "PGSSLROOTCERT", "", TEXT);
    add("sslcrl", "PGSSLCRL", "", TEXT);
    add("sslcrldir", "PGSSLCRLDIR", "", TEXT);
    add("sslcert", "PGSSLCERT", "", TEXT);
    add("sslkey", "PGSSLKEY", "", TEXT);
    add("sslpassword", "", "", TEXT);
    add("sslcertmode", "PGSSLCERTMODE", "", oneOf("disable", "allow", "require"));
    add("sslsni", "PGSSLSNI", "", oneOf("0", "1"));
    add("ssl_min_protocol_version", "PGSSLMINPROTOCOLVERSION", "", TLS_VERSION);
    add("ssl_max_protocol_version", "PGSSLMAXPROTOCOLVERSION", "", TLS_VERSION);
    add(
        "channel_binding",
        "PGCHANNELBINDING",
        "channelBinding",
        oneOf("disable", "prefer", "require"));
    add("require_auth", "PGREQUIREAUTH", "requireAuth", TEXT);
    add("requirepeer", "PGREQUIREPEER", "", TEXT);
    add("gssencmode", "PGGSSENCMODE", "gssEncMode", oneOf("disable", "allow", "prefer", "require"));
    add("krbsrvname", "PGKRBSRVNAME", "kerberosServerName", TEXT);
    add("gsslib", "PGGSSLIB", "", TEXT);
    add("currentSchema", "", "", TEXT);

    // These have no effect, which changes no result and weakens no check.
    add("client_encoding", "", "", TEXT);
    add("sslcompression", "", "", TEXT);
    add("tcp_user_timeout", "", "", NUMBER);
    add("max_protocol_version", "", "", oneOf("3.0", "3.2", "latest"));

    add("min_protocol_version", "PGMINPROTOCOLVERSION", "", unsupported("3.0"));
    add("gssdelegation", "PGGSSDELEGATION", "", unsupported("0"));
    add("replication", "", "", unsupported("0", "off", "false", "no"));
    for (String name :
        List.of(
            "sslkeylogfile",
            "scram_client_key",
            "scram_server_key",
            "oauth_issuer",
            "oauth_client_id",
            "oauth_client_secret",
            "oauth_scope")) {
      add(name, "", "", unsupported());
    }
  }

  private static void add(String name, String variable, String driverName, Values values) {
    ALL.put(name, new Keyword(name, variable, driverName, values));
  }

  private static Values oneOf(String... choices) {
    return new OneOf(List.of(choices));
  }

  private static Values unsupported(String... off) {
    return new Unsupported(List.of(off));
  }

  static Set<String> names() {
    return ALL.keySet();
  }

  /**
   * The value in its usual spelling. A refusal does not quote it, as it may be part of a password.
   *
   * @param shownAs the name under which the user gave it
   */
  String checked(String value, String shownAs) {
    String subject = "PostgreSQL's " + shownAs;
    if (values instanceof OneOf list) {
      for (String choice : list.choices()) {
        if (choice.equalsIgnoreCase(value)) {
          return choice;
        }
      }
      throw new BadInputException(subject + " must be one of " + String.join(", ", list.choices()));
    }
    if (values instanceof WholeNumber && !value.strip().matches("[-+]?\\d{1,9}")) {
      throw new BadInputException(subject + " must be a whole number");
    }
    if (values instanceof Unsupported feature
        && !feature.off().contains(value.toLowerCase(Locale.ROOT))) {
      throw new BadInputException(
          subject + " asks for something that is not supported by the worker's driver: remove it");
    }
    return values instanceof WholeNumber ? String.valueOf(Integer.parseInt(value.strip())) : value;
  }
}
