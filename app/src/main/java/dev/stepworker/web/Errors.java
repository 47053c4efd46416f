package dev.stepworker.web;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.view.JsonObject;

/** A refusal or a failure, as JSON for programs and as a page for people. */
final class Errors {
  private Errors() {}

  static void answer(Request request, int status, Exception error) {
    String message = Texts.clean(Texts.cause(error), 4096);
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
      request.render(status, "error", new Failure(status, Words.sentence(message)));
    }
  }
}
