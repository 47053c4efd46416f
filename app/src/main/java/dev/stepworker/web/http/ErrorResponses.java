package dev.stepworker.web.http;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.view.JsonObject;
import org.slf4j.LoggerFactory;

/** A refusal or a failure, as JSON for programs and as a page for people. */
final class ErrorResponses {
  private ErrorResponses() {}

  static void answer(Request request, int status, Exception error) {
    String message = Texts.clean(Texts.cause(error), 4096);
    if (status >= 500 && request.isFromOutside()) {
      // Outsiders get a general message, since the details name the database and its host.
      if (status != 503) {
        LoggerFactory.getLogger(ErrorResponses.class)
            .error("A request failed: {}", request.worker().mask(message));
      }
      message =
          status == 503
              ? "the database is not answering: try again in a moment"
              : "something went wrong: the details are in state/worker.log";
    }
    if (status == 401) {
      request.context().header("WWW-Authenticate", "Bearer");
    }
    if (status == 503) {
      request.context().header("Retry-After", "5");
    }
    if (request.wantsJson()) {
      JsonObject body = new JsonObject().put("error", message);
      if (error instanceof BadInputException bad) {
        bad.field().ifPresent(field -> body.put("field", field));
      }
      request.json(status, body.map());
    } else if (status == 401 && !request.isEmbedded()) {
      request.render(401, "signin", "");
    } else {
      request.render(status, "error", new ErrorPage(status, PageFormatter.sentence(message)));
    }
  }
}
