package dev.stepworker.cli.job;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.Worker;
import dev.stepworker.api.BadInputException;
import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.command.ExitCode;
import dev.stepworker.cli.command.JobSelection;
import dev.stepworker.cli.command.Poller;
import dev.stepworker.cli.command.ShowingCommand;
import dev.stepworker.cli.command.TimeSelection;
import dev.stepworker.cli.terminal.Output;
import dev.stepworker.cli.terminal.Screen;
import dev.stepworker.cli.terminal.TerminalText;
import dev.stepworker.internal.view.JobJson;
import dev.stepworker.internal.view.JsonObject;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Show the counts and the recent jobs, or one job with its steps.")
public final class StatusCommand extends ShowingCommand {
  @Parameters(arity = "0..1", paramLabel = "ID", description = "The job to show.")
  @Nullable Long id;

  @Option(
      names = "--state",
      paramLabel = "STATE",
      split = ",",
      description = "Only jobs in this state. May be repeated.")
  List<JobState> states = new ArrayList<>();

  @Mixin JobSelection selection = new JobSelection();

  @Mixin TimeSelection times = new TimeSelection();

  @Option(
      names = "--limit",
      paramLabel = "N",
      description = "List at most this many jobs. Default: 50.")
  int limit = 50;

  @Option(names = "--watch", description = "Keep the view up to date until Ctrl-C.")
  boolean watch;

  @Option(
      names = "--check",
      description =
          "Exit 1, and say why, if a job has failed, a failed clean-up is unfinished, jobs wait for"
              + " each other in a circle, or a due job or schedule has waited over 15m.")
  boolean check;

  @Option(
      names = "--within",
      paramLabel = "DURATION",
      description = "How far back --check looks for failures. Default: 1d.")
  @Nullable Duration within;

  @Option(names = "--prometheus", description = "Print metrics in Prometheus's text format.")
  boolean prometheus;

  @Override
  public int run(CommandSession session) {
    refuse(limit < 0, "--limit must be 0 or more");
    refuse(within != null && !check, "--within needs --check");
    refuse(check && watch, "give --check or --watch, not both");
    refuse(id != null && isFiltered(), "give a job's id or filters, not both");
    if (prometheus) {
      refuse(
          json || check || watch || id != null || isFiltered(),
          "--prometheus covers all jobs in its own format: leave out the other options");
      session.out().print(session.worker().metrics());
      return ExitCode.OK;
    }
    if (check) {
      return check(session);
    }
    if (watch) {
      watch(session);
    } else if (json) {
      session.out().json(json(session));
    } else {
      session.out().lines(lines(session, session.screen().size().columns()));
    }
    return ExitCode.OK;
  }

  private boolean isFiltered() {
    return !times.isEmpty() || !selection.narrow(JobFilter.all(), states).isEmpty();
  }

  /** Made anew for each look, so that a duration moves along with {@code --watch}. */
  private JobFilter filter(Worker worker) {
    JobFilter jobs = selection.narrow(id == null ? JobFilter.all() : JobFilter.id(id), states);
    return times.narrow(jobs, worker.now(), worker.zone());
  }

  /** A day, or longer if that would hide failures which {@code --since} asks for. */
  private static Duration defaultWithin(JobFilter filter, Instant now) {
    Duration day = Duration.ofDays(1);
    return filter
        .since()
        .map(start -> Duration.ofSeconds(Duration.between(start, now).toSeconds()))
        .filter(span -> span.compareTo(day) > 0)
        .orElse(day);
  }

  private int check(CommandSession session) {
    Worker worker = session.worker();
    JobFilter filter = filter(worker);
    List<String> troubles =
        worker.troubles(filter, requireNonNullElse(within, defaultWithin(filter, worker.now())));
    if (json) {
      session
          .out()
          .json(new JsonObject().put("ok", troubles.isEmpty()).put("troubles", troubles).map());
    } else if (troubles.isEmpty() && session.out().isTerminal()) {
      session.out().line("All is well.");
    } else {
      session
          .out()
          .lines(troubles.stream().map(session::onThisHome).map(TerminalText::safe).toList());
    }
    return troubles.isEmpty() ? ExitCode.OK : ExitCode.FAILED;
  }

  /** Redraws a terminal; elsewhere prints again when something has changed. */
  private void watch(CommandSession session) {
    Poller poller = new Poller();
    session.process().onStop().accept(poller::end);
    Output out = session.out();
    Object shown = null;
    do {
      if (session.screen().isLive() && !json) {
        Screen.Size size = session.screen().size();
        List<String> lines = lines(session, size.columns());
        List<String> visible = lines.subList(0, Math.min(lines.size(), size.rows() - 1));
        // With wrapping off, a long line cannot push the top out of sight.
        out.print("\033[H\033[?7l\033[K" + String.join("\n\033[K", visible) + "\n\033[J\033[?7h");
      } else {
        Object current = json(session);
        boolean changed = !current.equals(shown);
        if (changed && json) {
          out.jsonLine(current);
        } else if (changed) {
          out.line(String.join("\n", lines(session, Integer.MAX_VALUE)) + "\n");
        }
        shown = current;
      }
    } while (out.isOpen() && poller.sleep(Duration.ofSeconds(1)));
  }

  private Object json(CommandSession session) {
    Worker worker = session.worker();
    if (id != null) {
      return JobJson.of(worker.job(id));
    }
    Map<String, @Nullable Object> status =
        new LinkedHashMap<>(JobJson.of(worker.status(filter(worker), limit)));
    status.put("staying_pid", Overview.stayingProcess(session).orElse(null));
    return status;
  }

  private List<String> lines(CommandSession session, int columns) {
    Worker worker = session.worker();
    return id == null
        ? Overview.lines(
            session, JobListing.of(worker, filter(worker), limit), isFiltered(), columns)
        : JobDetails.lines(session, worker.job(id), columns);
  }

  private static void refuse(boolean wrong, String problem) {
    if (wrong) {
      throw new BadInputException(problem);
    }
  }
}
