package dev.stepworker.cli.run;

import static java.util.Objects.requireNonNull;

import dev.stepworker.Worker;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.FileFormat;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.WorkerException;
import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.command.ExitCode;
import dev.stepworker.cli.command.Inputs;
import dev.stepworker.cli.command.NotationOptions;
import dev.stepworker.cli.command.Poller;
import dev.stepworker.cli.command.ShowingCommand;
import dev.stepworker.cli.job.DecisionCommands;
import dev.stepworker.cli.job.LogReader;
import dev.stepworker.cli.job.NextCommands;
import dev.stepworker.cli.terminal.TerminalText;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.view.CleanupFormatter;
import dev.stepworker.internal.view.JobChoices;
import dev.stepworker.internal.view.JobFormatter;
import dev.stepworker.internal.view.JobJson;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.model.Progress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = "Drive one job and its children to the end in the foreground, showing its log.")
public final class RunCommand extends ShowingCommand {
  private static final Duration POLL = Duration.ofMillis(100);

  @Parameters(
      index = "0",
      arity = "0..1",
      paramLabel = "WORKFLOW",
      description = "The workflow of a new job.")
  @Nullable String workflow;

  @Parameters(
      index = "1..*",
      paramLabel = "name=value",
      description = "An input, read as its declared type.")
  List<String> inputs = new ArrayList<>();

  @Option(names = "--data", paramLabel = "JSON|@FILE", description = "Inputs as a JSON object.")
  @Nullable String data;

  @Option(names = "--tag", paramLabel = "TAG", description = "A tag for the job. May be repeated.")
  List<String> tags = new ArrayList<>();

  @Mixin NotationOptions notation = new NotationOptions();

  @Option(names = "--job", paramLabel = "ID", description = "Drive this job instead of a new one.")
  @Nullable Long existing;

  private volatile boolean stopped;

  @Override
  public int run(CommandSession session) {
    if (existing != null && (workflow != null || data != null || !tags.isEmpty())) {
      throw new BadInputException("--job takes no workflow, inputs or tags: the job has its own");
    }
    if (existing == null && workflow == null) {
      throw new BadInputException(
          "name a workflow, or a job with --job ID; '"
              + session.suggest("workflows")
              + "' lists the workflows");
    }
    NewJob fresh =
        workflow == null
            ? null
            : Inputs.job(session, workflow, inputs, data, tags)
                .format(notation.addTo(FileFormat.detect()));
    Worker worker = session.workerWithCause();
    session.stoppableWorker(() -> stopped = true);
    if (workflow != null
        && workflow.matches("\\d{1,18}")
        && worker.workflows().stream().noneMatch(each -> each.name().equals(workflow))) {
      throw new BadInputException(
          "there is no workflow '"
              + workflow
              + "': to drive the job with that ID, use '"
              + session.suggest("run --job " + workflow)
              + "'");
    }
    long id = fresh == null ? worker.job(requireNonNull(existing)).id() : worker.enqueue(fresh);
    JobView job = drive(session, id);
    if (job.state() == JobState.RUNNING || stopped) {
      session.keepOpen();
    }
    if (json) {
      session.out().json(JobJson.of(job));
    }
    session.err().lines(FamilyReport.tree(worker, job));
    session.err().lines(verdict(session, job));
    session.err().lines(aftermath(session, job));
    if (job.failedItems() > 0) {
      session
          .err()
          .line(
              Texts.count(job.failedItems(), "item")
                  + " failed. See the failed items with: "
                  + session.suggest("failed-items " + id));
    }
    return job.state() == JobState.DONE ? ExitCode.OK : ExitCode.FAILED;
  }

