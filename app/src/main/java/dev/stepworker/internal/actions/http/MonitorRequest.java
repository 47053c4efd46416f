package dev.stepworker.internal.actions.http;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.actions.network.TrustedAuthorities;
import dev.stepworker.internal.actions.parameter.PermanentFailure;
import dev.stepworker.internal.value.Deadline;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One GET that tells an outside monitor something, as healthchecks.io expects it. Its errors never
 * quote the URL, which is all that anybody needs to speak for the job.
 */
public final class MonitorRequest {
  private static final int MAX_REDIRECTS = 5;

  private final Function<String, Optional<String>> variables;
  private final Path dir;

  /**
   * The variables may name a proxy and further authorities, as a step's do.
   *
   * @param dir where a relative path in a variable starts
   */
  public MonitorRequest(Map<String, String> variables, Path dir) {
    this.variables = name -> Optional.ofNullable(variables.get(name));
    this.dir = dir;
  }

  /**
   * Sends the request, and gives what went wrong, if anything did.
   *
   * @param ending what to add to the URL's path, such as {@code /start}; may be empty
   * @param runId pairs a start with its end
   */
  public Optional<String> send(String url, String ending, @Nullable UUID runId, Deadline deadline) {
    try {
      WebRequest request = WebRequest.get(extend(Url.parse("the URL", null, url), ending, runId));
      WebResponse response = exchange(request, deadline);
      for (int redirects = 0; redirects < MAX_REDIRECTS && isRedirect(response); redirects++) {
        request = request.redirected(response.status(), response.location());
        response = exchange(request, deadline);
      }
      return response.status() < 300
          ? Optional.empty()
          : Optional.of("the answer was " + response.status());
    } catch (PermanentFailure e) {
      // Its message may name the server.
      return Optional.of("the URL is invalid, or it redirects to one that is not safe to follow");
    } catch (IOException | BadInputException e) {
      return Optional.of(String.valueOf(e.getMessage()));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return Optional.of("it was interrupted");
    }
  }

  private static Url extend(Url url, String ending, @Nullable UUID runId) {
    String path = ending.isEmpty() ? url.path() : url.path().replaceFirst("/$", "") + ending;
    String query = url.query();
    if (runId != null) {
      query += (query.isEmpty() ? "?" : query.matches("\\?|.*&") ? "" : "&") + "rid=" + runId;
    }
    return new Url(url.secure(), url.login(), url.host(), url.port(), path, query);
  }

  private static boolean isRedirect(WebResponse response) {
    return WebResponse.REDIRECTS.contains(response.status())
        && !response.isFromProxy()
        && !response.location().isEmpty();
  }

  private WebResponse exchange(WebRequest request, Deadline deadline)
      throws IOException, InterruptedException, PermanentFailure {
    ProxyChoice proxy = ProxyChoice.of(request.url(), variables).orElse(null);
    try (WebClient client = new WebClient(proxy, TrustedAuthorities.of(variables, () -> dir))) {
      return client.send(request, deadline.left());
    }
  }
}
