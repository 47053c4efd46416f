package dev.stepworker.cli.job;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.terminal.Screen;
import dev.stepworker.cli.terminal.Screen.Style;
import dev.stepworker.cli.terminal.TerminalText;
import dev.stepworker.cli.terminal.TextTable;
import dev.stepworker.cli.terminal.TextTable.Cell;
import dev.stepworker.internal.supervise.StayingNote;
import dev.stepworker.internal.supervise.StayingRole;
import dev.stepworker.internal.value.Durations;
import dev.stepworker.internal.value.Times;
import dev.stepworker.internal.view.CleanupFormatter;
import dev.stepworker.internal.view.JobFormatter;
import dev.stepworker.internal.view.WorkedFormatter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.model.MachineView;
import dev.stepworker.model.Progress;
import dev.stepworker.model.Status;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What {@code status} shows: the counts, the last tick, the machines and the recent jobs. */
public final class Overview {
  private static final Duration TICK_OVERDUE = Duration.ofMinutes(5);
  private static final int MOST_IDLE_MACHINES = 10;

  private Overview() {}

  static List<String> lines(
      CommandSession session, JobListing listing, boolean filtered, int columns) {
    Status status = listing.status();
    Screen screen = session.screen();
    Instant now = session.worker().now();
    long total = status.counts().values().stream().mapToLong(Long::longValue).sum();
    List<String> lines = new ArrayList<>();
    if (total > 0) {
      lines.addAll(counts(screen, status, columns));
    } else if (filtered) {
      lines.add("No job matches.");
    } else {
      lines.add("No jobs yet in " + TerminalText.safe(session.home().toString()) + ".");
      lines.add(
          Files.isDirectory(session.home().resolve("workflows"))
                  || Files.isDirectory(session.home().resolve("plugins"))
              ? "Create one with: " + session.suggest("enqueue WORKFLOW")
              : "Start with: " + session.suggest("init"));
    }
    Instant tick = status.lastTick();
    if (tick != null && Duration.between(tick, now).compareTo(TICK_OVERDUE) < 0) {
      lines.add(screen.paint(Style.DIM, "Last tick " + Times.relative(tick, now) + "."));
    } else {
      String since = tick == null ? "yet" : "for " + Durations.roughly(Duration.between(tick, now));
      TerminalText.wrap(
              "Warning: no tick " + since + ". To have cron start one every minute:", columns)
          .forEach(line -> lines.add(screen.paint(Style.YELLOW, line)));
      lines.add("  " + session.suggest("cron install"));
    }
    stayingProcess(session)
        .map(pid -> "Process " + pid + " stays for this home, to start new work at once.")
        .ifPresent(line -> lines.add(screen.paint(Style.DIM, line)));
    status.warnings().forEach(text -> lines.addAll(warning(screen, text, columns)));
    if (status.machines().size() > (status.shared() ? 0 : 1)) {
      lines.add("");
      lines.addAll(machines(status.machines(), now, screen, columns));
    }
    if (!listing.jobs().isEmpty()) {
      lines.add("");
      lines.addAll(table(listing.jobs(), now).lines(screen, columns));
    }
    listing.omissions(total).forEach(line -> lines.add(screen.paint(Style.DIM, line)));
    return lines;
  }

  /** The id of the process that stays for the home on this machine. */
  static Optional<Long> stayingProcess(CommandSession session) {
    return new StayingRole(session.home()).holder().map(StayingNote::pid);
  }

  public static List<String> warning(Screen screen, String text, int columns) {
    return TerminalText.wrap("Warning: " + TerminalText.safe(text), columns).stream()
        .map(line -> screen.paint(Style.YELLOW, line))
        .toList();
  }

  private static List<String> counts(Screen screen, Status status, int columns) {
    List<String> lines = new ArrayList<>();
    StringJoiner line = new StringJoiner("  ");
    int width = 0;
    for (JobState state : JobState.values()) {
      long count = status.counts().getOrDefault(state, 0L);
      String text = count + " " + state;
      if (width > 0 && width + text.length() > columns) {
        lines.add(line.toString());
        line = new StringJoiner("  ");
        width = 0;
      }
      line.add(screen.paint(count == 0 ? Style.DIM : Style.of(state), text));
      width += text.length() + 2;
    }
    lines.add(line.toString());
    return lines;
  }

  /**
   * Lists the machines, but of the idle ones only the latest, since with containers each tick may
   * be a new machine.
   */
  private static List<String> machines(
      List<MachineView> machines, Instant now, Screen screen, int columns) {
    TextTable table = new TextTable("MACHINE", "LAST TICK", "BUSY", "JOBS", "HOME");
    int idle = 0;
    for (MachineView machine : machines) {
      if (machine.running().isEmpty() && ++idle > MOST_IDLE_MACHINES) {
        continue;
      }
      boolean late = Duration.between(machine.lastTick(), now).compareTo(TICK_OVERDUE) >= 0;
      table.add(
          Cell.of(machine.host()),
          new Cell(Times.relative(machine.lastTick(), now), late ? Style.YELLOW : Style.DIM),
          Cell.of(machine.running().size() + "/" + machine.places()),
          Cell.of(machine.running().stream().map(String::valueOf).collect(Collectors.joining(" "))),
          new Cell(machine.home(), Style.DIM));
    }
    List<String> lines = new ArrayList<>(table.lines(screen, columns));
    if (idle > MOST_IDLE_MACHINES) {
      lines.add(
          screen.paint(
              Style.DIM, "And " + (idle - MOST_IDLE_MACHINES) + " more idle; --json shows all."));
    }
    return lines;
  }

  private static TextTable table(List<JobView> jobs, Instant now) {
    TextTable table =
        new TextTable("ID", "STATE", "JOB", "STEP", "PROGRESS", "WORKED", "ACTIVE", "NOTE");
    for (JobView job : jobs) {
      Progress progress = job.progress();
      Instant active =
          requireNonNullElse(
              job.finishedAt(), requireNonNullElse(job.lastTurnAt(), job.createdAt()));
      table.add(
          Cell.of(job.id()),
          new Cell(job.state().toString(), Style.of(job.state())),
          Cell.of(job.title()),
          Cell.of(JobFormatter.step(job)),
          Cell.of(progress == null ? null : JobFormatter.progress(progress, job)),
          Cell.of(WorkedFormatter.job(job, now)),
          Cell.of(Times.relative(active, now)),
          note(job));
    }
    return table;
  }

  /** Failed items and steps come first, since a long note is cut off. */
  private static Cell note(JobView job) {
    String failed =
        Stream.of(
                JobFormatter.failedItems(job, job.state() == JobState.DONE ? null : job.progress()),
                job.state() == JobState.DONE ? CleanupFormatter.failedSteps(job) : "")
            .filter(text -> !text.isEmpty())
            .collect(Collectors.joining("; "));
    String note = JobFormatter.note(job);
    return new Cell(
        failed + (failed.isEmpty() || note.isEmpty() ? "" : "; ") + note,
        job.state() == JobState.FAILED ? Style.RED : failed.isEmpty() ? Style.DIM : Style.YELLOW);
  }
}
