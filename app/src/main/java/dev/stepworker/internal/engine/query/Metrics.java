package dev.stepworker.internal.engine.query;

import dev.stepworker.internal.config.MessageWorkflows;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.history.RunSearch;
import dev.stepworker.internal.store.job.JobSearch;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.WorkflowHistory.Run;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;

/** The worker's gauges in Prometheus's text format. */
public final class Metrics {
  private static final Duration DAY = Duration.ofDays(1);

  private final EngineContext context;
  private final StringBuilder text = new StringBuilder();

  public Metrics(EngineContext context) {
    this.context = context;
  }

  public String text() {
    return context.store().read(this::read);
  }

  private String read(Tx tx) {
    Instant now = context.now();
    JobSearch jobSearch = tx.jobSearch();
    text.setLength(0);
    gauge("jobs", "Stored jobs, by state.", "state", jobSearch.counts(JobFilter.all()));

    // Idle workflows too, so that their series do not come and go.
    Map<String, Long> unfinished = new TreeMap<>();
    context.definitions().workflows().forEach(workflow -> unfinished.put(workflow.name(), 0L));
    unfinished.putAll(jobSearch.unfinishedByWorkflow());
    gauge(
        "unfinished_jobs",
        "Pending, running and paused jobs, by workflow.",
        "workflow",
        unfinished);

    runGauges(tx);

    Instant oldest = jobSearch.longestDue(now).orElse(now);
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
    boolean ok = new Health(context).isWell(tx, DAY, oldest);
    gauge("check_ok", "1 if 'worker status --check' passes, else 0.", ok ? 1 : 0);
    return text.toString();
  }

  /** A workflow that is gone has no series, or an alert on its last success would never end. */
  private void runGauges(Tx tx) {
    RunSearch search = tx.runSearch();
    DefinitionResolver resolver = new DefinitionResolver(context, context.definitions());
    Set<String> workflows = new TreeSet<>(search.workflows());
    context.definitions().workflows().forEach(workflow -> workflows.add(workflow.name()));
    workflows.removeIf(name -> MessageWorkflows.is(name) || resolver.lacks(name));
    LastRuns last = new LastRuns(search, workflows);
    Map<String, Long> streaks = tx.streaks().all();
    workflowGauge(
        "last_success_timestamp_seconds",
        "When a job was last done without failed items; 0 if none has been.",
        workflows,
        name -> Optional.of(last.successAt(name).map(Instant::getEpochSecond).orElse(0L)));
    workflowGauge(
        "last_duration_seconds",
        "The working time of the last job that was done or failed.",
        workflows,
        name ->
            last.ended(name).map(Run::worked).map(time -> BigDecimal.valueOf(time.toMillis(), 3)));
    workflowGauge(
        "consecutive_failures",
        "How many jobs in a row have failed or ended with failed items.",
        workflows,
        name -> Optional.of(streaks.getOrDefault(name, 0L)));
    workflowGauge(
        "last_failed_items",
        "The failed items of the last job that was done or failed.",
        workflows,
        name -> Optional.of(last.ended(name).map(Run::failedItems).orElse(0L)));
  }

  private void workflowGauge(
      String name,
      String help,
      Set<String> workflows,
      Function<String, Optional<? extends Number>> value) {
    Map<String, Number> values = new TreeMap<>();
    workflows.forEach(each -> value.apply(each).ifPresent(number -> values.put(each, number)));
    gauge(name, help, "workflow", values);
  }

  private void gauge(String name, String help, long value) {
    text.append(head(name, help)).append("stepworker_" + name + " " + value + "\n");
  }

  /** The labels are states and workflows' names, which hold nothing that needs escaping. */
  private void gauge(String name, String help, String label, Map<?, ? extends Number> values) {
    text.append(head(name, help));
    values.forEach(
        (key, value) ->
            text.append("stepworker_" + name + "{" + label + "=\"" + key + "\"} " + value + "\n"));
  }

  private static String head(String name, String help) {
    return "# HELP stepworker_" + name + " " + help + "\n# TYPE stepworker_" + name + " gauge\n";
  }
}
