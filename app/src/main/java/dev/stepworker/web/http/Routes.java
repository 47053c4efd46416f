package dev.stepworker.web.http;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.UnavailableException;
import dev.stepworker.api.WorkerException;
import dev.stepworker.web.body.HttpError;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HandlerType;
import io.javalin.http.HttpResponseException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.LoggerFactory;

/**
 * Checks each request against its route's {@link AccessLevel}, calls the handler, and turns what
 * that throws into an answer.
 */
public final class Routes {
  private static final String POLICY =
      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self';"
          + " form-action 'self'; base-uri 'none'";

  /** Answers one request. */
  @FunctionalInterface
  public interface Handler {
    void handle(Request request) throws IOException;
  }

  public record Route(HandlerType method, String path, AccessLevel access, Handler handler) {}

  private final List<Route> routes = new ArrayList<>();

  public void get(String path, Handler handler) {
    get(path, AccessLevel.SIGNED_IN, handler);
  }

  public void get(String path, AccessLevel access, Handler handler) {
    routes.add(new Route(HandlerType.GET, path, access, handler));
  }

  public void post(String path, Handler handler) {
    post(path, AccessLevel.SIGNED_IN, handler);
  }

  public void post(String path, AccessLevel access, Handler handler) {
    routes.add(new Route(HandlerType.POST, path, access, handler));
  }

  /**
   * Adds a HEAD route. Only an address without a GET route needs one, since a GET route answers
   * HEAD too.
   */
  public void head(String path, AccessLevel access, Handler handler) {
    routes.add(new Route(HandlerType.HEAD, path, access, handler));
  }

  public List<Route> all() {
    return List.copyOf(routes);
  }

  public void install(RoutesConfig config, ServerContext serverContext) {
    String base = serverContext.address().base();
    // A proxy may strip the sub-path or leave it on, so both forms are served, unless the sub-path
    // is also the name of a page.
    boolean either =
        !base.isEmpty()
            && routes.stream()
                .noneMatch(
                    route -> (base + "/").startsWith("/" + route.path().split("/", -1)[1] + "/"));
    for (String prefix : either ? List.of(base, "") : List.of(base)) {
      for (Route route : routes) {
        for (HandlerType method :
            route.method().equals(HandlerType.GET)
                ? List.of(HandlerType.GET, HandlerType.HEAD)
                : List.of(route.method())) {
          config.addHttpHandler(
              method,
              prefix + route.path(),
              context -> serve(context, serverContext, route.access(), route.handler()));
        }
      }
    }
    config.exception(
        HttpResponseException.class,
        (unrouted, context) ->
            serve(
                context,
                serverContext,
                AccessLevel.SIGNED_IN,
                request -> {
                  if (unrouted.getStatus() == 405) {
                    String allowed = unrouted.getDetails().values().stream().findFirst().orElse("");
                    context.header("Allow", allowed);
                    throw new HttpError(405, "this address takes only " + allowed);
                  }
                  throw new HttpError(404, "there is nothing at this address");
                }));
  }

  private static void serve(
      Context context, ServerContext serverContext, AccessLevel access, Handler handler) {
    context.header(
        "Content-Security-Policy",
        POLICY + (access == AccessLevel.EMBED ? "" : "; frame-ancestors 'none'"));
    context.header("X-Content-Type-Options", "nosniff");
    context.header("Referrer-Policy", "same-origin");
    context.header("Cache-Control", "no-store");
    Request request = new Request(context, serverContext, access);
    try {
      access.admit(request);
      if (access != AccessLevel.ANYONE) {
        serverContext.worker().refresh();
      }
      serverContext.sentForms().handleOnce(request, handler);
    } catch (HttpError e) {
      ErrorResponses.answer(request, e.status(), e);
    } catch (BadInputException e) {
      ErrorResponses.answer(request, 400, e);
    } catch (UnavailableException e) {
      ErrorResponses.answer(request, 503, e);
    } catch (WorkerException e) {
      ErrorResponses.answer(request, 500, e);
    } catch (IOException | RuntimeException | LinkageError e) {
      LoggerFactory.getLogger(Routes.class).error("A request failed", e);
      ErrorResponses.answer(
          request,
          500,
          new WorkerException("something went wrong: the details are in state/worker.log"));
    }
    if (context.statusCode() >= 400 && request.hasUnreadBody()) {
      UnreadBody.answerAndDiscard(context);
    }
  }
}
