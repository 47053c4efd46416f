package dev.stepworker.internal.actions.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.ContentEncoding;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.WebText;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A response, with its body unpacked. */
final class WebResponse {
  static final int MAX_BYTES = 1 << 20;
  static final Set<Integer> REDIRECTS = Set.of(301, 302, 303, 307, 308);
  private static final Pattern HIGH_BYTE = Pattern.compile("[^ -~]");

  private final int status;
  private final Map<String, List<String>> headers;
  private final boolean fromProxy;
  private byte[] body = new byte[0];
  private @Nullable String unreadable;

  /**
   * Takes what arrived.
   *
   * @param headers by names in lower case, with a char for each byte of a value
   * @param packed cut off one byte past the limit
   */
  WebResponse(int status, Map<String, List<String>> headers, byte[] packed, boolean fromProxy) {
    this.status = status;
    this.headers = headers;
    this.fromProxy = fromProxy;
    ContentEncoding encoding =
        ContentEncoding.of(joined("content-encoding") + "," + joined("transfer-encoding"));
    try {
      body =
          packed.length == 0 || packed.length > MAX_BYTES
              ? packed
              : encoding.unpack(packed, MAX_BYTES);
    } catch (IOException e) {
      unreadable =
          encoding
              .unsupported()
              .map(name -> "packed as " + name + ": set the header 'Accept-Encoding' to gzip")
              .orElse("damaged, so that it cannot be unpacked");
    }
  }

  int status() {
    return status;
  }

  /** Whether the proxy refused the request, so that the server never saw it. */
  boolean isFromProxy() {
    return fromProxy;
  }

  /** The first value of a header that is named in lower case, or empty. */
  String header(String name) {
    return headers.getOrDefault(name, List.of("")).get(0).strip();
  }

  /** Bytes that are not UTF-8 are percent-encoded, so that the server gets back what it sent. */
  String location() {
    String bytes = header("location");
    return utf8(bytes)
        .orElseGet(
            () ->
                HIGH_BYTE
                    .matcher(bytes)
                    .replaceAll(
                        found ->
                            "%"
                                + HexFormat.of()
                                    .withUpperCase()
                                    .toHexDigits((byte) found.group().charAt(0))));
  }

  boolean isTooLarge() {
    return body.length > MAX_BYTES;
  }

  /** What is wrong with a body that could not be unpacked, and so counts as empty. */
  Optional<String> unreadable() {
    return Optional.ofNullable(unreadable);
  }

  Charset charset() {
    return WebText.charset(body, header("content-type"));
  }

  /** Whether {@link #text} loses nothing. */
  boolean isText() {
    return WebText.exact(body, charset()).isPresent();
  }

  String text() {
    return WebText.lenient(body, charset());
  }

  /** What {@code save-as} stores. */
  Map<String, @Nullable Object> result() {
    Map<String, String> joined = new TreeMap<>();
    headers.keySet().forEach(name -> joined.put(name, utf8(joined(name)).orElse(joined(name))));
    String text = text();
    Map<String, @Nullable Object> result = new LinkedHashMap<>();
    result.put("status", (long) status);
    result.put("headers", joined);
    result.put("body", text);
    if (header("content-type").matches("(?i)[^;]*[/+]json\\s*(;.*)?")) {
      try {
        result.put("json", Json.parse(text));
      } catch (BadInputException e) {
        // The server has acted, so a mislabelled body must not have the request sent again.
        return result;
      }
    }
    return result;
  }

  private String joined(String name) {
    return String.join(", ", headers.getOrDefault(name, List.of()));
  }

  private static Optional<String> utf8(String bytes) {
    return WebText.exact(bytes.getBytes(ISO_8859_1), UTF_8);
  }
}
