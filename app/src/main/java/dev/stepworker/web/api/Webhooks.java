package dev.stepworker.web.api;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.Worker;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.NewEvent;
import dev.stepworker.internal.config.WorkerEvents;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.view.JsonObject;
import dev.stepworker.model.SubmitResult;
import dev.stepworker.web.body.HttpError;
import dev.stepworker.web.http.AccessLevel;
import dev.stepworker.web.http.Request;
import dev.stepworker.web.http.Routes;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The part of the API that turns what other systems post into events. */
final class Webhooks {
  private static final String PATH = "/api/events/{name}";

  private Webhooks() {}

  static void addTo(Routes routes) {
    routes.post(PATH, AccessLevel.EVENTS, Webhooks::emit);
    // Some senders try an address this way before they accept it.
    routes.head(
        PATH, AccessLevel.EVENTS, request -> request.json(200, Map.of("name", name(request))));
  }

  private static void emit(Request request) {
    NewEvent event = NewEvent.of(name(request));
    String whole = request.query("field");
    if (!whole.isEmpty()) {
      event = event.with(whole, wholeBody(request));
    } else if (request.body().isForm()) {
      for (Map.Entry<String, List<String>> field : request.form().entrySet()) {
        List<String> values = field.getValue();
        event =
            values.size() == 1
                ? event.withText(field.getKey(), values.get(0))
                : event.with(field.getKey(), values);
      }
    } else {
      event = event.with(request.body().object());
    }
    String key = requireNonNullElse(request.header("Idempotency-Key"), "");
    SubmitResult result = request.worker().events().submit(key.isEmpty() ? event : event.key(key));
    request.json(
        201, new JsonObject().put("id", result.id()).put("created", result.created()).map());
  }

  /** A form becomes an object of texts, with a list where a name is repeated. */
  private static @Nullable Object wholeBody(Request request) {
    if (!request.body().isFormWithValues()) {
      return Json.parse(request.body().text());
    }
    Map<String, Object> fields = new LinkedHashMap<>();
    request
        .form()
        .forEach((name, values) -> fields.put(name, values.size() == 1 ? values.get(0) : values));
    return fields;
  }

  private static String name(Request request) {
    String name = request.path("name");
    // A sender that has only the event token must not post the worker's own events, nor learn which
    // events exist.
    if (!isPostable(request.worker(), name)) {
      throw new HttpError(
          404,
          "there is no event "
              + Texts.quote(name)
              + " that can be posted: declare it in events/, and see 'worker check'");
    }
    return name;
  }

  private static boolean isPostable(Worker worker, String event) {
    String subject = event.substring(0, Math.max(0, event.lastIndexOf('.')));
    boolean workersOwn =
        event.matches("job\\.(done|failed|aborted)")
            || (event.matches(".*\\.(created|updated|deleted)")
                && worker.records().list().stream().anyMatch(type -> type.name().equals(subject)));
    try {
      return !workersOwn && !WorkerEvents.is(worker.events().type(event));
    } catch (BadInputException e) {
      return false;
    }
  }
}