  private JobView drive(CommandSession session, long id) {
    Worker worker = session.worker();
    RunDisplay display =
        session.screen().isLive() && !json
            ? new LiveDisplay(worker, session.out(), session.screen())
            : new PlainDisplay(worker, json ? session.err() : session.out(), session.err());
    LogReader log = new LogReader(worker, id);
    Poller poller = new Poller();
    FutureTask<JobView> run =
        new FutureTask<>(() -> worker.run(id)) {
          @Override
          protected void done() {
            poller.end();
          }
        };
    new Thread(run, "run").start();
    try {
      boolean told = false;
      Duration pause = POLL;
      while (poller.sleep(pause)) {
        long began = System.nanoTime();
        if (stopped && !told) {
          display.end();
          session.err().line("Stopping at the next checkpoint, within 10 seconds.");
          told = true;
        }
        try {
          JobView job = worker.job(id);
          log.drain(display::log);
          display.update(job, worker.now());
        } catch (WorkerException e) {
          // The display just misses one update. If the trouble lasts, the run itself fails with it.
        }
        // A large family takes a while to read, and the display must leave the time to the work.
        long millis = Duration.ofNanos(System.nanoTime() - began).toMillis();
        pause = Duration.ofMillis(Math.max(POLL.toMillis(), Math.min(1000, 5 * millis)));
      }
      JobView job = run.get();
      log.drain(display::log);
      return job;
    } catch (ExecutionException e) {
      throw e.getCause() instanceof RuntimeException cause
          ? cause
          : new IllegalStateException(e.getCause());
    } catch (InterruptedException e) {
      worker.stop();
      Thread.currentThread().interrupt();
      throw new WorkerException("interrupted while job " + id + " ran", e);
    } finally {
      display.end();
    }
  }

  private List<String> verdict(CommandSession session, JobView job) {
    String name = "Job " + job.id();
    String at = (" " + TerminalText.safe(JobFormatter.place(job))).stripTrailing();
    String note = TerminalText.safe(JobFormatter.note(job));
    String why = note.isEmpty() ? "." : ": " + note;
    Progress progress = job.progress();
    return switch (job.state()) {
      case DONE ->
          List.of(
              name
                  + " is done"
                  + (progress == null ? "" : " (" + JobFormatter.counts(progress) + ")")
                  + why);
      case PENDING, RUNNING ->
          unfinished(
              session, job, stopped ? name + " stopped" + at + "." : name + " waits" + at + why);
      case FAILED, PAUSED, ABORTED ->
          List.of(name + (job.state() == JobState.FAILED ? " " : " is ") + job.state() + at + why);
    };
  }

  private static List<String> unfinished(CommandSession session, JobView job, String verdict) {
    List<String> lines = new ArrayList<>(List.of(verdict));
    String carryOn = "carries on with it, or: " + session.suggest("run --job " + job.id());
    if (job.approval() != null) {
      lines.addAll(DecisionCommands.hints(session, job.id(), job.approval()));
    }
    lines.addAll(FamilyReport.needs(session, job));
    lines.add((lines.size() == 1 ? "Cron " : "After that, cron ") + carryOn);
    return lines;
  }

  /** What follows the verdict: failures that were let pass, the clean-up, and how to go on. */
  private List<String> aftermath(CommandSession session, JobView job) {
    List<String> lines = new ArrayList<>();
    String failedSteps = CleanupFormatter.failedSteps(job);
    if (!failedSteps.isEmpty()) {
      lines.add(
          "On the way, "
              + failedSteps
              + ". See the error with: "
              + session.suggest("status " + job.id()));
    }
    if (!job.cleanup().isEmpty()) {
      lines.add("Clean-up: " + CleanupFormatter.parts(job) + ".");
    }
    if (stopped && job.state().isUnfinished()) {
      unrunCleanup(session, job).ifPresent(lines::add);
    }
    if (Set.of(JobState.FAILED, JobState.PAUSED, JobState.ABORTED).contains(job.state())) {
      JobChoices choices = new JobChoices(session.worker(), job);
      lines.addAll(
          choices.handlesFailure()
              ? NextCommands.lines(session, job, choices)
              : List.of("Continue it with: " + session.suggest("resume " + job.id())));
    }
    return lines;
  }

  /** A person who presses Ctrl-C may believe that this has ended the job, and cleaned up. */
  private static Optional<String> unrunCleanup(CommandSession session, JobView job) {
    if (job.ending() != null) {
      return Optional.of("Its clean-up is not over.");
    }
    return CleanupFormatter.workflowOf(session.worker(), job)
        .filter(workflow -> job.lastTurnAt() != null && !workflow.onEnd().isEmpty())
        .map(
            workflow ->
                "Its finally steps have not run. To end the job, and have them run: "
                    + session.suggest("abort " + job.id()));
  }
}
