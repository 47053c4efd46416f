package dev.stepworker.cli.job;

import dev.stepworker.Worker;
import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.command.ExitCode;
import dev.stepworker.cli.command.ShowingCommand;
import dev.stepworker.cli.terminal.Screen;
import dev.stepworker.cli.terminal.TerminalText;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.view.CleanupFormatter;
import dev.stepworker.internal.view.JobFormatter;
import dev.stepworker.internal.view.JobJson;
import dev.stepworker.internal.view.JsonObject;
import dev.stepworker.model.Cause;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(description = "Say what holds a job, when that clears, and the command that clears it.")
public final class WhyCommand extends ShowingCommand {
  private static final int MOST_ITEMS = 10;

  @Parameters(paramLabel = "ID", description = "The job's id.")
  long id;

  @Override
  public int run(CommandSession session) {
    Worker worker = session.worker();
    JobView job = worker.job(id);
    List<Cause> causes = worker.why(id);
    if (json) {
      session
          .out()
          .json(
              new JsonObject()
                  .put("id", id)
                  .put("state", job.state().toString())
                  .time("gives_up_at", job.givesUpAt())
                  .put("in_flight", job.inFlight().stream().map(JobJson::of).toList())
                  .put("causes", causes.stream().map(cause -> json(session, cause)).toList())
                  .map());
      return ExitCode.OK;
    }
    List<String> lines = new ArrayList<>(List.of(heading(session, job)));
    if (job.givesUpAt() != null) {
      lines.add(
          "Unless it is done, it fails at "
              + JobFormatter.time(worker, job.givesUpAt())
              + ", by its workflow's give-up-after.");
    }
    if (causes.isEmpty() && job.state() == JobState.RUNNING) {
      lines.add("Nothing holds it. Follow it with: " + session.suggest("logs " + id + " --follow"));
    }
    if (job.state() == JobState.DONE && job.failedItems() > 0) {
      lines.add(
          Texts.count(job.failedItems(), "item")
              + " failed. See the failed items with: "
              + session.suggest("failed-items " + id));
    }
    String failedSteps = CleanupFormatter.failedSteps(job);
    if (job.state() == JobState.DONE && !failedSteps.isEmpty()) {
      lines.add(
          "On the way, "
              + failedSteps
              + ". See the error with: "
              + session.suggest("status " + id));
    }
    List<String> items =
        new WorkInProgress(worker, session.screen()::paint, session.screen().size().columns())
            .items(job, MOST_ITEMS);
    lines.addAll(causeLines(session, job, causes));
    if (!items.isEmpty()) {
      lines.addAll(List.of("", "The items in flight:"));
      lines.addAll(items);
    }
    session.out().lines(lines);
    return ExitCode.OK;
  }

  /** The causes that hold other jobs each follow a heading for that job. */
  private static List<String> causeLines(
      CommandSession session, JobView first, List<Cause> causes) {
    Worker worker = session.worker();
    List<String> lines = new ArrayList<>();
    JobView job = first;
    for (Cause cause : causes) {
      if (cause.jobId() != job.id()) {
        job = worker.job(cause.jobId());
        lines.addAll(List.of("", heading(session, job)));
      }
      lines.add(
          "  - "
              + TerminalText.safe(
                  session.onThisHome(
                      job.state() == JobState.FAILED
                              && cause.command() != null
                              && job.cleanup().isEmpty()
                          ? JobFormatter.note(job)
                          : cause.text())));
      if (cause.clearsAt() != null) {
        lines.add("    Clears:   " + JobFormatter.time(worker, cause.clearsAt()));
      }
      String command = command(session, cause);
      if (command != null) {
        lines.add("    To clear: " + command);
      }
      if (cause.kind().equals("approval")) {
        lines.add("    Or:       " + session.suggest("reject " + cause.jobId() + " --reason TEXT"));
      }
    }
    return lines;
  }

  private static String heading(CommandSession session, JobView job) {
    String text =
        "Job "
            + job.id()
            + " ("
            + job.workflow()
            + (job.parent() == null ? "" : ", a child of job " + job.parent())
            + ") "
            + (job.state() == JobState.FAILED ? "has " : "is ")
            + job.state()
            + (" " + JobFormatter.place(job)).stripTrailing()
            + (job.finishedAt() == null
                ? ""
                : ", since " + JobFormatter.time(session.worker(), job.finishedAt()))
            + ".";
    return session.screen().paint(Screen.Style.BOLD, TerminalText.safe(text));
  }

  private static Object json(CommandSession session, Cause cause) {
    return new JsonObject()
        .put("job_id", cause.jobId())
        .put("kind", cause.kind())
        .put("text", cause.text())
        .time("clears_at", cause.clearsAt())
        .put("command", command(session, cause))
        .map();
  }

  private static @Nullable String command(CommandSession session, Cause cause) {
    return cause.command() == null
        ? null
        : session.suggest(cause.command().replaceFirst("^worker ", ""));
  }
}
