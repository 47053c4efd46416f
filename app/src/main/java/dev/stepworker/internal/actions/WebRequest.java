package dev.stepworker.internal.actions;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.stepworker.internal.value.Json;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.http.HttpRequest;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A checked request. Its errors quote neither the URL nor a header's value, where secrets go. */
record WebRequest(String method, URI url, Map<String, String> headers, @Nullable String body) {
  private static final Pattern NOT_IN_URL =
      Pattern.compile("[^!-~]|[\"<>\\\\^`{|}]|%(?!\\p{XDigit}{2})");

  static WebRequest of(Map<String, @Nullable Object> with, String idempotencyKey) throws Refusal {
    boolean json = with.containsKey("json");
    if (json && with.containsKey("body")) {
      throw new Refusal("a request has one body: give 'json' or 'body', not both");
    }
    String body = json ? Json.write(with.get("json")) : (String) with.get("body");
    String method = requireNonNullElse((String) with.get("method"), body == null ? "GET" : "POST");
    URI url = url("'url'", null, Json.text(with.get("url")));
    Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    if (with.containsKey("headers")) {
      Json.object(with.get("headers"))
          .forEach((name, value) -> headers.put(name, Json.text(value)));
    }
    if (body != null) {
      headers.putIfAbsent("Content-Type", json ? "application/json" : "text/plain; charset=utf-8");
    }
    if (!method.equals("GET")) {
      headers.putIfAbsent(
          "Idempotency-Key",
          idempotencyKey.matches("[!-~]{1,255}")
              ? idempotencyKey
              : UUID.nameUUIDFromBytes(idempotencyKey.getBytes(UTF_8)).toString());
    }
    login(url).ifPresent(login -> headers.putIfAbsent("Authorization", "Basic " + login));
    headers.putIfAbsent("User-Agent", "stepworker");
    return new WebRequest(method, url, headers, body);
  }

  /** The URL's {@code user:password}, in Base64. */
  static Optional<String> login(URI url) {
    return Optional.ofNullable(url.getUserInfo())
        .map(info -> info.contains(":") ? info : info + ":")
        .map(info -> Base64.getEncoder().encodeToString(info.getBytes(UTF_8)));
  }

  private static URI url(String what, @Nullable URI base, String text) throws Refusal {
    String legal =
        NOT_IN_URL
            .matcher(Refusal.unlessOneLine(what, text.strip()))
            .replaceAll(
                found ->
                    HexFormat.of()
                        .withPrefix("%")
                        .withUpperCase()
                        .formatHex(found.group().getBytes(UTF_8)));
    URI url;
    try {
      // URI.resolve would drop the last segment before a bare query.
      url =
          base == null
              ? new URI(legal)
              : base.resolve(new URI(legal.startsWith("?") ? base.getRawPath() + legal : legal));
    } catch (URISyntaxException e) {
      throw new Refusal(
          what + " is not a URL (" + e.getReason() + "): write it like https://example.com/path");
    }
    if (!String.valueOf(url.getScheme()).matches("(?i)https?")
        || url.getHost() == null
        || url.getPort() > 65_535) {
      throw new Refusal(what + " must be an http:// or https:// URL with a valid host and port");
    }
    return url;
  }

  HttpRequest build() throws Refusal {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(url)
            .method(
                method,
                body == null
                    ? HttpRequest.BodyPublishers.noBody()
                    : HttpRequest.BodyPublishers.ofString(
                        body, WebResponse.charset(headers.getOrDefault("Content-Type", ""))));
    for (Map.Entry<String, String> header : headers.entrySet()) {
      String what =
          "the header '" + Refusal.unlessOneLine("a header's name", header.getKey()) + "'";
      if (Refusal.unlessOneLine(what, header.getValue()).chars().anyMatch(c -> c > '~')) {
        throw new Refusal(
            what + " holds more than ASCII: encode its value, or send it in the body");
      }
      try {
        request.header(header.getKey(), header.getValue());
      } catch (IllegalArgumentException e) {
        throw new Refusal(
            what + " cannot be set: its name is invalid, or the client sets it itself");
      }
    }
    return request.build();
  }

  /** The request that a redirect asks for. */
  WebRequest redirected(int status, String location) throws Refusal {
    URI target = url("the redirect of " + summary(), url, location);
    String about = summary() + " answered " + status + ", a redirect to " + origin(target);
    if (isSecure(url) && !isSecure(target)) {
      throw new Refusal(about + ", which is not followed because it is not encrypted");
    }
    boolean reads = method.equals("GET") || method.equals("HEAD");
    boolean fetches =
        !method.equals("HEAD") && (status == 303 || (status == 302 && method.equals("POST")));
    boolean sameOrigin = origin(url).equals(origin(target));
    if (!sameOrigin && !fetches && (!reads || body != null)) {
      throw new Refusal(
          about
              + ", which is not sent what was meant for another server: if you trust it, put it in"
              + " 'url'");
    }
    Map<String, String> kept = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    kept.putAll(headers);
    if (!sameOrigin) {
      // Any other header may be a credential.
      kept.keySet().removeIf(name -> !name.matches("(?i)accept|user-agent"));
    }
    if (fetches) {
      kept.remove("Content-Type");
      kept.remove("Idempotency-Key");
    }
    return new WebRequest(fetches ? "GET" : method, target, kept, fetches ? null : body);
  }

  /** Such as {@code POST https://example.com:443}. */
  String summary() {
    return method + " " + origin(url);
  }

  private static boolean isSecure(URI url) {
    return "https".equalsIgnoreCase(url.getScheme());
  }

  private static String origin(URI url) {
    int port = url.getPort() >= 0 ? url.getPort() : isSecure(url) ? 443 : 80;
    return (url.getScheme() + "://" + url.getHost() + ":" + port).toLowerCase(Locale.ROOT);
  }
}
