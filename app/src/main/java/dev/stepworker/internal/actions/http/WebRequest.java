package dev.stepworker.internal.actions.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.stepworker.internal.actions.parameter.PermanentFailure;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.WebText;
import java.nio.charset.Charset;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A checked request. Its errors quote neither the URL nor a header's value, where secrets go. */
record WebRequest(String method, Url url, Map<String, String> headers, @Nullable String body) {
  static final String USER_AGENT = "stepworker";
  static final String KEY = "Idempotency-Key";

  static WebRequest of(Map<String, @Nullable Object> with, String idempotencyKey)
      throws PermanentFailure {
    boolean json = with.containsKey("json");
    if (json && with.containsKey("body")) {
      throw new PermanentFailure("a request has one body: give 'json' or 'body', not both");
    }
    String body = json ? Json.write(with.get("json")) : (String) with.get("body");
    String method = requireNonNullElse((String) with.get("method"), body == null ? "GET" : "POST");
    Url url = Url.parse("'url'", null, Json.text(with.get("url")));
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
          KEY,
          idempotencyKey.matches("[!-~]{1,255}")
              ? idempotencyKey
              : UUID.nameUUIDFromBytes(idempotencyKey.getBytes(UTF_8)).toString());
    }
    addLogin(url, headers);
    headers.putIfAbsent("User-Agent", USER_AGENT);
    headers.putIfAbsent("Accept", "*/*");
    for (Map.Entry<String, String> header : headers.entrySet()) {
      check(header.getKey(), header.getValue());
    }
    return new WebRequest(method, url, headers, body);
  }

  static WebRequest get(Url url) {
    Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    addLogin(url, headers);
    headers.put("Accept", "*/*");
    return new WebRequest("GET", url, headers, null);
  }

  private static void addLogin(Url url, Map<String, String> headers) {
    if (url.login() != null) {
      headers.putIfAbsent("Authorization", "Basic " + url.login());
    }
  }

  private static void check(String name, String value) throws PermanentFailure {
    String what = "the header '" + PermanentFailure.unlessOneLine("a header's name", name) + "'";
    if (PermanentFailure.unlessOneLine(what, value).chars().anyMatch(c -> c > '~')) {
      throw new PermanentFailure(
          what + " holds more than ASCII: encode its value, or send it in the body");
    }
    if (!name.matches("[\\w!#$%&'*+.^`|~-]+")
        || name.matches("(?i)content-length|transfer-encoding|expect|upgrade")) {
      throw new PermanentFailure(
          what + " cannot be set: its name is invalid, or the client sets it itself");
    }
  }

  /** The body in the charset that Content-Type names, or else in UTF-8. */
  byte[] bytes() throws PermanentFailure {
    String text = requireNonNullElse(body, "");
    Charset charset = WebText.charset(headers.getOrDefault("Content-Type", "")).orElse(UTF_8);
    if (!charset.equals(UTF_8) && !(charset.canEncode() && charset.newEncoder().canEncode(text))) {
      throw new PermanentFailure(
          "the body has characters that "
              + charset
              + " lacks: write charset=utf-8 in the header 'Content-Type', or replace them");
    }
    return text.getBytes(charset);
  }

  /** The request that a redirect asks for. */
  WebRequest redirected(int status, String location) throws PermanentFailure {
    Url target = Url.parse("the redirect of " + summary(), url, location);
    String about = summary() + " answered " + status + ", a redirect to " + target.origin();
    if (url.secure() && !target.secure()) {
      throw new PermanentFailure(about + ", which is not followed because it is not encrypted");
    }
    boolean reads = method.equals("GET") || method.equals("HEAD");
    boolean fetches =
        !method.equals("HEAD") && (status == 303 || (status == 302 && method.equals("POST")));
    boolean sameOrigin = url.origin().equals(target.origin());
    if (!sameOrigin && !fetches && (!reads || body != null)) {
      throw new PermanentFailure(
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
      kept.remove(KEY);
    }
    addLogin(target, kept);
    return new WebRequest(fetches ? "GET" : method, target, kept, fetches ? null : body);
  }

  /** Such as {@code POST https://example.com:443}. */
  String summary() {
    return method + " " + url.origin();
  }
}
