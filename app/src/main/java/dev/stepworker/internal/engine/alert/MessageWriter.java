package dev.stepworker.internal.engine.alert;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.Body;
import dev.stepworker.api.Field;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.journal.Cleanup;
import dev.stepworker.internal.engine.journal.CleanupPart;
import dev.stepworker.internal.engine.journal.Journal;
import dev.stepworker.internal.engine.journal.StepRun;
import dev.stepworker.internal.reason.Remedy;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.LoopItems;
import dev.stepworker.internal.store.job.Position;
import dev.stepworker.internal.value.Durations;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.value.Times;
import dev.stepworker.model.JobState;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Puts one alert into words. */
final class MessageWriter {
  /** The event of the sample that {@code worker notify test} sends. It is never emitted. */
  static final String SAMPLE = "notify.test";

  private static final int LONGEST_DETAIL = 700;

  private final EngineContext context;
  private final Tx tx;
  private final Alert alert;
  private final @Nullable Workflow workflow;
  private final List<String> details = new ArrayList<>();
  private final Map<String, String> commands = new LinkedHashMap<>();
  private String log = "";

  /** The step that went wrong, if the output of later ones may hide its own. */
  private @Nullable String logStep;

  private MessageWriter(EngineContext context, Tx tx, Alert alert, @Nullable Workflow workflow) {
    this.context = context;
    this.tx = tx;
    this.alert = alert;
    this.workflow = workflow;
  }

  /** {@code workflow} is the definition of the alert's workflow, if that loads. */
  static Message write(EngineContext context, Tx tx, Alert alert, @Nullable Workflow workflow) {
    return new MessageWriter(context, tx, alert, workflow).write();
  }

  private Message write() {
    JobRow job = alert.job();
    String subject = job == null ? aboutHome() : aboutJob(job);
    detail("Machine", context.settings().host());
    if (!isDefaultHome()) {
      // Without it, the command would reach another home's job of the same id.
      String option = " --home " + Texts.shellWord(context.storableLine(context.home().toString()));
      commands.replaceAll((purpose, command) -> command + option);
    }
    String url = context.settings().url();
    String link =
        url == null
            ? null
            : context.secrets().mask(url + (job == null ? "/" : "/jobs/" + job.id()));
    return new Message(context.storableLine(subject), details, log, commands, link);
  }

  private boolean isDefaultHome() {
    String user = System.getenv().getOrDefault("HOME", System.getProperty("user.home", "/"));
    return context.home().equals(Path.of(user, ".worker"));
  }

  private String aboutHome() {
    switch (alert.event()) {
      case "schedule.late" -> {
        detail("Problem", alert.text("problem"));
        commands.put("To see what is wrong", "worker status --check");
        return alert.workflow() + " is late: its schedule is held up";
      }
      case "worker.broken" -> {
        detail("Problem", alert.text("problem"));
        commands.put("To see all problems", new Remedy.Check().command());
        return alert.workflow() == null
            ? "The worker cannot use " + alert.text("subject")
            : alert.workflow() + " cannot run: its definition is broken";
      }
      default -> {
        details.add(
            "Nothing is wrong. Alerts"
                + (alert.workflow() == null ? "" : " about " + alert.workflow())
                + " reach you in this way.");
        detail("Sent", local(context.now()));
        return "A test of the worker's alerts";
      }
    }
  }

  private String aboutJob(JobRow job) {
    String name = job.workflow();
    String subject =
        switch (alert.event()) {
          case "workflow.failing" -> name + " is failing: " + ending(job);
          case "workflow.recovered" -> name + " has recovered: " + ending(job);
          case "job.slow" -> name + " is slow: " + slow(job);
          case "job.waiting" -> name + ": " + waiting(job);
          default -> name + ": " + ending(job);
        };
    if (!job.title().equals(name)) {
      detail("Title", job.title());
    }
    if (alert.fields().get("failures") instanceof Long failures
        && (failures > 1 || alert.event().equals("workflow.recovered"))) {
      detail(
          alert.event().equals("workflow.recovered") ? "Failed before it" : "Failed in a row",
          Texts.count(failures, "job") + ", since " + local(Instant.parse(alert.text("since"))));
    }
    times(job);
    log = LogEnd.of(tx, job.id(), logStep, context.secrets());
    commands.put("The whole log", "worker logs " + job.id());
    return subject;
  }

