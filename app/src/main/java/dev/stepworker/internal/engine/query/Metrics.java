package dev.stepworker.internal.engine.query;

import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.job.JobSearch;
import dev.stepworker.model.JobFilter;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.Map;
import java.util.TreeMap;

/** The worker's gauges in Prometheus's text format. */
public final class Metrics {
  private static final Duration DAY = Duration.ofDays(1);

  private final EngineContext context;
  private final StringBuilder text = new StringBuilder();

  public Metrics(EngineContext context) {
    this.context = context;
  }

  public String text() {
    boolean ok = new Health(context).troubles(JobFilter.all(), DAY).isEmpty();
    return context.store().read(tx -> read(tx, ok));
  }

  private String read(Tx tx, boolean ok) {
    Instant now = context.now();
    JobSearch jobSearch = tx.jobSearch();
    text.setLength(0);
    gauge("jobs", "Stored jobs, by state.", "state", jobSearch.counts(JobFilter.all()));

    // Idle workflows too, so that their series do not come and go.
    Map<String, Long> unfinished = new TreeMap<>();
    context.definitions().workflows().forEach(workflow -> unfinished.put(workflow.name(), 0L));
    jobSearch
        .unfinished()
        .forEach(group -> unfinished.merge(group.group().workflow(), group.count(), Long::sum));
    gauge(
        "unfinished_jobs",
        "Pending, running and paused jobs, by workflow.",
        "workflow",
        unfinished);

    Instant oldest =
        jobSearch.dueSince(JobFilter.all(), now).stream()
            .map(JobSearch.Group::dueSince)
            .min(Comparator.naturalOrder())
            .orElse(now);
    gauge(
        "oldest_due_job_age_seconds",
        "How long the longest-due job has waited; 0 if none is due.",
        Duration.between(oldest, now).toSeconds());
    gauge(
        "recently_failed_jobs",
        "Failed jobs that failed in the last day.",
        jobSearch.failedSince(JobFilter.all(), now.minus(DAY)).size());

    MachineLoad load = new MachineLoad(context, tx);
    Instant tick = load.lastTick();
    gauge(
        "last_tick_timestamp_seconds",
        "When the last tick began; 0 if there has been none.",
        tick == null ? 0 : tick.getEpochSecond());
    gauge("places", "Room for running jobs, on the machines that tick.", load.places());
    gauge("places_used", "Places that a job holds.", load.jobsInPlaces().size());
    gauge("check_ok", "1 if 'worker status --check' passes, else 0.", ok ? 1 : 0);
    return text.toString();
  }

  private void gauge(String name, String help, long value) {
    text.append(head(name, help)).append("stepworker_" + name + " " + value + "\n");
  }

  /** The labels are states and workflows' names, which hold nothing that needs escaping. */
  private void gauge(String name, String help, String label, Map<?, Long> values) {
    text.append(head(name, help));
    values.forEach(
        (key, value) ->
            text.append("stepworker_" + name + "{" + label + "=\"" + key + "\"} " + value + "\n"));
  }

  private static String head(String name, String help) {
    return "# HELP stepworker_" + name + " " + help + "\n# TYPE stepworker_" + name + " gauge\n";
  }
}
