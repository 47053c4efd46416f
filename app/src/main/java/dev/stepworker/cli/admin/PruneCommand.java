package dev.stepworker.cli.admin;

import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.command.ExitCode;
import dev.stepworker.cli.command.ShowingCommand;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.view.JsonObject;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(description = "Remove the finished jobs that are older than the keep setting allows.")
public final class PruneCommand extends ShowingCommand {
  @Option(names = "--dry-run", description = "Count them, and change nothing.")
  boolean dryRun;

  @Override
  public int run(CommandSession session) {
    long jobs = dryRun ? session.worker().countPrunable() : session.worker().prune();
    if (json) {
      session.out().json(new JsonObject().put("jobs", jobs).put("dry_run", dryRun).map());
    } else {
      session.out().line((dryRun ? "Would prune " : "Pruned ") + Texts.count(jobs, "job") + ".");
    }
    return ExitCode.OK;
  }
}
