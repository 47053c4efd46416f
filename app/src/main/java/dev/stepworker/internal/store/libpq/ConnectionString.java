package dev.stepworker.internal.store.libpq;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.config.DatabaseNames;
import dev.stepworker.internal.value.Names;
import dev.stepworker.internal.value.Texts;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads libpq's URLs, its {@code keyword=value} form, and JDBC's URLs. No message quotes the text,
 * since a password that lacks its encoding can land in any part of it.
 */
public final class ConnectionString {
  static final String JDBC = "jdbc:postgresql:";

  private static final String PAIR =
      "(?s)\\s*([^\\s=]++)\\s*=\\s*+(?:'((?:[^'\\\\]|\\\\.)*+)'|(?!')((?:[^\\s\\\\]|\\\\.)*+))";
  private static final List<String> DRIVERS_OWN_TLS =
      List.of(
          "sslfactory",
          "sslfactoryarg",
          "sslhostnameverifier",
          "sslpasswordcallback",
          "sslResponseTimeout");

  private ConnectionString() {}

  public static boolean matches(String location) {
    return isUrl(location) || DatabaseNames.isKeywords(location);
  }

  private static boolean isUrl(String location) {
    return location.startsWith("postgres://")
        || location.startsWith("postgresql://")
        || location.startsWith(JDBC);
  }

  /** What the text says, under libpq's names where it has them. */
  public static Map<String, String> read(String location) {
    String text = location.strip();
    Map<String, String> given = isUrl(text) ? url(text) : keywords(text);
    given.values().removeIf(String::isEmpty);
    given.forEach(ConnectionString::refuseStrayPassword);
    given.replaceAll(
        (name, value) -> {
          Keyword keyword = Keyword.ALL.get(name);
          return keyword == null ? value : keyword.checked(value, name);
        });
    if (text.startsWith(JDBC) && given.remove("ssl", "true")) {
      given.putIfAbsent("sslmode", "verify-full");
    }
    return given;
  }

  /** Messages show names and paths, and the server's log shows the user and the database. */
  private static void refuseStrayPassword(String name, String value) {
    if (Keyword.names().contains(name)
        && !List.of("password", "sslpassword", "options").contains(name)
        && value.toLowerCase(Locale.ROOT).contains("password=")) {
      throw new BadInputException(
          "PostgreSQL's "
              + name
              + " has run into a 'password=' after it: give "
              + name
              + " a value, and put a space between keywords, or '?' before a URL's parameters and"
              + " '&' between them");
    }
  }

  /** The passwords as the text spells them, with their percent-encoding or backslashes. */
  public static List<String> writtenPasswords(String location) {
    List<String> spellings = new ArrayList<>();
    if (isUrl(location.strip())) {
      Matcher written = Pattern.compile("//[^:/@]*:([^/?]*)@|password=([^&]*)").matcher(location);
      while (written.find()) {
        spellings.add(written.group(written.group(1) == null ? 2 : 1));
      }
    } else {
      for (Matcher pair = Pattern.compile(PAIR).matcher(location); pair.find(); ) {
        if (pair.group(1).endsWith("password")) {
          spellings.add(writtenValue(pair));
        }
      }
    }
    return spellings;
  }

  private static Map<String, String> keywords(String text) {
    Map<String, String> given = new LinkedHashMap<>();
    Matcher pair = Pattern.compile(PAIR).matcher(text);
    for (int at = 0; at < text.length(); at = pair.end()) {
      if (!pair.region(at, text.length()).lookingAt()) {
        throw new BadInputException(
            "the PostgreSQL connection string has a part that is not name=value, or an open quote:"
                + " write it like host=db dbname=jobs user=worker password='two words'");
      }
      boolean quotable = !given.containsKey("password") && !given.containsKey("sslpassword");
      given.put(known(pair.group(1), quotable), writtenValue(pair).replaceAll("(?s)\\\\(.)", "$1"));
    }
    return given;
  }

  private static String writtenValue(Matcher pair) {
    return pair.group(pair.group(2) == null ? 3 : 2);
  }