  private String ending(JobRow job) {
    if (job.state() == JobState.FAILED) {
      return failure(job);
    }
    Map<String, Long> counts = tx.items().failedCounts(job.id());
    if (counts.isEmpty()) {
      return named(job) + " is done";
    }
    String step = counts.keySet().iterator().next();
    logStep = step;
    LoopItems.Failed first = tx.items().failedAfter(job.id(), step, -1).get(0);
    detail("Error at step " + step + ", item " + first.number(), first.error());
    commands.put("To list the items", "worker failed-items " + job.id());
    commands.put("To try them again", "worker restart " + job.id() + " --failed-items");
    return named(job)
        + " is done, with "
        + Texts.count(counts.values().stream().mapToLong(Long::longValue).sum(), "failed item");
  }

  private String failure(JobRow job) {
    Journal journal = Journal.orEmpty(job);
    Cleanup cleanup = journal.cleanup();
    logStep = cleanup == null ? null : firstFailedStep(cleanup);
    if (journal.needsRetry()) {
      detail("Error", requireNonNull(journal.requireCleanup().ending().reason()));
      commands.put("To try the clean-up again", new Remedy.Resume(job.id()).command());
      return named(job) + " failed, and its clean-up is unfinished";
    }
    detail(
        "Error", requireNonNullElse(job.position().error(), requireNonNullElse(job.reason(), "")));
    // A plain resume is refused after a clean-up, and a child or an undo leaves several ways on.
    if (job.parent() == null
        && cleanup != null
        && journal.runs().stream().noneMatch(StepRun::undone)) {
      commands.put("To run it from the start", new Remedy.Restart(job.id()).command());
    } else if (job.parent() == null && cleanup == null) {
      commands.put("To go on where it stopped", new Remedy.Resume(job.id()).command());
    } else {
      commands.put("To see how it can go on", new Remedy.AskWhy(job.id()).command());
    }
    return named(job) + " failed" + place(job);
  }

  private static @Nullable String firstFailedStep(Cleanup cleanup) {
    return cleanup.heading().state() == JobState.FAILED
        ? cleanup.heading().position().step()
        : cleanup.failedParts().stream().findFirst().map(CleanupPart::name).orElse(null);
  }

  private String slow(JobRow job) {
    if (job.position().error() != null) {
      detail("Last error", job.position().error());
    }
    if (job.message() != null) {
      detail("Status", job.message());
    }
    detail("State", job.state() + (job.reason() == null ? "" : " (" + job.reason() + ")"));
    detail("Counts as slow after", alert.text("slow_after"));
    boolean paused = job.state() == JobState.PAUSED;
    if (paused) {
      commands.put("To let it go on", new Remedy.Resume(job.id()).command());
    } else {
      commands.put("To see what it waits for", new Remedy.AskWhy(job.id()).command());
    }
    commands.put("To stop it", new Remedy.Abort(job.id()).command());
    Duration age = Duration.between(Instant.parse(alert.text("started_at")), context.now());
    return named(job)
        + (paused ? " is paused" : " is still")
        + place(job)
        + " after "
        + Durations.roughly(age);
  }

  private String waiting(JobRow job) {
    detail("Question", alert.text("prompt"));
    if (alert.fields().containsKey("deadline")) {
      detail("Decide by", local(Instant.parse(alert.text("deadline"))));
    }
    List<Field> fields =
        Optional.ofNullable(workflow)
            .flatMap(known -> known.step(requireNonNull(job.position().step())))
            .map(step -> step.body() instanceof Body.Approve approval ? approval.fields() : null)
            .orElse(List.of());
    commands.put("To approve", new Remedy.Approve(job.id(), fields).command());
    commands.put("To reject", "worker reject " + job.id());
    return named(job) + " waits for approval" + place(job);
  }

  /** With its occurrence, since a backfilled or late job says little about the present. */
  private String named(JobRow job) {
    Instant occurrence = job.scheduledFor();
    return "job "
        + job.id()
        + (occurrence == null ? "" : " (for " + local(occurrence).replaceFirst(":00$", "") + ")");
  }

  private static String place(JobRow job) {
    Position at = job.position();
    return at.isCleaningUp()
        ? " in its clean-up"
        : at.step() == null ? "" : " at step " + at.step();
  }

  private void times(JobRow job) {
    if (job.startedAt() != null) {
      detail("Started", local(job.startedAt()));
    }
    if (job.finishedAt() != null) {
      detail(
          "Ended",
          local(job.finishedAt())
              + (job.worked() == null
                  ? ""
                  : ", after " + Durations.elapsed(job.worked()) + " of work"));
    }
  }

  private String local(Instant time) {
    return Times.local(time, context.settings().zone());
  }

  private void detail(String label, String text) {
    details.add(
        label
            + ": "
            + Texts.line(context.secrets().mask(Texts.withoutColours(text)), LONGEST_DETAIL));
  }
}
