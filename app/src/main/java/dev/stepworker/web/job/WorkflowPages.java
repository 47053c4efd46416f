package dev.stepworker.web.job;

import dev.stepworker.Worker;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.reason.ExplainedJob;
import dev.stepworker.internal.reason.ExplainedSchedule;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.Problem;
import dev.stepworker.model.ScheduleView;
import dev.stepworker.web.body.HttpError;
import dev.stepworker.web.form.Form;
import dev.stepworker.web.http.PageFormatter;
import dev.stepworker.web.http.Request;
import dev.stepworker.web.http.Routes;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The workflows, and the form that starts one. */
public final class WorkflowPages {
  /** What the list shows. */
  public record Listing(
      List<Workflow> workflows, List<ExplainedSchedule> schedules, List<Problem> problems) {}

  /** What a workflow's page shows. */
  public record Start(
      Workflow workflow, Form form, @Nullable ScheduleView schedule, List<ExplainedJob> recent) {}

  private WorkflowPages() {}

  public static void addTo(Routes routes) {
    routes.get(
        "/workflows",
        request -> {
          Worker worker = request.worker();
          request.render(
              200,
              "workflows",
              new Listing(
                  worker.workflows(),
                  request.explanations().schedules(worker.now(), 3),
                  worker.problems()));
        });
    routes.get(
        "/workflows/{name}",
        request -> {
          Workflow workflow = workflow(request);
          Worker worker = request.worker();
          request.render(
              200,
              "workflow",
              new Start(
                  workflow,
                  form(request, workflow),
                  workflow.schedule().isEmpty()
                      ? null
                      : worker.schedule(workflow.name(), worker.now(), 5),
                  request.explanations().jobs(JobFilter.all().workflow(workflow.name()), 5)));
        });
    routes.post("/workflows/{name}", WorkflowPages::start);
  }

  /** Its title, unless that is worked out for each job. */
  public static String title(Workflow workflow) {
    return workflow
        .title()
        .filter(title -> !title.contains("${{"))
        .orElse(PageFormatter.spaced(workflow.name()));
  }

  private static void start(Request request) {
    Workflow workflow = workflow(request);
    Form form = form(request, workflow).posted();
    Map<String, @Nullable Object> values = form.values(form::needsSending);
    values.values().removeIf(Objects::isNull);
    form.submit(
            () -> {
              long id = request.worker().enqueue(NewJob.of(workflow.name()).with(values));
              request.redirect(
                  request.url("/jobs/" + id),
                  request.form("run").isEmpty()
                      ? "Queued. It starts with the next tick."
                      : request.serverContext().runs().drive(List.of(id)));
            })
        .ifPresent(
            status ->
                request.render(status, "workflow", new Start(workflow, form, null, List.of())));
  }

  private static Form form(Request request, Workflow workflow) {
    return new Form(request, "input-", workflow.inputs(), Map.of());
  }

  private static Workflow workflow(Request request) {
    return HttpError.found(() -> request.worker().workflow(request.path("name")));
  }
}
