package dev.stepworker.cli.job;

import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.command.ExitCode;
import dev.stepworker.cli.command.Inputs;
import dev.stepworker.cli.command.ShowingCommand;
import dev.stepworker.internal.reason.Remedy;
import dev.stepworker.model.ApprovalView;
import dev.stepworker.model.Control;
import dev.stepworker.model.ControlResult;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The commands that decide on an approval. Each takes one job, since each question is its own. */
public final class DecisionCommands {
  private DecisionCommands() {}

  /** The lines that tell how to decide. */
  public static List<String> hints(CommandSession session, long id, ApprovalView approval) {
    String approve = new Remedy.Approve(id, approval.fields()).command();
    return List.of(
        session.onThisHome("Approve it with: " + approve),
        "Reject it with:  " + session.suggest("reject " + id + " --reason TEXT"));
  }

  /** What the two share. */
  abstract static class Decide extends ShowingCommand {
    @Parameters(index = "0", paramLabel = "ID", description = "The job's id.")
    long id;

    @Option(
        names = "--step",
        paramLabel = "STEP",
        description = "Only if this is the step that asks.")
    @Nullable String step;

    int decide(CommandSession session, Control decision, String verb, String done) {
      ControlResult result = session.worker().control(JobFilter.id(id), decision);
      ControlReport report = new ControlReport(session, verb, result);
      if (json) {
        report.json(false);
      } else {
        report.text(done, new CleanupReport(session, decision, false));
        if (!result.changed().isEmpty() && session.worker().job(id).state() == JobState.PAUSED) {
          session.out().line("It stays paused until: " + session.suggest("resume " + id));
        }
      }
      return result.refused().isEmpty() ? ExitCode.OK : ExitCode.FAILED;
    }
  }

  @Command(description = "Approve what a job asks, so that it goes on.")
  public static final class Approve extends Decide {
    @Parameters(
        index = "1..*",
        paramLabel = "name=value",
        description = "A field of the approval, read as its declared type.")
    List<String> fields = new ArrayList<>();

    @Option(names = "--data", paramLabel = "JSON|@FILE", description = "Fields as a JSON object.")
    @Nullable String data;

    @Override
    public int run(CommandSession session) {
      Inputs.Values given = Inputs.values(session, fields, data);
      return decide(
          session,
          new Control.Approve(System.getProperty("user.name"), given.json(), given.texts(), step),
          "approve",
          "Approved");
    }
  }

  @Command(description = "Reject what a job asks, which fails its step.")
  public static final class Reject extends Decide {
    @Option(names = "--reason", paramLabel = "TEXT", description = "Why; the job's error shows it.")
    @Nullable String reason;

    @Override
    public int run(CommandSession session) {
      return decide(
          session,
          new Control.Reject(System.getProperty("user.name"), reason, step),
          "reject",
          "Rejected");
    }
  }
}
