package dev.stepworker.cli.job;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.Worker;
import dev.stepworker.api.BadInputException;
import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.internal.value.Times;
import dev.stepworker.model.Control;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The commands that change jobs. */
public final class ControlCommands {
  private ControlCommands() {}

  @Command(description = "Stop jobs and their running steps. They keep their position.")
  public static final class Abort extends ControlCommand.OfIds {
    @Option(names = "--reason", paramLabel = "TEXT", description = "Why; status shows it.")
    @Nullable String reason;

    @Option(
        names = "--undo",
        description = "Also undo the steps that have begun, for good. Works on an aborted job too.")
    boolean undo;

    @Option(
        names = "--skip-cleanup",
        description = "Leave out the clean-up, stop it, or give up one that has failed.")
    boolean skipCleanup;

    @Option(
        names = "--yes",
        description = "Do not ask before undoing the jobs that a filter selects.")
    boolean yes;

    public Abort() {
      super("abort", "Aborted");
    }

    @Override
    String verb() {
      return undo ? "abort and undo" : super.verb();
    }

    @Override
    boolean asksFirst() {
      return undo && !yes;
    }

    @Override
    Control control(CommandSession session) {
      if (undo && skipCleanup) {
        throw new BadInputException("give --undo or --skip-cleanup, not both");
      }
      String why = requireNonNullElse(reason, "aborted by " + System.getProperty("user.name"));
      return undo
          ? new Control.AbortAndUndo(requireNonNullElse(reason, ""), why)
          : skipCleanup ? new Control.AbortWithoutCleanup(why) : new Control.Abort(why);
    }
  }

  @Command(description = "Hold jobs at their next checkpoint, or pause a schedule.")
  public static final class Pause extends ControlCommand.OfIds {
    @Option(
        names = "--schedule",
        paramLabel = "NAME",
        description =
            "Pause this workflow's schedule instead. Its occurrences are dropped. --until then says"
                + " when the pause ends: at a time, or after a duration such as 3h.")
    @Nullable String schedule;

    public Pause() {
      super("pause", "Paused");
    }

    @Override
    Optional<Runnable> scheduleChange(CommandSession session) {
      String until = times.until();
      if (schedule == null && until != null && isAhead(session.worker(), until)) {
        // As a filter it would select every job, and the user most likely wants a timed pause.
        throw new BadInputException(
            "only a schedule's pause ends by itself: add --schedule, or put a job off with 'set"
                + " --at'");
      }
      return Optional.ofNullable(schedule)
          .map(name -> () -> new SchedulePausing(session, name, json).pause(until));
    }

    private static boolean isAhead(Worker worker, String time) {
      Instant now = worker.now();
      return Times.parseOrAgo(time, now, worker.zone()).isAfter(now);
    }

    @Override
    boolean isFilteredByTime() {
      return schedule == null ? !times.isEmpty() : times.since() != null;
    }

    @Override
    Control control(CommandSession session) {
      return new Control.Pause();
    }
  }

  @Command(description = "Continue paused, aborted or failed jobs where they stood, or a schedule.")
  public static final class Resume extends ControlCommand.OfIds {
    @Option(
        names = "--in-place",
        description = "Go on even though the job's finally steps have run.")
    boolean inPlace;

    @Option(
        names = "--schedule",
        paramLabel = "NAME",
        description = "End the pause of this workflow's schedule instead.")
    @Nullable String schedule;

    public Resume() {
      super("resume", "Resumed");
    }

    @Override
    Optional<Runnable> scheduleChange(CommandSession session) {
      if (schedule != null && inPlace) {
        throw new BadInputException("give --schedule or --in-place, not both");
      }
      return Optional.ofNullable(schedule)
          .map(name -> new SchedulePausing(session, name, json)::resume);
    }

    @Override
    Control control(CommandSession session) {
      return inPlace ? new Control.ResumeInPlace() : new Control.Resume();
    }
  }

  /** A command that cannot be undone. */
  abstract static class Irreversible extends ControlCommand.OfIds {
    @Option(
        names = "--yes",
        description = "Do not ask before changing the jobs that a filter selects.")
    boolean yes;

    Irreversible(String verb, String done) {
      super(verb, done);
    }

    @Override
    final boolean asksFirst() {
      return !yes;
    }
  }

  @Command(description = "Run jobs again from the first step, with their input.")
  public static final class Restart extends Irreversible {
    @Option(
        names = "--step",
        paramLabel = "STEP",
        description = "From this step instead, with the current data.")
    @Nullable String step;

    @Option(
        names = "--failed-items",
        description = "Only the items that a loop recorded as failed; --step says which loop.")
    boolean failedItems;

    @Option(
        names = "--in-place",
        description = "With --failed-items: go on even though the job's finally steps have run.")
    boolean inPlace;

    public Restart() {
      super("restart", "Restarted");
    }

    @Override
    Control control(CommandSession session) {
      if (failedItems) {
        return new Control.RestartFailedItems(step, inPlace);
      }
      if (inPlace) {
        throw new BadInputException(
            "--in-place goes with --failed-items: add that, or use 'resume --in-place'");
      }
      return step == null ? new Control.Restart() : new Control.RestartAt(step);
    }
  }

  @Command(description = "Remove jobs that are not running, with their logs.")
  public static final class Delete extends Irreversible {
    @Option(
        names = "--force",
        description = "Also jobs that others depend on. Those that still wait are paused.")
    boolean force;

    public Delete() {
      super("delete", "Deleted");
    }

    @Override
    Control control(CommandSession session) {
      return new Control.Delete(force);
    }
  }
}
