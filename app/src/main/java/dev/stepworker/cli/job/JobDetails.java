package dev.stepworker.cli.job;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.terminal.Screen;
import dev.stepworker.cli.terminal.Screen.Style;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.value.Times;
import dev.stepworker.internal.view.FamilyTree;
import dev.stepworker.internal.view.FieldFormatter;
import dev.stepworker.internal.view.JobChoices;
import dev.stepworker.internal.view.JobFormatter;
import dev.stepworker.internal.view.WorkedFormatter;
import dev.stepworker.model.ApprovalView;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.model.Progress;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What {@code status ID} shows. */
final class JobDetails {
  private static final int LABEL = 11;
  private static final int LONGEST_VALUE = 400;
  private static final int MOST_ROWS = 20;

  private final CommandSession session;
  private final Screen screen;
  private final JobView job;
  private final JobChoices choices;
  private final int columns;
  private final DetailLines lines;

  private JobDetails(CommandSession session, JobView job, int columns) {
    this.session = session;
    this.screen = session.screen();
    this.job = job;
    this.columns = columns;
    lines = new DetailLines(screen, columns);
    choices = new JobChoices(session.worker(), job);
  }

  static List<String> lines(CommandSession session, JobView job, int columns) {
    JobDetails details = new JobDetails(session, job, columns);
    details.facts();
    StepDetails steps =
        new StepDetails(job, details.choices, session.worker().now(), details.lines);
    steps.addSteps();
    details.inFlight();
    details.children();
    steps.addCleanup();
    details.approval();
    details.data();
    details.error();
    details.failedItems();
    return details.lines.all();
  }

  private void facts() {
    lines.prose("", "Job " + job.id() + ": " + job.title(), Style.BOLD);
    fact("State", job.state().toString(), Style.of(job.state()));
    fact(
        "Ending",
        job.ending() == null ? null : job.ending() + ", after its clean-up",
        Style.YELLOW);
    fact("Reason", Objects.equals(job.reason(), job.error()) ? null : job.reason(), Style.PLAIN);
    fact("Message", JobFormatter.message(job), Style.PLAIN);
    Progress progress = job.progress();
    fact(
        "Progress",
        progress == null
            ? null
            : JobFormatter.bar(progress, 20) + " " + JobFormatter.progress(progress, job),
        Style.PLAIN);
    fact("Workflow", job.workflow(), Style.PLAIN);
    fact("Priority", Integer.toString(job.priority()), Style.PLAIN);
    fact("Tags", String.join(", ", job.tags()), Style.PLAIN);
    fact("Key", job.key(), Style.PLAIN);
    fact("Locks", String.join(", ", job.locks()), Style.PLAIN);
    fact("Scheduled", time(job.scheduledFor()), Style.PLAIN);
    fact(
        "Created",
        time(job.createdAt()) + (job.invoker().isEmpty() ? "" : " by " + job.invoker()),
        Style.PLAIN);
    fact("Parent", job.parent() == null ? null : "job " + job.parent(), Style.PLAIN);
    fact("Caused by", cause(), Style.PLAIN);
    fact(
        "Due",
        job.state() == JobState.PENDING
                && job.approval() == null
                && job.dueAt().isBefore(Times.LATEST)
            ? time(job.dueAt())
            : null,
        Style.PLAIN);
    fact("Started", time(job.startedAt()), Style.PLAIN);
    fact("Last turn", time(job.lastTurnAt()), Style.PLAIN);
    fact("Gives up", time(job.givesUpAt()), Style.PLAIN);
    fact("Finished", time(job.finishedAt()), Style.PLAIN);
    fact("Worked", WorkedFormatter.job(job, session.worker().now()), Style.PLAIN);
  }

  private @Nullable String cause() {
    Long event = job.causeEvent();
    String source = job.causeJob() == null ? null : "job " + job.causeJob();
    if (event == null) {
      return Objects.equals(job.causeJob(), job.parent()) ? null : source;
    }
    String name;
    try {
      name = session.worker().events().get(event).name();
    } catch (BadInputException e) {
      name = "no longer kept";
    }
    return "event " + event + " (" + name + ")" + (source == null ? "" : " from " + source);
  }

  private void inFlight() {
    List<String> items = work().items(job, MOST_ROWS);
    if (!items.isEmpty()) {
      lines.heading(Texts.count(job.inFlight().size(), "item") + " in flight");
      lines.addAll(items);
    }
  }

  private void children() {
    if (!job.children().isEmpty()) {
      lines.heading("Children: " + FamilyTree.counts(job.children()));
      lines.addAll(work().children(job, MOST_ROWS));
      lines.add(label("  List") + session.suggest("status --parent " + job.id()));
    }
  }

  private WorkInProgress work() {
    return new WorkInProgress(session.worker(), screen::paint, columns);
  }

  private void approval() {
    ApprovalView approval = job.approval();
    if (approval == null) {
      return;
    }
    lines.heading("Approval");
    approval.prompt().lines().forEach(line -> lines.prose("  ", line, Style.PLAIN));
    for (Field field : approval.fields()) {
      lines.prose("  · ", field.name() + ": " + FieldFormatter.summary(field), Style.PLAIN);
    }
    fact("  Deadline", time(approval.deadline()), Style.PLAIN);
    lines.addAll(DecisionCommands.hints(session, job.id(), approval));
  }

  private void data() {
    Map<String, @Nullable Object> data = job.data();
    if (data == null) {
      lines.heading("Data");
      lines.prose("  ", "The stored data is unreadable.", Style.RED);
    } else if (!data.isEmpty()) {
      lines.heading("Data");
      data.forEach(
          (name, value) ->
              lines.prose(
                  "  ",
                  name
                      + ": "
                      + Texts.line(
                          value instanceof String text ? text : Json.write(value), LONGEST_VALUE),
                  Style.PLAIN));
    }
  }

  private void error() {
    String error = job.error();
    if (error != null) {
      lines.heading("Error");
      error.lines().forEach(line -> lines.prose("  ", line, Style.RED));
    }
    if (error != null
        || job.state() == JobState.PAUSED
        || job.state() == JobState.ABORTED
        || job.state() == JobState.FAILED) {
      lines.addAll(List.of("", label("Log") + session.suggest("logs " + job.id())));
      if (job.state() != JobState.PENDING
          && job.state() != JobState.RUNNING
          && job.state() != JobState.DONE) {
        waysOn();
      }
    }
  }

  private void waysOn() {
    if (choices.handlesFailure()) {
      lines.add("");
      lines.addAll(NextCommands.lines(session, job, choices));
    } else {
      lines.add(label("Continue") + session.suggest("resume " + job.id()));
    }
  }

  private void failedItems() {
    if (job.failedItems() > 0) {
      lines.heading(Texts.count(job.failedItems(), "failed item"));
      lines.add(label("  List") + session.suggest("failed-items " + job.id()));
      if (!job.state().isUnfinished() && choices.allows(new Control.RestartFailedItems(null))) {
        lines.add(label("  Retry") + session.suggest("restart " + job.id() + " --failed-items"));
      }
    }
  }

  private @Nullable String time(@Nullable Instant time) {
    return time == null ? null : JobFormatter.time(session.worker(), time);
  }

  private void fact(String name, @Nullable String value, Style style) {
    if (value != null && !value.isEmpty()) {
      lines.prose(label(name), value, style);
    }
  }

  private static String label(String name) {
    return name + " ".repeat(LABEL - name.length());
  }
}
