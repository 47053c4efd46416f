package dev.stepworker.web.job;

import dev.stepworker.Worker;
import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.reason.ExplainedJob;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.value.Times;
import dev.stepworker.internal.view.JobFormatter;
import dev.stepworker.model.JobFilter;
import dev.stepworker.web.http.Request;
import dev.stepworker.web.http.Routes;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The jobs that match, the newest first.
 *
 * @param older the id below which the next page starts; 0 if there is none
 * @param searchedFrom the lowest id that a search has looked at, if it stopped short; else 0
 */
public record JobsPage(
    List<ExplainedJob> jobs,
    List<String> workflows,
    long older,
    long searchedFrom,
    boolean filtered) {
  /** The parameters that narrow the list. */
  public static final List<String> FILTERS =
      List.of("state", "workflow", "tag", "parent", "since", "until", "q");

  private static final int SIZE = 50;

  /** A search reads every job's text, so one page goes through only so many. */
  private static final long SEARCHED = 100_000;

  public static void addTo(Routes routes) {
    routes.get(
        "/jobs",
        request -> {
          if (request.query("q").matches("#\\d{1,18}")) {
            request.redirect(request.url("/jobs/" + request.query("q").substring(1)), "");
          } else {
            request.render(200, "jobs", of(request));
          }
        });
  }

  /** From the parameters that the page and the API share. */
  public static JobFilter filter(Request request) {
    JobFilter filter =
        JobFilter.all()
            .containing(request.query("q"))
            .idBelow(request.query("before", Long.MAX_VALUE));
    for (String state : request.queries("state")) {
      filter = filter.state(JobFormatter.state(state));
    }
    for (String workflow : request.queries("workflow")) {
      filter = filter.workflow(workflow);
    }
    for (String tag : request.queries("tag")) {
      filter = filter.tag(tag);
    }
    for (String parent : request.queries("parent")) {
      if (!parent.matches("\\d{1,18}")) {
        throw new BadInputException("'parent' must be a job's id, not " + Texts.quote(parent));
      }
      filter = filter.parent(Long.parseLong(parent));
    }
    Instant now = request.worker().now();
    ZoneId zone = request.worker().zone();
    if (!request.query("since").isEmpty()) {
      filter = filter.since(Times.parseOrAgo(request.query("since"), now, zone));
    }
    if (!request.query("until").isEmpty()) {
      filter = filter.until(Times.parseOrAgo(request.query("until"), now, zone));
    }
    return filter;
  }

  /** This list with another state, from the newest, or below that id. */
  public static String link(Request r, String state, @Nullable Long before) {
    return r.url("/jobs", parameters(r, state.isEmpty() ? List.of() : List.of(state), before));
  }

  /** Another address, with the filter of this request. */
  public static String withFilter(Request r, String path) {
    return r.url(path, parameters(r, r.queries("state"), null));
  }

  private static @Nullable Object[] parameters(
      Request r, List<String> states, @Nullable Long before) {
    List<@Nullable Object> parameters = new ArrayList<>();
    for (String name : FILTERS) {
      for (String value : name.equals("state") ? states : r.queries(name)) {
        Collections.addAll(parameters, name, value);
      }
    }
    Collections.addAll(parameters, "before", before);
    return parameters.toArray();
  }

  private static JobsPage of(Request request) {
    Worker worker = request.worker();
    JobFilter filter = filter(request);
    long floor = 0;
    if (!filter.containing().isEmpty()) {
      floor =
          worker.jobs(JobFilter.all().idBelow(filter.idBelow()), 1).stream()
              .mapToLong(job -> Math.max(0, job.id() - SEARCHED))
              .findFirst()
              .orElse(0);
    }
    List<ExplainedJob> jobs = request.explanations().jobs(filter.idAbove(floor), SIZE + 1);
    boolean more = jobs.size() > SIZE;
    boolean unsearched =
        !more && floor > 0 && !worker.jobs(JobFilter.all().idBelow(floor + 1), 1).isEmpty();
    Set<String> workflows = new TreeSet<>(filter.workflows());
    worker.workflows().forEach(workflow -> workflows.add(workflow.name()));
    jobs.forEach(job -> workflows.add(job.view().workflow()));
    return new JobsPage(
        more ? jobs.subList(0, SIZE) : jobs,
        List.copyOf(workflows),
        more ? jobs.get(SIZE - 1).view().id() : unsearched ? floor + 1 : 0,
        unsearched ? floor + 1 : 0,
        !filter.isEmpty());
  }

  /** The ids of the jobs on this page, for its form. */
  public String shown() {
    return IdRanges.write(jobs.stream().map(job -> job.view().id()).toList());
  }
}
