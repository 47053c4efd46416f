package dev.stepworker.internal.actions;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.steps.RetryLater;
import dev.stepworker.internal.steps.StepContext;
import dev.stepworker.internal.value.Masking;
import dev.stepworker.internal.value.Texts;
import java.io.IOException;
import java.net.ConnectException;
import java.net.http.HttpClient;
import java.nio.channels.UnresolvedAddressException;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Sends one request, follows its redirects, and judges the answer. */
final class WebCall {
  private static final int MAX_REDIRECTS = 5;
  private static final Set<Integer> REDIRECTS = Set.of(301, 302, 303, 307, 308);

  /** HTTP/1.1, because some servers choke on the offer to upgrade. */
  private static final HttpClient CLIENT =
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .connectTimeout(Duration.ofSeconds(30))
          .build();

  private final StepContext context;
  private final Optional<String> login;
  private WebRequest request;

  WebCall(StepContext context, WebRequest request) {
    this.context = context;
    this.request = request;
    login = WebRequest.login(request.url());
  }

  @Nullable Object result() throws Refusal, InterruptedException {
    WebResponse response = send();
    for (int redirects = 0; REDIRECTS.contains(response.status()); redirects++) {
      if (response.header("Location").isEmpty()) {
        throw new Refusal(
            request.summary() + " answered " + response.status() + " without a Location");
      }
      if (redirects == MAX_REDIRECTS) {
        throw new Refusal(
            request.summary() + " redirected more than " + MAX_REDIRECTS + " times: check 'url'");
      }
      request = request.redirected(response.status(), response.header("Location"));
      response = send();
    }
    int status = response.status();
    String answer = request.summary() + " answered " + status;
    if (status >= 500 || status == 408 || status == 429) {
      throw new RetryLater(answer + excerpt(response), response.retryAfter(context.now()));
    } else if (status >= 400) {
      throw new Refusal(answer + excerpt(response));
    } else if (response.isTooLarge()) {
      throw new Refusal(
          answer
              + " with a body over the limit of 1 MiB: ask for less, or download it with a script");
    }
    return Masking.apply(response.result(), this::withoutLogin);
  }

  private WebResponse send() throws Refusal, InterruptedException {
    AtomicReference<@Nullable WebResponse> begun = new AtomicReference<>();
    try {
      return CLIENT
          .send(
              request.build(),
              info -> {
                WebResponse response = new WebResponse(info);
                begun.set(response);
                return response;
              })
          .body();
    } catch (IOException e) {
      WebResponse response = begun.get();
      // The client may report our own hanging up.
      if (response != null && response.isTooLarge()) {
        return response;
      }
      throw new WorkerException(request.summary() + " failed: " + context.mask(reason(e)));
    }
  }

  /** The client's exceptions for the commonest failures have no message. */
  private static String reason(IOException error) {
    for (Throwable cause = error; cause != null; cause = cause.getCause()) {
      if (cause instanceof UnresolvedAddressException) {
        return "the host name is unknown";
      }
    }
    return error instanceof ConnectException
        ? "cannot connect: check the host and port, and that the server is up"
        : requireNonNullElse(error.getMessage(), error.toString());
  }

  /** Masked before it is cut, since half a secret would not be found. */
  private String excerpt(WebResponse response) {
    String text = Texts.line(context.mask(withoutLogin(response.text())), 200);
    return text.isEmpty() ? "" : ": " + text;
  }

  private String withoutLogin(String text) {
    return login.map(encoded -> text.replace(encoded, "***")).orElse(text);
  }
}
