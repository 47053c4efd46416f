package dev.stepworker.cli.job;

import dev.stepworker.Worker;
import dev.stepworker.api.BadInputException;
import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.command.ExitCode;
import dev.stepworker.cli.command.ShowingCommand;
import dev.stepworker.internal.schedule.Timetable;
import dev.stepworker.internal.value.Times;
import dev.stepworker.model.Backfill;
import dev.stepworker.model.ScheduleView;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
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
      description =
          "The start of the range, which is included: a time, or a duration ago such as 3d.")
  String from = "";

  @Option(
      names = "--to",
      paramLabel = "TIME",
      description =
          "Its end, which is included. A date alone means the end of that day. Default: now.")
  @Nullable String to;

  @Option(names = "--all", description = "Also the occurrences that have run.")
  boolean all;

  @Option(names = "--dry-run", description = "Print the occurrences, and create nothing.")
  boolean dryRun;

  @Override
  public int run(CommandSession session) {
    Worker worker = session.worker();
    Instant now = worker.now();
    Instant start = Times.parseOrAgo(from, now, worker.zone());
    if (start.isAfter(now)) {
      throw new BadInputException(
          "the range starts in the future: give a --from no later than "
              + Times.local(now, worker.zone()));
    }
    Backfill gaps =
        Backfill.of(name, start, to == null ? now : Times.parseEndOrAgo(to, now, worker.zone()));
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
    if (results.isEmpty()) {
      session.complain("nothing to backfill: " + whyNothing(worker, backfill));
    }
    return ExitCode.OK;
  }

  private static String whyNothing(Worker worker, Backfill backfill) {
    ScheduleView schedule = worker.schedule(backfill.workflow(), worker.now(), 1);
    boolean hasOccurrence =
        new Timetable(schedule.cronLines(), schedule.zone())
            .after(backfill.from().minusNanos(1))
            .findFirst()
            .filter(first -> !first.isAfter(backfill.to()))
            .isPresent();
    String range =
        "from "
            + Times.local(backfill.from(), worker.zone())
            + " to "
            + Times.local(backfill.to(), worker.zone());
    return hasOccurrence
        ? "each occurrence "
            + range
            + " has a job that is done or unfinished; --all runs them again"
        : "the schedule of " + backfill.workflow() + " has no occurrence " + range;
  }
}
