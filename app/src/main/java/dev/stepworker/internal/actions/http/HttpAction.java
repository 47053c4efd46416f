package dev.stepworker.internal.actions.http;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.Action;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.Job;
import dev.stepworker.api.Outcome;
import dev.stepworker.internal.actions.parameter.Escaping;
import dev.stepworker.internal.actions.parameter.PermanentFailure;
import dev.stepworker.internal.expression.core.Scope;
import dev.stepworker.internal.steps.StepContext;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The {@code http} action. This class names no class of the HTTP client, so that the library loads
 * only when a request is made.
 */
public final class HttpAction implements Action, Escaping {
  public static final String OK_STATUSES = "ok-statuses";

  /** The statuses in that parameter's list. Throws {@link BadInputException} for a wrong one. */
  public static Set<Integer> okStatuses(Collection<?> values) {
    Set<Integer> statuses = new HashSet<>();
    for (Object value : values) {
      String text = String.valueOf(value);
      if (!text.matches("[2-5][0-9][0-9]")) {
        throw new BadInputException(
            Texts.quote(text) + " is not the status of a response: use 200 to 599");
      }
      statuses.add(Integer.valueOf(text));
    }
    return statuses;
  }

  @Override
  public String name() {
    return "http";
  }

  @Override
  public String label() {
    return "Send an HTTP request";
  }

  @Override
  public String group() {
    return "Network";
  }

  @Override
  public String description() {
    return "Calls a URL, and gives the response's status, headers, body and json.";
  }

  @Override
  public List<Field> parameters() {
    return List.of(
        Field.of("url", FieldType.STRING).label("URL"),
        Field.of("method", FieldType.STRING)
            .label("Method")
            .description("GET, or POST if there is a body")
            .options(List.of("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"))
            .optional(),
        Field.of("headers", FieldType.mapOf(FieldType.STRING)).label("Headers").optional(),
        Field.of("json", FieldType.JSON).label("JSON body").optional(),
        Field.of("body", FieldType.STRING).label("Text body").optional(),
        Field.of("segments", FieldType.BOOL)
            .label("Values are path segments")
            .description("Also escapes / and ? in the values in the URL's path")
            .literalOnly()
            .optional(),
        Field.of(OK_STATUSES, FieldType.listOf(FieldType.INT))
            .label("Accepted statuses")
            .description("Statuses that are results and not failures, such as 404")
            .literalOnly()
            .optional());
  }

  @Override
  public Optional<FieldType> result() {
    return Optional.of(FieldType.JSON);
  }

  @Override
  public boolean seesSecrets() {
    return true;
  }

  @Override
  public String escapedParameter() {
    return "url";
  }

  @Override
  public String expand(
      String template, Scope scope, Map<String, @Nullable Object> others, Consumer<String> log)
      throws PermanentFailure {
    boolean hasBody = others.get("json") != null || others.get("body") != null;
    String method =
        String.valueOf(requireNonNullElse(others.get("method"), hasBody ? "POST" : "GET"));
    boolean segments = Boolean.parseBoolean(String.valueOf(others.get("segments")));
    return UrlTemplate.expand(template, scope, method.toUpperCase(Locale.ROOT), segments, log);
  }

  @Override
  public Outcome run(Job job, Use use) throws Exception {
    try {
      Map<String, @Nullable Object> with = use.parameters().toMap();
      WebRequest request = WebRequest.of(with, job.idempotencyKey());
      Set<Integer> accepted =
          okStatuses(with.get(OK_STATUSES) instanceof List<?> list ? list : List.of());
      StepContext context = (StepContext) job;
      boolean urlIsSecret = context.mask(Json.text(with.get("url")).strip()).equals("***");
      use.result(new WebCall(context, request, accepted, urlIsSecret).result());
      return Outcome.done();
    } catch (PermanentFailure e) {
      return Outcome.fail(requireNonNull(e.getMessage()));
    }
  }
}
