package dev.stepworker.web.rule;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.Worker;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Rule;
import dev.stepworker.internal.reason.ExplainedJob;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.CatalogView;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.Problem;
import dev.stepworker.model.RuleView;
import dev.stepworker.web.body.HttpError;
import dev.stepworker.web.editor.DraftLoader;
import dev.stepworker.web.editor.RuleFormatter;
import dev.stepworker.web.http.PageFormatter;
import dev.stepworker.web.http.Request;
import dev.stepworker.web.http.Routes;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One rule: its page and its buttons. */
public final class RulePage {
  /**
   * What the page shows.
   *
   * @param words null if the rule is broken
   * @param obstacle why the editor cannot hold it; empty if it can
   */
  public record Shown(
      CatalogView catalog,
      RuleView rule,
      @Nullable RuleFormatter words,
      String obstacle,
      boolean exportable,
      String version,
      List<RulesPage.Firing> firings,
      List<ExplainedJob> jobs) {}

  private static final int JOBS = 10;

  private RulePage() {}

  public static void addTo(Routes routes) {
    routes.get("/rules/{name}", RulePage::show);
    routes.get(
        "/rules/{name}/export",
        request ->
            download(
                request, request.worker().rules().get(view(request, request.path("name")).name())));
    routes.post("/rules/{name}/enable", request -> setEnabled(request, true));
    routes.post("/rules/{name}/disable", request -> setEnabled(request, false));
    routes.post("/rules/{name}/delete", RulePage::delete);
  }

  static RuleView view(Request request, String name) {
    return request.worker().rules().list().stream()
        .filter(rule -> rule.name().equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                new HttpError(
                    404, "there is no rule " + Texts.quote(name) + ": it may have been deleted"));
  }

  /**
   * Sends the rule as a file, unless it holds a secret. A masked file would look complete, and do
   * the wrong thing once imported.
   */
  static void download(Request request, Rule rule) {
    if (DraftLoader.holdsSecret(request.worker(), rule)) {
      throw new HttpError(
          409, "this rule has a secret written into it, so the page does not export it");
    }
    request
        .context()
        .header("Content-Disposition", "attachment; filename=\"" + rule.name() + ".yaml\"")
        .contentType("application/yaml; charset=utf-8")
        .result(request.worker().rules().export(rule).getBytes(UTF_8));
  }

  private static void show(Request request) {
    Worker worker = request.worker();
    String name = request.path("name");
    String version = worker.rules().version(name);
    RuleView view = view(request, name);
    Rule rule =
        view.problems().stream().allMatch(Problem::warning) ? worker.rules().get(name) : null;
    CatalogView catalog = worker.catalog();
    // One branch at a time, as the index gives each one's newest without sorting.
    List<ExplainedJob> jobs =
        Stream.of("rule." + name, "rule." + name + ".else")
            .flatMap(workflow -> jobs(request, workflow).stream())
            .sorted(Comparator.comparingLong((ExplainedJob job) -> job.view().id()).reversed())
            .limit(JOBS)
            .toList();
    request.render(
        200,
        "rules/rule",
        new Shown(
            catalog,
            view,
            rule == null ? null : new RuleFormatter(catalog, rule),
            rule == null ? "it is broken" : DraftLoader.obstacle(worker, rule).orElse(""),
            rule != null && isExportable(worker, rule),
            version,
            RulesPage.firings(
                view.events().stream()
                    .flatMap(event -> worker.events().recent(event, RulesPage.EVENTS).stream()),
                name::equals),
            jobs));
  }

  private static List<ExplainedJob> jobs(Request request, String branch) {
    try {
      return request.explanations().jobs(JobFilter.all().workflow(branch), JOBS);
    } catch (BadInputException e) {
      // A branch that is missing or broken, and has no jobs, is an unknown workflow.
      return List.of();
    }
  }

  private static boolean isExportable(Worker worker, Rule rule) {
    try {
      return !DraftLoader.holdsSecret(worker, rule);
    } catch (BadInputException e) {
      return false;
    }
  }

  private static void setEnabled(Request request, boolean on) {
    String name = view(request, request.path("name")).name();
    long jobs = request.worker().rules().setEnabled(name, on);
    String staying =
        jobs == 0
            ? " It has no unfinished jobs."
            : " Its "
                + PageFormatter.count(jobs, "unfinished job")
                + (jobs == 1 ? " stays." : " stay.");
    request.redirect(
        request.url(request.form("from").equals("list") ? "/rules" : RulesPage.path(name)),
        "The rule " + name + (on ? " is on." : " is off." + staying));
  }

  private static void delete(Request request) {
    String name = view(request, request.path("name")).name();
    if (!request.worker().rules().version(name).equals(request.form("version"))) {
      request.redirect(
          request.url(RulesPage.path(name)),
          "!Someone has just changed this rule, so it was not deleted. Have a look first.");
      return;
    }
    request.worker().rules().delete(name);
    request.redirect(request.url("/rules"), "Deleted the rule " + name + ".");
  }
}
