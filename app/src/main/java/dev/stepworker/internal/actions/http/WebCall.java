package dev.stepworker.internal.actions.http;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.actions.network.TrustedAuthorities;
import dev.stepworker.internal.actions.parameter.PermanentFailure;
import dev.stepworker.internal.steps.RetryLater;
import dev.stepworker.internal.steps.StepContext;
import dev.stepworker.internal.value.Masking;
import dev.stepworker.internal.value.Texts;
import java.io.IOException;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Sends one request, follows its redirects, and judges the answer. */
final class WebCall {
  private static final int MAX_REDIRECTS = 5;
  private static final Set<Integer> TEMPORARY_ERRORS = Set.of(408, 425, 429);

  private final StepContext context;
  private final Set<Integer> okStatuses;

  /**
   * The logins that were sent, in Base64. The masking of secrets does not know that form, so they
   * are masked here.
   */
  private final Set<String> logins = new HashSet<>();

  private final List<String> secretParts;

  private WebRequest request;
  private @Nullable ProxyChoice proxy;

  WebCall(StepContext context, WebRequest request, Set<Integer> okStatuses, boolean urlIsSecret) {
    secretParts = urlIsSecret ? request.url().keyLikeParts() : List.of();
    this.okStatuses = okStatuses;
    this.context = context;
    this.request = request;
  }

  @Nullable Object result() throws Exception {
    WebResponse response = send();
    for (int redirects = 0;
        WebResponse.REDIRECTS.contains(response.status())
            && !okStatuses.contains(response.status())
            && !response.isFromProxy();
        redirects++) {
      if (response.location().isEmpty()) {
        throw new PermanentFailure(answer(response) + " without a Location");
      }
      if (redirects == MAX_REDIRECTS) {
        throw new PermanentFailure(
            request.summary() + " redirected more than " + MAX_REDIRECTS + " times: check 'url'");
      }
      request = request.redirected(response.status(), response.location());
      response = send();
    }
    checkStatus(response);
    checkBody(response);
    return Masking.apply(response.result(), this::withoutLogins);
  }

  private void checkStatus(WebResponse response) throws PermanentFailure {
    int status = response.status();
    if ((status < 400 || okStatuses.contains(status)) && !response.isFromProxy()) {
      return;
    }
    Optional<Duration> wait = RetryAfter.parse(response.header("retry-after"), context.now());
    // A server says so while it still works on the earlier request with the same key.
    boolean underWay =
        status == 409 && request.headers().containsKey(WebRequest.KEY) && context.isRetry();
    if (status >= 500 || TEMPORARY_ERRORS.contains(status) || underWay || wait.isPresent()) {
      throw new RetryLater(answer(response) + excerpt(response), wait.orElse(Duration.ZERO));
    }
    throw new PermanentFailure(answer(response) + excerpt(response));
  }

  /**
   * Checks the body of a successful answer. The server has already acted, so a bad body fails the
   * job and the request is not sent again.
   */
  private void checkBody(WebResponse response) throws PermanentFailure {
    if (response.isTooLarge()) {
      throw new PermanentFailure(
          answer(response)
              + " with a body over the limit of 1 MiB: ask for less, or download it with a script");
    }
    if (context.keepsResult() && response.unreadable().isPresent()) {
      throw new PermanentFailure(
          answer(response) + " with a body that is " + response.unreadable().get());
    }
    if (context.keepsResult() && !response.isText()) {
      context.log(
          "the body is not text in "
              + response.charset()
              + ", so some of its bytes are saved as U+FFFD: download a file with a script");
    }
  }

  private WebResponse send() throws Exception {
    Url url = request.url();
    proxy = ProxyChoice.of(url, context::variable).orElse(null);
    Optional<Url> through = Optional.ofNullable(proxy).map(ProxyChoice::address);
    Optional.ofNullable(url.login()).ifPresent(logins::add);
    through.map(Url::login).ifPresent(logins::add);
    TrustedAuthorities authorities = TrustedAuthorities.of(context);
    // The key may be logged, so it has only a hash of the proxy's login.
    String key = "http " + proxy + " " + through.hashCode() + " " + authorities.file();
    WebClient client = context.keep(key, WebClient.class, () -> new WebClient(proxy, authorities));
    try {
      return client.send(request);
    } catch (IOException e) {
      throw new WorkerException(
          request.summary()
              + (proxy == null ? "" : " through " + proxy)
              + " failed: "
              + context.mask(requireNonNull(e.getMessage())));
    }
  }

  private String answer(WebResponse response) {
    if (proxy == null || !response.isFromProxy()) {
      return request.summary() + " answered " + response.status();
    }
    return request.summary()
        + " failed: "
        + proxy
        + " answered "
        + response.status()
        + (response.status() == 407 ? " (check user:password@ in " + proxy.source() + ")" : "");
  }

  /** Masked before it is cut, since half a secret would not be found. */
  private String excerpt(WebResponse response) {
    String text = Texts.line(withoutSecretPath(context.mask(withoutLogins(response.text()))), 200);
    return text.isEmpty() ? "" : ": " + text;
  }

  /** An error page often quotes the path alone, which is the key if the whole URL is a secret. */
  private String withoutSecretPath(String text) {
    String masked = text;
    for (String part : secretParts) {
      masked = masked.replace(part, "***");
    }
    return masked;
  }

  private String withoutLogins(String text) {
    String masked = text;
    for (String login : logins) {
      masked = masked.replace(login, "***");
    }
    return masked;
  }
}
