package dev.stepworker.cli.history;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.Worker;
import dev.stepworker.api.BadInputException;
import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.command.ExitCode;
import dev.stepworker.cli.command.ShowingCommand;
import dev.stepworker.cli.terminal.Screen;
import dev.stepworker.cli.terminal.Screen.Style;
import dev.stepworker.cli.terminal.TerminalText;
import dev.stepworker.internal.view.HistoryJson;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.Problem;
import dev.stepworker.model.ScheduleView;
import dev.stepworker.model.WorkflowHistory;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Show each workflow's latest runs, and how long they took.")
public final class HistoryCommand extends ShowingCommand {
  private static final int RUNS = 20;
  private static final Duration LONGEST_WITHOUT_TICK = Duration.ofMinutes(15);

  /** The width where output goes to a file or into cron's mail. */
  private static final int COLUMNS_WITHOUT_TERMINAL = 80;

  @Parameters(arity = "0..1", paramLabel = "WORKFLOW", description = "List this workflow's runs.")
  @Nullable String name;

  @Option(
      names = "--limit",
      paramLabel = "N",
      description = "Show this many runs of each. Default: 20, or 1000 with WORKFLOW and --json.")
  @Nullable Integer limit;

  @Override
  public int run(CommandSession session) {
    int runs = requireNonNullElse(limit, json && name != null ? WorkflowHistory.RUNS_KEPT : RUNS);
    if (runs < 1 || runs > WorkflowHistory.RUNS_KEPT) {
      throw new BadInputException(
          "--limit must be from 1 to "
              + WorkflowHistory.RUNS_KEPT
              + ", which is all that are kept");
    }
    Worker worker = session.worker();
    if (json) {
      List<WorkflowHistory> histories =
          name == null ? worker.history().all(runs) : List.of(worker.history().of(name, runs));
      session.out().json(histories.stream().map(HistoryJson::of).toList());
    } else {
      session.out().lines(name == null ? overview(session, runs) : list(session, name, runs));
    }
    return ExitCode.OK;
  }

  private static List<String> overview(CommandSession session, int runs) {
    Worker worker = session.worker();
    List<WorkflowHistory> histories = worker.history().all(runs);
    boolean broken = !worker.problems().stream().allMatch(Problem::warning);
    if (histories.isEmpty() && !broken) {
      return List.of(
          "Nothing has run, and there are no workflows. Start with: " + session.suggest("init"));
    }
    Screen screen = session.screen();
    int columns = columns(session);
    ShortTimes times = new ShortTimes(worker.now(), worker.zone());
    Map<String, ScheduleView> schedules = schedules(worker);
    WorkflowTable table = new WorkflowTable(screen, times, columns);
    List<Concern> concerns = new ArrayList<>();
    if (broken) {
      concerns.add(
          new Concern(Mark.FAILED, "Some definitions", "are broken, and do not run", "check"));
    }
    for (WorkflowHistory history : histories) {
      ScheduleView schedule = schedules.get(history.workflow());
      table.add(history, schedule);
      List<Concern> own = Concern.of(history, schedule, times, runs);
      concerns.addAll(own);
      if (own.isEmpty() && schedule != null && history.runs().isEmpty() && !ticksCome(worker)) {
        concerns.add(Concern.withoutTicks(history.workflow()));
      }
    }
    List<String> lines = new ArrayList<>(table.lines(runs));
    lines.add(screen.paint(Style.DIM, "Times are in " + worker.zone() + "."));
    lines.add("");
    lines.addAll(concerns(session, concerns, columns));
    return lines;
  }

  private static boolean ticksCome(Worker worker) {
    // The filter keeps the status from counting all jobs.
    Instant tick = worker.status(JobFilter.all().state(JobState.RUNNING), 0).lastTick();
    return tick != null && tick.plus(LONGEST_WITHOUT_TICK).isAfter(worker.now());
  }

  private static List<String> concerns(
      CommandSession session, List<Concern> concerns, int columns) {
    Screen screen = session.screen();
    if (concerns.isEmpty()) {
      return List.of(screen.paint(Style.GREEN, "Nothing needs a look."));
    }
    List<String> lines = new ArrayList<>(List.of(screen.paint(Style.BOLD, "Needs a look")));
    for (Concern concern : concerns.stream().sorted(Comparator.comparing(Concern::mark)).toList()) {
      String indent = concern.mark().painted(screen) + " ";
      String text = TerminalText.safe(session.onThisHome(concern.subject() + " " + concern.text()));
      for (String line : TerminalText.wrap(text, columns - 2)) {
        lines.add(indent + line);
        indent = "  ";
      }
      TerminalText.wrap(TerminalText.safe(session.suggest(concern.command())), columns - 4)
          .forEach(line -> lines.add("    " + screen.paint(Style.DIM, line)));
    }
    return lines;
  }

  private static List<String> list(CommandSession session, String workflow, int runs) {
    Worker worker = session.worker();
    WorkflowHistory history = worker.history().of(workflow, WorkflowHistory.RUNS_KEPT);
    ShortTimes times = new ShortTimes(worker.now(), worker.zone());
    Screen screen = session.screen();
    List<String> lines =
        new ArrayList<>(
            new RunList(screen, times, columns(session))
                .lines(history, schedules(worker).get(workflow), runs));
    String more =
        history.runs().size() > runs
            ? "The newest " + runs + " of " + history.runs().size() + "; --limit shows more. "
            : "";
    lines.add(screen.paint(Style.DIM, more + "Times are in " + worker.zone() + "."));
    return lines;
  }

  private static Map<String, ScheduleView> schedules(Worker worker) {
    Map<String, ScheduleView> byWorkflow = new HashMap<>();
    worker.schedules(worker.now(), 1).forEach(view -> byWorkflow.put(view.workflow(), view));
    return byWorkflow;
  }

  private static int columns(CommandSession session) {
    return session.out().isTerminal()
        ? session.screen().size().columns()
        : COLUMNS_WITHOUT_TERMINAL;
  }
}
