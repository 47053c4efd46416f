package dev.stepworker.web.job;

import dev.stepworker.Worker;
import dev.stepworker.internal.reason.ExplainedJob;
import dev.stepworker.internal.reason.Explanations;
import dev.stepworker.internal.reason.ScheduleDelay;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.Period;
import dev.stepworker.model.Status;
import dev.stepworker.web.http.AccessLevel;
import dev.stepworker.web.http.Request;
import dev.stepworker.web.http.Routes;
import dev.stepworker.web.http.SignIn;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;

/** The counts, the last day as a chart, and what needs a look. */
public record OverviewPage(
    Status status,
    List<ScheduleDelay> delays,
    Chart chart,
    List<ExplainedJob> running,
    List<ExplainedJob> failed,
    List<ExplainedJob> recent,
    boolean ticksStopped) {
  private static final Duration TICK_GAP = Duration.ofMinutes(3);

  private record Figures(Map<JobState, Long> counts, List<Period> hours) {}

  public static void addTo(Routes routes) {
    CachedValue<Figures> figures = new CachedValue<>();
    routes.get(
        "/",
        AccessLevel.START_PAGE,
        request -> {
          if (request.serverContext().tokens().isMain(request.query("token"))) {
            SignIn.begin(request);
          } else {
            request.render(200, "overview", of(request, figures));
          }
        });
  }

  private static OverviewPage of(Request request, CachedValue<Figures> slow) {
    Worker worker = request.worker();
    // No job has this id, so this gives the ticks and warnings without the slow counting of jobs.
    Status ticks = worker.status(JobFilter.id(0), 0);
    Figures figures =
        slow.get(
            () ->
                new Figures(
                    worker.status(JobFilter.all(), 0).counts(),
                    worker.history(
                        worker.now().truncatedTo(ChronoUnit.HOURS).minus(Duration.ofHours(23)),
                        Duration.ofHours(1),
                        24)));
    Instant last = ticks.lastTick();
    Explanations explanations = request.explanations();
    List<ScheduleDelay> delays =
        explanations.schedules(worker.now(), 1).stream()
            .flatMap(schedule -> schedule.delay().stream())
            .toList();
    return new OverviewPage(
        new Status(figures.counts(), List.of(), last, ticks.shared(), ticks.machines(), List.of()),
        delays,
        new Chart(figures.hours(), request.words().zone()),
        explanations.jobs(JobFilter.all().state(JobState.RUNNING), 20),
        explanations.jobs(JobFilter.all().state(JobState.FAILED), 5),
        explanations.jobs(JobFilter.all(), 8),
        last == null || last.plus(TICK_GAP).isBefore(worker.now()));
  }
}
