package dev.stepworker.internal.actions.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.internal.actions.parameter.PermanentFailure;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.expression.core.Scope;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Puts what expressions give into a URL, each value escaped for the part where it stands. */
final class UrlTemplate {
  private static final Pattern SERVER = Pattern.compile("\\s*\\w+://([^/?#]*)");
  private static final Pattern NOT_IN_LOGIN = Pattern.compile("[/?#@]");

  /** Some servers end a name at {@code ;}, and some read {@code +} as a space. */
  private static final Pattern NOT_IN_PATH = Pattern.compile("[^\\w.~/:@,=!$&'()*-]");

  private static final Pattern ESCAPE = Pattern.compile("%\\p{XDigit}{2}");
  private static final Pattern DOT_SEGMENT = Pattern.compile("(?i)/(\\.|%2e)(\\.|%2e)?(?=/|$)");

  /** What an expression gave, and where it stands among the literal text. */
  private record Value(int at, String text) {}

  private final StringBuilder url = new StringBuilder();

  /** The characters of the path that came from an expression. */
  private final BitSet fromData = new BitSet();

  /** Where an expression in the path gave nothing. */
  private final List<Integer> gaps = new ArrayList<>();

  private final boolean segments;
  private boolean encodedTwice;

  private UrlTemplate(boolean segments) {
    this.segments = segments;
  }

  /**
   * A {@code DELETE} is also refused if a whole segment of its path is empty.
   *
   * @param segments whether {@code /} and {@code ?} are escaped in the values in the path
   */
  static String expand(
      String template, Scope scope, String method, boolean segments, Consumer<String> log)
      throws PermanentFailure {
    List<Value> values = new ArrayList<>();
    String literal =
        Templates.text(
            template,
            scope,
            (before, value) -> {
              values.add(new Value(before.length(), value));
              return "";
            });
    UrlTemplate built = new UrlTemplate(segments);
    int copied = 0;
    for (Value value : values) {
      built.url.append(literal, copied, value.at());
      copied = value.at();
      built.append(value.text(), literal.substring(copied));
    }
    built.url.append(literal, copied, literal.length());
    built.refuseDotSegments();
    if (method.equals("DELETE")) {
      built.refuseEmptySegments();
    }
    if (built.encodedTwice) {
      log.accept(
          "warning: a value in the path of 'url' looks percent-encoded, and its '%' is sent as"
              + " '%25': if it is encoded already, make the whole URL one expression");
    }
    int query = built.url.indexOf("?");
    if (query >= 0
        && built.fromData.get(query)
        && !method.equals("GET")
        && !method.equals("HEAD")) {
      log.accept(
          "warning: a '?' in a value begins the query of 'url', so this "
              + method
              + " goes to the path before it: if the '?' is part of a name, add 'segments: true';"
              + " if the value is a link, make the whole URL one expression");
    }
    return built.url.toString();
  }

  private void append(String value, String literalAfter) throws PermanentFailure {
    Matcher server = SERVER.matcher(url);
    if (url.indexOf("?") >= 0) {
      url.append(URLEncoder.encode(value, UTF_8).replace("+", "%20"));
    } else if (server.matches()) {
      appendToServer(server.group(1), value, serverPart(literalAfter));
    } else if (!server.lookingAt()) {
      // The value is the start of the URL, or all of it.
      url.append(value);
    } else if (value.isEmpty()) {
      gaps.add(url.length());
    } else if (!segments && value.contains("?")) {
      appendLink(value);
    } else {
      encodedTwice |= ESCAPE.matcher(value).find();
      String escaped = Url.encode(NOT_IN_PATH, value);
      appendToPath(segments ? oneSegment(escaped) : escaped);
    }
  }

  /** Some servers decode {@code %2F} before they resolve the path. */
  private static String oneSegment(String escaped) throws PermanentFailure {
    if (escaped.contains("/") && ("/" + escaped + "/").contains("/../")) {
      throw dotsRefusal();
    }
    return escaped.replace("/", "%2F");
  }

  private static PermanentFailure dotsRefusal() {
    return new PermanentFailure(
        "a value puts '.' or '..' into the path of 'url', which would lead to another path:"
            + " correct the value");
  }

  private void appendToServer(String before, String value, String after) throws PermanentFailure {
    if (after.contains("@")) {
      url.append(Url.encode(NOT_IN_LOGIN, value));
      return;
    }
    String own = serverPart(value);
    boolean dropsBefore = own.contains("@") && !before.isEmpty();
    boolean dropsAfter = !own.isEmpty() && !own.equals(value) && !after.isEmpty();
    if (dropsBefore || dropsAfter) {
      throw new PermanentFailure(
          "a value in the host of 'url' holds '@', '/', '?' or '#', which would lead to another"
              + " server: correct the value, or write the '/' after the host into 'url'");
    }
    url.append(own);
    appendLink(value.substring(own.length()));
  }

  /** A whole path, or one with its query, is a link that a server gave: it is encoded already. */
  private void appendLink(String link) {
    appendToPath(link.replace("#", "%23"));
  }

  private void appendToPath(String escaped) {
    fromData.set(url.length(), url.length() + escaped.length());
    url.append(escaped);
  }

  /**
   * Refuses a "." or ".." segment that comes from data. Escaping would not help, since servers
   * decode a path before they resolve it.
   */
  private void refuseDotSegments() throws PermanentFailure {
    int query = url.indexOf("?");
    Matcher dots = DOT_SEGMENT.matcher(url).region(0, query < 0 ? url.length() : query);
    while (dots.find()) {
      // A "./" before a name, as find prints it, leads nowhere else.
      boolean harmless =
          dots.group(2) == null && fromData.get(dots.end()) && dots.end() < dots.regionEnd();
      if (!harmless && !fromData.get(dots.start(1), dots.end()).isEmpty()) {
        throw dotsRefusal();
      }
    }
  }

  private void refuseEmptySegments() throws PermanentFailure {
    for (int at : gaps) {
      if (url.charAt(at - 1) == '/' && (at == url.length() || "/?#".indexOf(url.charAt(at)) >= 0)) {
        throw new PermanentFailure(
            "a value in the path of 'url' is empty, so the request could delete a whole"
                + " collection: correct the value, or skip this step with 'if'");
      }
    }
  }

  private static String serverPart(String text) {
    return text.split("[/?#]", 2)[0];
  }
}
