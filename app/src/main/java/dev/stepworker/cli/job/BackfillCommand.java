package dev.stepworker.cli.job;

import dev.stepworker.Worker;
import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.command.ExitCode;
import dev.stepworker.cli.command.ShowingCommand;
import dev.stepworker.internal.value.Times;
import dev.stepworker.model.Backfill;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Create the jobs that a schedule has left out in a past range.")
public final class BackfillCommand extends ShowingCommand {
  @Parameters(paramLabel = "NAME", description = "A workflow that has a schedule.")
  String name = "";

  @Option(
      names = "--from",
      paramLabel = "TIME",
      required = true,
      description = "The start of the range, which is included.")
  String from = "";

  @Option(
      names = "--to",
      paramLabel = "TIME",
      required = true,
      description = "Its end, which is included. A date alone means 00:00.")
  String to = "";

  @Option(names = "--all", description = "Also the occurrences that have run.")
  boolean all;

  @Option(names = "--dry-run", description = "Print the occurrences, and create nothing.")
  boolean dryRun;

  @Override
  public int run(CommandSession session) {
    Worker worker = session.worker();
    Backfill gaps =
        Backfill.of(name, Times.parse(from, worker.zone()), Times.parse(to, worker.zone()));
    Backfill backfill = all ? gaps.all() : gaps;
    List<?> results =
        dryRun
            ? worker.schedules().dryRun(backfill).stream().map(Times::utc).toList()
            : worker.schedules().backfill(backfill);
    if (json) {
      session.out().json(Map.of(dryRun ? "occurrences" : "ids", results));
      return ExitCode.OK;
    }
    session.out().lines(results.stream().map(String::valueOf).toList());
    // Only on a terminal, since cron would mail the note each time that nothing is missing.
    if (results.isEmpty() && session.err().isTerminal()) {
      session.err().line("No occurrence in that range needs a job.");
    }
    return ExitCode.OK;
  }
}
