package dev.stepworker.web.job;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.reason.ControlOutcome;
import dev.stepworker.internal.reason.ExplainedJob;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.web.http.PageFormatter;
import dev.stepworker.web.http.Request;
import dev.stepworker.web.http.Routes;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * The question that comes before a change to several jobs. Its form carries their ids, so the
 * answer touches no job that was not counted.
 *
 * @param ids the jobs that the change applies to, the oldest first
 * @param newest the first few of them, to show
 * @param all whether they were chosen by the filter, and not one by one
 * @param unticked how many jobs the person has taken out of all that match
 * @param beyondLimit how many more match than one change takes
 * @param refused the chosen jobs that it does not apply to, with the reasons
 */
public record BulkChange(
    String verb,
    List<Long> ids,
    List<ExplainedJob> newest,
    boolean all,
    int unticked,
    int beyondLimit,
    Map<Long, String> refused) {
  private static final int SHOWN = 10;

  public static void addTo(Routes routes) {
    routes.get("/jobs/bulk", BulkChange::ask);
    routes.post("/jobs/bulk", BulkChange::apply);
  }

  private static void ask(Request request) {
    String verb = verb(request.query("verb"));
    List<Long> ticked = IdRanges.read(String.join(" ", request.queries("job")));
    boolean all = !request.query("all").isEmpty();
    if (all ? JobsPage.filter(request).isEmpty() : ticked.isEmpty()) {
      request.redirect(back(request), "!Tick some jobs first.");
      return;
    }
    // Without JavaScript, "All that match" ticks no rows, and then no job counts as taken out.
    Set<Long> unticked =
        new HashSet<>(all && !ticked.isEmpty() ? IdRanges.read(request.query("shown")) : List.of());
    ticked.forEach(unticked::remove);
    ControlOutcome trial =
        request
            .explanations()
            .dryRun(
                all ? JobsPage.filter(request) : stillListed(request, ticked),
                JobControls.control(verb, Map.of()));
    List<Long> fitting = trial.changed().stream().filter(id -> !unticked.contains(id)).toList();
    List<Long> ids = last(fitting, IdRanges.MOST);
    Map<Long, String> refused = new TreeMap<>(trial.refusedIn(request.words().wording()));
    for (long id : all ? List.<Long>of() : ticked) {
      if (!fitting.contains(id)) {
        refused.putIfAbsent(id, "it has left this list");
      }
    }
    refused.keySet().removeAll(unticked);
    List<ExplainedJob> newest =
        ids.isEmpty()
            ? List.of()
            : request.explanations().jobs(JobFilter.ids(last(ids, SHOWN)), SHOWN);
    request.render(
        200,
        "bulk",
        new BulkChange(
            verb, ids, newest, all, unticked.size(), fitting.size() - ids.size(), refused));
  }

  private static void apply(Request request) {
    String verb = verb(request.form("verb"));
    List<Long> ids = IdRanges.read(request.form("jobs"));
    JobControls.Applied applied =
        JobControls.apply(request, verb, stillListed(request, ids), Map.of());
    ControlOutcome result = applied.result();
    int passed = ids.size() - result.changed().size() - result.refused().size();
    String news = JobControls.news(request, verb, applied);
    if (passed > 0) {
      news +=
          " "
              + PageFormatter.count(passed, "job")
              + " had changed or gone meanwhile, and "
              + (passed == 1 ? "was" : "were")
              + " left.";
    }
    request.redirect(back(request), (news + " " + applied.left()).strip());
  }

  /**
   * Those of the jobs that are still in a state which the list shows. With states in the filter, a
   * job that has been deleted is passed over, and is no error.
   */
  private static JobFilter stillListed(Request request, List<Long> ids) {
    List<JobState> states = JobsPage.filter(request).states();
    JobFilter filter = JobFilter.ids(ids);
    for (JobState state : states.isEmpty() ? List.of(JobState.values()) : states) {
      filter = filter.state(state);
    }
    return filter;
  }

  private static String verb(String verb) {
    if (!JobControls.VERBS.contains(verb)) {
      throw new BadInputException("choose jobs, and what to do with them");
    }
    return verb;
  }

  private static List<Long> last(List<Long> ids, int count) {
    return ids.subList(Math.max(0, ids.size() - count), ids.size());
  }

  private static String back(Request request) {
    return JobsPage.withFilter(request, "/jobs");
  }

  /** Such as "Delete 3 jobs". */
  public String label() {
    return PageFormatter.sentence(verb) + " " + PageFormatter.count(ids.size(), "job");
  }

  public String ranges() {
    return IdRanges.write(ids);
  }

  public String consequence() {
    return switch (verb) {
      case "delete" -> "Deleting removes a job with its log, for good.";
      case "restart" -> "A restarted job runs again from its first step.";
      case "abort" ->
          "An aborted job stops at once. Its finally steps still run, and nothing is undone. Its"
              + " page then shows how it can go on.";
      case "pause" -> "A paused job waits until someone resumes it.";
      default -> "A job goes on from where it stopped.";
    };
  }
}
