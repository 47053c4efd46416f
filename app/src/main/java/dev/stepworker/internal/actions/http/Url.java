package dev.stepworker.internal.actions.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.stepworker.internal.actions.network.HostNames;
import dev.stepworker.internal.actions.parameter.PermanentFailure;
import java.net.URI;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An http or https URL, ready to be sent. {@link URI} refuses many that servers use, such as those
 * with an underscore in the host, and resolves references by older rules.
 *
 * @param login {@code user:password} in Base64
 * @param host in ASCII and lower case; an IPv6 address has its brackets
 * @param query with its {@code ?}, or empty
 */
public record Url(
    boolean secure, @Nullable String login, String host, int port, String path, String query) {
  private static final int SHORTEST_KEY = 8;
  private static final Pattern PARTS =
      Pattern.compile(
          "(?:(?<scheme>[a-zA-Z][a-zA-Z0-9+.-]*):)?(?://(?<authority>[^/?#]*))?"
              + "(?<path>[^?#]*)(?<query>\\?[^#]*)?(?:#.*)?");
  private static final Pattern AUTHORITY =
      Pattern.compile("(?:(?<login>.*)@)?(?<host>\\[[^@\\]]*]|[^@:]+)(?::(?<port>\\d{0,5}))?");
  private static final Pattern NOT_IN_URL =
      Pattern.compile("[^!-~]|[\"<>\\\\^`{|}]|%(?!\\p{XDigit}{2})");

  /**
   * Reads a URL, or with a {@code base} any reference. Errors call it {@code what} and do not quote
   * it, as it may hold a secret.
   */
  public static Url parse(String what, @Nullable Url base, String text) throws PermanentFailure {
    Matcher parts = PARTS.matcher(PermanentFailure.unlessOneLine(what, text.strip()));
    if (!parts.matches()) {
      throw invalid(what);
    }
    String scheme = parts.group("scheme");
    String authority = parts.group("authority");
    String path = encode(NOT_IN_URL, parts.group("path"));
    String query = encode(NOT_IN_URL, requireNonNullElse(parts.group("query"), ""));
    if (base != null && scheme == null && authority == null) {
      return base.resolve(path, query);
    }
    Matcher server = AUTHORITY.matcher(requireNonNullElse(authority, ""));
    if (!server.matches() || (scheme == null ? base == null : !scheme.matches("(?i)https?"))) {
      throw invalid(what);
    }
    boolean secure =
        scheme == null ? requireNonNull(base).secure : scheme.equalsIgnoreCase("https");
    String digits = requireNonNullElse(server.group("port"), "");
    int port = digits.isEmpty() ? usualPort(secure) : Integer.parseInt(digits);
    if (port > 65_535) {
      throw invalid(what);
    }
    return new Url(
        secure,
        login(server.group("login")),
        host(what, server.group("host")),
        port,
        withoutDotSegments(path),
        query);
  }

  /** Percent-encodes what the pattern finds. */
  static String encode(Pattern unsafe, String text) {
    HexFormat percent = HexFormat.of().withPrefix("%").withUpperCase();
    return unsafe
        .matcher(text)
        .replaceAll(found -> percent.formatHex(found.group().getBytes(UTF_8)));
  }

  /** Such as {@code https://example.com:443}. */
  String origin() {
    return scheme() + "://" + host + ":" + port;
  }

  /** The path, and each of its segments and of the query's values that is long enough for a key. */
  List<String> keyLikeParts() {
    return Stream.concat(Stream.of(path), Stream.of((path + query).split("[/?&=]")))
        .filter(part -> part.length() >= SHORTEST_KEY)
        .toList();
  }

  String scheme() {
    return secure ? "https" : "http";
  }

  boolean hasUsualPort() {
    return port == usualPort(secure);
  }

  /** Without the login, path and query, where secrets go. */
  @Override
  public String toString() {
    return origin();
  }

  private Url resolve(String otherPath, String otherQuery) {
    if (otherPath.isEmpty()) {
      return new Url(secure, login, host, port, path, otherQuery.isEmpty() ? query : otherQuery);
    }
    String folder = otherPath.startsWith("/") ? "" : path.substring(0, path.lastIndexOf('/') + 1);
    return new Url(secure, login, host, port, withoutDotSegments(folder + otherPath), otherQuery);
  }

  private static String withoutDotSegments(String path) {
    List<String> kept = new ArrayList<>();
    String[] segments = path.split("/", -1);
    for (int i = 1; i < segments.length; i++) {
      if (segments[i].equals("..") && !kept.isEmpty()) {
        kept.remove(kept.size() - 1);
      }
      if (!segments[i].equals(".") && !segments[i].equals("..")) {
        kept.add(segments[i]);
      } else if (i == segments.length - 1) {
        kept.add("");
      }
    }
    return "/" + String.join("/", kept);
  }

  private static @Nullable String login(@Nullable String written) {
    if (written == null || written.isEmpty()) {
      return null;
    }
    String escaped = encode(NOT_IN_URL, written.contains(":") ? written : written + ":");
    // ISO-8859-1 keeps each byte as it is.
    String bytes = URLDecoder.decode(escaped.replace("+", "%2B"), ISO_8859_1);
    return Base64.getEncoder().encodeToString(bytes.getBytes(ISO_8859_1));
  }

  private static String host(String what, String written) throws PermanentFailure {
    try {
      if (written.startsWith("[")) {
        // URI checks the address. Its zone follows a bare '%', where a URL has '%25'.
        return URI.create("//" + written.replace("%25", "%")).getHost().toLowerCase(Locale.ROOT);
      }
      String name = HostNames.toAscii(written).toLowerCase(Locale.ROOT);
      if (name.matches("[\\w-][\\w.-]*") && !name.contains("..")) {
        return name;
      }
    } catch (IllegalArgumentException e) {
      throw invalid(what);
    }
    throw invalid(what);
  }

  private static int usualPort(boolean secure) {
    return secure ? 443 : 80;
  }

  private static PermanentFailure invalid(String what) {
    return new PermanentFailure(
        what
            + " must be an http:// or https:// URL with a valid host and port, such as"
            + " https://example.com/path");
  }
}
