package dev.stepworker.web.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.NewJob;
import dev.stepworker.internal.reason.ControlOutcome;
import dev.stepworker.internal.reason.Refusal;
import dev.stepworker.internal.reason.TerminalWording;
import dev.stepworker.internal.value.Fields;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.view.JobFormatter;
import dev.stepworker.internal.view.JobJson;
import dev.stepworker.internal.view.JsonObject;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.model.LogPage;
import dev.stepworker.model.SubmitResult;
import dev.stepworker.web.body.HttpError;
import dev.stepworker.web.http.Assets;
import dev.stepworker.web.http.Request;
import dev.stepworker.web.http.Routes;
import dev.stepworker.web.job.JobControls;
import dev.stepworker.web.job.JobPage;
import dev.stepworker.web.job.JobsPage;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The JSON API, as openapi.yaml describes it. */
public final class Api {
  private static final int MOST_JOBS = 1000;

  /**
   * Who decides on an approval. The token names nobody, so this is the invoker of the API's jobs.
   */
  private static final String PERSON = "page";

  private static final List<Field> NEW_JOB =
      List.of(
          Field.of("workflow", FieldType.STRING),
          Field.of("data", FieldType.JSON).optional(),
          Field.of("priority", FieldType.INT).optional(),
          Field.of("tags", FieldType.listOf(FieldType.STRING)).defaultValue(List.of()),
          Field.of("key", FieldType.STRING).optional(),
          Field.of("at", FieldType.TIME).optional(),
          Field.of("paused", FieldType.BOOL).defaultValue(false));

  private static final Map<String, List<Field>> OPTIONS =
      Map.of(
          "abort",
              List.of(
                  Field.of("reason", FieldType.STRING).optional(),
                  Field.of("undo", FieldType.BOOL).optional(),
                  Field.of("skip_cleanup", FieldType.BOOL).optional()),
          "resume", List.of(Field.of("in_place", FieldType.BOOL).optional()),
          "restart",
              List.of(
                  Field.of("step", FieldType.STRING).optional(),
                  Field.of("failed_items", FieldType.BOOL).optional(),
                  Field.of("in_place", FieldType.BOOL).optional()),
          "delete", List.of(Field.of("force", FieldType.BOOL).optional()));

  private Api() {}

  public static void addTo(Routes routes) {
    routes.get(
        "/api/jobs",
        request -> {
          long limit = request.query("limit", 50);
          if (limit > MOST_JOBS) {
            throw new BadInputException("'limit' is at most 1,000: get the rest with 'before'");
          }
          request.json(
              200, JobJson.of(request.worker().status(JobsPage.filter(request), (int) limit)));
        });
    routes.post("/api/jobs", Api::enqueue);
    routes.get("/api/jobs/{id}", request -> request.json(200, JobJson.of(JobPage.job(request))));
    routes.get(
        "/api/jobs/{id}/log",
        request -> {
          long id = JobPage.job(request).id();
          long from = request.query("from", 0);
          String step = step(request);
          LogPage page =
              step == null
                  ? request.worker().log(id, from)
                  : request.worker().history().stepLog(id, step, from);
          request.json(
              200, new JsonObject().put("text", page.text()).put("next", page.next()).map());
        });
    routes.get(
        "/api/jobs/{id}/embed",
        request -> {
          JobPage.job(request);
          request.json(200, Map.of("url", request.fullUrl(JobPage.embedPath(request))));
        });
    JobControls.VERBS.forEach(
        verb -> routes.post("/api/jobs/{id}/" + verb, request -> control(request, verb)));
    routes.post("/api/jobs/{id}/approve", Api::approve);
    routes.post("/api/jobs/{id}/reject", Api::reject);
    Webhooks.addTo(routes);
    routes.get(
        "/api/openapi.yaml", request -> Assets.send(request, "openapi.yaml", "application/yaml"));
    routes.get(
        "/metrics",
        request ->
            request
                .context()
                .contentType("text/plain; version=0.0.4; charset=utf-8")
                .result(request.worker().metrics().getBytes(UTF_8)));
  }

  private static void enqueue(Request request) {
    Map<String, @Nullable Object> body = body(request, NEW_JOB);
    NewJob job =
        NewJob.of(Json.text(body.get("workflow")))
            .with(Json.object(requireNonNullElse(body.get("data"), Map.of())));
    for (Object tag : (List<?>) requireNonNull(body.get("tags"))) {
      job = job.tag(Json.text(tag));
    }
    // Clamped, so that one out of range is refused and does not wrap round.
    job =
        body.get("priority") instanceof Number priority
            ? job.priority((int) priority.doubleValue())
            : job;
    job = body.get("key") instanceof String key ? job.key(key) : job;
    job = body.get("at") instanceof String at ? job.at(Instant.parse(at)) : job;
    SubmitResult result =
        request.worker().submit(Boolean.TRUE.equals(body.get("paused")) ? job.paused() : job);
    long id = result.id();
    request.context().header("Location", request.url("/api/jobs/" + id));
    Map<String, @Nullable Object> reply =
        new LinkedHashMap<>(Json.object(JobJson.of(request.worker().job(id))));
    reply.put("created", result.created());
    request.json(201, reply);
  }

  private static void control(Request request, String verb) {
    JobView job = JobPage.job(request);
    long id = job.id();
    if (verb.equals("run") && job.state() == JobState.PAUSED) {
      throw new HttpError(409, "cannot run job " + id + ": it is paused; resume it first");
    }
    ControlOutcome result =
        JobControls.apply(
                request,
                verb,
                JobFilter.id(id),
                body(request, OPTIONS.getOrDefault(verb, List.of())))
            .result();
    answer(request, verb, id, result);
  }

  private static void approve(Request request) {
    long id = JobPage.job(request).id();
    Control approve = new Control.Approve(PERSON, request.body().object(), Map.of(), step(request));
    answer(request, "approve", id, request.explanations().control(JobFilter.id(id), approve));
  }

  private static void reject(Request request) {
    long id = JobPage.job(request).id();
    Object reason =
        body(request, List.of(Field.of("reason", FieldType.STRING).optional())).get("reason");
    Control reject = new Control.Reject(PERSON, (String) reason, step(request));
    answer(request, "reject", id, request.explanations().control(JobFilter.id(id), reject));
  }

  private static @Nullable String step(Request request) {
    return request.query("step").isEmpty() ? null : request.query("step");
  }

  private static void answer(Request request, String verb, long id, ControlOutcome result) {
    Refusal refusal = result.refused().get(id);
    if (refusal != null) {
      // Scripts read the API, so it has the command line's words.
      TerminalWording words =
          new TerminalWording(time -> JobFormatter.time(request.worker(), time));
      throw new HttpError(409, "cannot " + verb + " job " + id + ": " + refusal.text(words));
    }
    request.json(
        200, verb.equals("delete") ? Map.of("id", id) : JobJson.of(request.worker().job(id)));
  }

  private static Map<String, @Nullable Object> body(Request request, List<Field> fields) {
    Map<String, @Nullable Object> given = request.body().object();
    if (fields.isEmpty() && !given.isEmpty()) {
      throw new BadInputException("this request takes no values: send {}");
    }
    return Fields.bind(fields, given, Map.of(), request.worker().home(), request.worker().zone());
  }
}
