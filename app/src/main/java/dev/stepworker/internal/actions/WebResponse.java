package dev.stepworker.internal.actions;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Json;
import java.io.ByteArrayOutputStream;
import java.net.http.HttpHeaders;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Flow;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A response as it arrives. It hangs up once the body passes the limit. */
final class WebResponse implements HttpResponse.BodySubscriber<WebResponse> {
  static final int MAX_BYTES = 1 << 20;
  private static final Duration LONGEST_WAIT = Duration.ofDays(1);
  private static final Pattern CHARSET = Pattern.compile("(?i);\\s*charset=\"?(\\w[\\w.:-]*)");

  private final int status;
  private final HttpHeaders headers;
  private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
  private final CompletableFuture<WebResponse> arrived = new CompletableFuture<>();
  private Flow.@Nullable Subscription subscription;

  WebResponse(HttpResponse.ResponseInfo info) {
    status = info.statusCode();
    headers = info.headers();
  }

  /** The one that a Content-Type names, or else UTF-8. */
  static Charset charset(String contentType) {
    Matcher named = CHARSET.matcher(contentType);
    return named.find() && Charset.isSupported(named.group(1))
        ? Charset.forName(named.group(1))
        : UTF_8;
  }

  int status() {
    return status;
  }

  String header(String name) {
    return headers.firstValue(name).orElse("").strip();
  }

  boolean isTooLarge() {
    return bytes.size() > MAX_BYTES;
  }

  String text() {
    String text = bytes.toString(charset(header("Content-Type")));
    return text.startsWith("\uFEFF") ? text.substring(1) : text;
  }

  /** What Retry-After asks for, within bounds; zero if it says nothing usable. */
  Duration retryAfter(Instant now) {
    String value = header("Retry-After");
    Duration wait;
    if (value.matches("\\d+")) {
      wait = value.length() > 18 ? LONGEST_WAIT : Duration.ofSeconds(Long.parseLong(value));
    } else {
      try {
        wait =
            Duration.between(now, DateTimeFormatter.RFC_1123_DATE_TIME.parse(value, Instant::from));
      } catch (DateTimeException e) {
        wait = Duration.ZERO;
      }
    }
    return wait.isNegative() ? Duration.ZERO : Collections.min(List.of(wait, LONGEST_WAIT));
  }

  /** What {@code save-as} stores. */
  Map<String, @Nullable Object> result() {
    Map<String, String> joined = new TreeMap<>();
    headers
        .map()
        .forEach(
            (name, values) -> joined.put(name.toLowerCase(Locale.ROOT), String.join(", ", values)));
    String text = text();
    Map<String, @Nullable Object> result = new LinkedHashMap<>();
    result.put("status", (long) status);
    result.put("headers", joined);
    result.put("body", text);
    if (header("Content-Type").matches("(?i)[^;]*[/+]json\\s*(;.*)?")) {
      try {
        result.put("json", Json.parse(text));
      } catch (BadInputException e) {
        // The server has acted, so a mislabelled body must not have the request sent again.
        return result;
      }
    }
    return result;
  }

  @Override
  public CompletionStage<WebResponse> getBody() {
    return arrived;
  }

  @Override
  public void onSubscribe(Flow.Subscription given) {
    subscription = given;
    given.request(Long.MAX_VALUE);
  }

  @Override
  public void onNext(List<ByteBuffer> buffers) {
    if (arrived.isDone()) {
      return;
    }
    for (ByteBuffer buffer : buffers) {
      byte[] part = new byte[buffer.remaining()];
      buffer.get(part);
      bytes.writeBytes(part);
    }
    if (isTooLarge()) {
      arrived.complete(this);
      requireNonNull(subscription).cancel();
    }
  }

  @Override
  public void onError(Throwable error) {
    arrived.completeExceptionally(error);
  }

  @Override
  public void onComplete() {
    arrived.complete(this);
  }
}
