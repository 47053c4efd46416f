package dev.stepworker.cli.job;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.Worker;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.WorkerException;
import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.command.ExitCode;
import dev.stepworker.cli.command.JobSelection;
import dev.stepworker.cli.command.ShowingCommand;
import dev.stepworker.cli.command.TimeSelection;
import dev.stepworker.model.Control;
import dev.stepworker.model.ControlResult;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** What the commands that change jobs share: choosing the jobs, and asking first. */
abstract class ControlCommand extends ShowingCommand {
  /** A command whose arguments are all ids. */
  abstract static class OfIds extends ControlCommand {
    @Parameters(
        arity = "0..*",
        paramLabel = "ID",
        description = "A job's id. Or select jobs with --workflow, --tag and --state.")
    List<Long> ids = new ArrayList<>();

    OfIds(String verb, String done) {
      super(verb, done);
    }

    @Override
    final List<Long> ids() {
      return ids;
    }
  }

  @Mixin JobSelection selection = new JobSelection();

  @Mixin TimeSelection times = new TimeSelection();

  @Option(
      names = "--state",
      paramLabel = "STATE",
      split = ",",
      description = "Only jobs in this state. May be repeated.")
  List<JobState> states = new ArrayList<>();

  @Option(names = "--dry-run", description = "Say what would happen, and change nothing.")
  boolean dryRun;

  private final String verb;
  private final String done;

  ControlCommand(String verb, String done) {
    this.verb = verb;
    this.done = done;
  }

  abstract List<Long> ids();

  abstract Control control(CommandSession session);

  /** What the command does to a job, given its options. */
  String verb() {
    return verb;
  }

  /** Whether jobs that a filter selects are changed only with the user's consent. */
  boolean asksFirst() {
    return false;
  }

  /** What the command does in place of changing jobs, if its options name a schedule. */
  Optional<Runnable> scheduleChange(CommandSession session) {
    return Optional.empty();
  }

  boolean isFilteredByTime() {
    return !times.isEmpty();
  }

  @Override
  public final int run(CommandSession session) throws IOException {
    boolean filtered = isFilteredByTime() || !selection.narrow(JobFilter.all(), states).isEmpty();
    Optional<Runnable> scheduleChange = scheduleChange(session);
    if (scheduleChange.isEmpty()) {
      return changeJobs(session, ids(), filtered);
    }
    if (!ids().isEmpty() || filtered || dryRun) {
      throw new BadInputException(
          "--schedule changes no job, and takes no IDs, filters or --dry-run: leave those out");
    }
    scheduleChange.get().run();
    return ExitCode.OK;
  }

  private int changeJobs(CommandSession session, List<Long> ids, boolean filtered)
      throws IOException {
    if (ids.isEmpty() != filtered) {
      throw new BadInputException(
          ids.isEmpty()
              ? "say which jobs to " + verb + ": give their IDs, or --workflow, --tag or --state"
              : "give IDs or filters, not both");
    }
    Worker worker = session.worker();
    Instant now = worker.now();
    UnaryOperator<JobFilter> narrow =
        all -> times.narrow(selection.narrow(all, states), now, worker.zone());
    JobFilter filter = narrow.apply(JobFilter.all());
    Control control = control(session);
    JobFilter jobs = ids.isEmpty() ? filter : JobFilter.ids(ids);
    UndoReport undos = json ? null : new UndoReport(session, control, jobs, dryRun);
    ReachReport reach = new ReachReport(worker, control, jobs, dryRun);
    ResumeReport resumed =
        this instanceof ControlCommands.Resume && ids.isEmpty() && !json
            ? new ResumeReport(session, control, filter)
            : null;
    ControlResult result;
    if (dryRun) {
      result = worker.dryRun(jobs, control);
    } else if (ids.isEmpty() && asksFirst()) {
      result = afterAsking(session, worker.dryRun(jobs, control), control, narrow);
    } else {
      result = worker.control(jobs, control);
    }
    ControlReport report = new ControlReport(session, verb(), result);
    if (undos == null) {
      report.json(dryRun);
    } else {
      report.text(dryRun ? "Would " + verb() : done, new CleanupReport(session, control, dryRun));
      if (resumed != null) {
        session.out().lines(resumed.lines(result.changed()));
      }
      session.out().lines(reach.lines(result.changed()));
      session.out().lines(undos.lines(result.changed()));
      if (this instanceof ControlCommands.Abort
          || (control instanceof Control.Pause && result.changed().isEmpty())) {
        report.runningSchedules(filter);
      }
    }
    return result.refused().isEmpty() ? ExitCode.OK : ExitCode.FAILED;
  }

  /**
   * Asks for consent, and then changes only the jobs that were counted in the question, not those
   * that have come to match since.
   */
  private ControlResult afterAsking(
      CommandSession session, ControlResult plan, Control control, UnaryOperator<JobFilter> narrow)
      throws IOException {
    String what = verb() + " " + ControlReport.jobs(plan.changed());
    if (!session.process().interactive()) {
      throw new BadInputException("this would " + what + ": add --yes to go ahead");
    }
    if (plan.changed().isEmpty()) {
      return plan;
    }
    session.err().print("Really " + what + "? [y/N] ");
    String answer =
        new BufferedReader(new InputStreamReader(session.process().in(), UTF_8)).readLine();
    if (answer == null || !answer.strip().matches("(?i)y(es)?")) {
      throw new WorkerException("nothing was changed");
    }
    ControlResult result =
        session.worker().control(narrow.apply(JobFilter.ids(plan.changed())), control);
    Map<Long, String> refused = new TreeMap<>(plan.refused());
    plan.changed().forEach(id -> refused.put(id, "it no longer matches"));
    result.changed().forEach(refused::remove);
    refused.putAll(result.refused());
    return new ControlResult(result.changed(), refused, result.stillStopping());
  }
}