  private static Map<String, String> url(String url) {
    boolean jdbc = url.startsWith(JDBC);
    String rest = url.substring(jdbc ? JDBC.length() : url.indexOf(':') + 1);
    String[] query = rest.split("\\?", 2);
    String[] path =
        (rest.startsWith("//") ? query[0].substring(2) : "/" + query[0].replaceFirst("^/", ""))
            .split("/", 2);
    Map<String, String> given = authority(path[0]);
    if (path.length > 1) {
      if (path[1].contains("@")) {
        throw malformed("has an '@' in its database's name");
      }
      given.put("dbname", decode(path[1], jdbc));
    }
    for (String pair : query.length > 1 ? query[1].split("&", -1) : new String[0]) {
      String[] sides = pair.split("=", 2);
      if (sides.length == 2 && sides[0].matches("[\\w.]+")) {
        boolean quotable = !query[1].contains("@");
        given.put(
            jdbc ? libpqName(sides[0], quotable) : known(sides[0], quotable),
            decode(sides[1], jdbc));
      } else if (jdbc && pair.equals("ssl")) {
        given.put("ssl", "true");
      } else if (!pair.isEmpty()) {
        throw malformed("has a parameter that is not name=value");
      }
    }
    return given;
  }

  private static Map<String, String> authority(String text) {
    Map<String, String> given = new LinkedHashMap<>();
    int at = text.lastIndexOf('@');
    if (at >= 0) {
      String[] login = text.substring(0, at).split(":", 2);
      given.put("user", decode(login[0], false));
      given.put("password", login.length > 1 ? decode(login[1], false) : "");
    }
    List<String> hosts = new ArrayList<>();
    List<String> ports = new ArrayList<>();
    for (String server : text.substring(at + 1).split(",", -1)) {
      int colon = server.indexOf(':', server.indexOf(']') + 1);
      hosts.add(decode(colon < 0 ? server : server.substring(0, colon), false));
      ports.add(colon < 0 ? "" : server.substring(colon + 1));
    }
    given.put("host", String.join(",", hosts));
    given.put("port", String.join("", ports).isEmpty() ? "" : String.join(",", ports));
    return given;
  }

  /**
   * The driver passes over names that it does not know, which must not happen to {@code sslMode}.
   */
  private static String libpqName(String property, boolean quotable) {
    for (Keyword keyword : Keyword.ALL.values()) {
      if (keyword.driverName().equals(property)) {
        return keyword.name();
      }
    }
    boolean aboutSecurity =
        property.toLowerCase(Locale.ROOT).matches("ssl.*|channel.*|require.*|gssenc.*");
    return aboutSecurity && !DRIVERS_OWN_TLS.contains(property)
        ? known(property, quotable)
        : property;
  }

  /** Refuses an unknown parameter, since a misspelled sslmode must not pass in silence. */
  private static String known(String name, boolean quotable) {
    if (!Keyword.names().contains(name)) {
      throw new BadInputException(
          "the PostgreSQL URL has an unknown parameter"
              + (quotable && name.matches("[\\w.]+") ? " " + Texts.quote(name) : "")
              + Names.didYouMean(name, Keyword.names())
              + ": correct or remove it. Only a jdbc:postgresql: URL takes the driver's own"
              + " properties");
    }
    return name;
  }

  private static String decode(String text, boolean plusIsSpace) {
    if (text.contains("%00")) {
      throw malformed("has a %00, which PostgreSQL allows nowhere");
    }
    try {
      return URLDecoder.decode(plusIsSpace ? text : text.replace("+", "%2B"), UTF_8);
    } catch (IllegalArgumentException e) {
      throw malformed("has a '%' that two hex digits do not follow");
    }
  }

  static BadInputException malformed(String problem) {
    return new BadInputException(
        "the PostgreSQL URL "
            + problem
            + ": write it like postgres://user:password@host:5432/database, and in a password write"
            + " % / ? @ as %25 %2F %3F %40");
  }
}
