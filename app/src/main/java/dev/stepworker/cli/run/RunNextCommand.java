package dev.stepworker.cli.run;

import dev.stepworker.Worker;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.UnavailableException;
import dev.stepworker.api.WorkerException;
import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.command.ExitCode;
import dev.stepworker.cli.command.JobSelection;
import dev.stepworker.cli.command.Subcommand;
import dev.stepworker.internal.supervise.CronDetection;
import dev.stepworker.internal.supervise.StayingNote;
import dev.stepworker.internal.supervise.StayingRole;
import dev.stepworker.internal.value.Durations;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.TickOptions;
import dev.stepworker.model.TickResult;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "Run one tick, as cron does: give every due job one turn.")
public final class RunNextCommand extends Subcommand {
  @Option(
      names = "--budget",
      paramLabel = "DURATION",
      description = "Start no work after this long. Default: the setting, else 55s.")
  @Nullable Duration budget;

  @Option(names = "--limit", paramLabel = "N", description = "Give at most this many jobs a turn.")
  @Nullable Long limit;

  @Option(
      names = "--parallel",
      paramLabel = "N",
      description = "The most jobs that run at once. Default: the setting, else 4.")
  @Nullable Integer parallel;

  @Option(
      names = "--stay",
      description =
          "Keep running, and start new work at once. Exits if the home has such a process already.")
  boolean stay;

  @Mixin JobSelection selection = new JobSelection();

  @Option(names = "--verbose", description = "Print each turn, also off a terminal.")
  boolean verbose;

  @Override
  public int run(CommandSession session) {
    if (stay && limit != null) {
      throw new BadInputException("--limit ends a tick, and --stay never ends: give one of them");
    }
    boolean talk = verbose || session.out().isTerminal();
    UnsentNotices unsent = new UnsentNotices(session.home());
    TickPrinter listener = new TickPrinter(session, unsent, talk);
    TickOptions options =
        options().listener(listener).filter(selection.narrow(JobFilter.all(), List.of()));
    unsent.take().forEach(listener::notice);
    return stay
        ? stay(session, options, listener, unsent)
        : tick(session, options, listener, unsent);
  }

  private int stay(
      CommandSession session, TickOptions options, TickPrinter printer, UnsentNotices unsent) {
    StayingRole role = new StayingRole(session.home());
    StayingNote note = noteOfThisProcess(session);
    boolean taken;
    try {
      taken = role.take(note);
    } catch (WorkerException e) {
      return new StayingFailures(session, printer).tell(e);
    }
    if (taken) {
      return new StayingProcess(session, options, printer, role, note).run();
    }
    if (role.isCoveredFor(note)) {
      if (session.out().isTerminal()) {
        printer.say("Another process already stays for this home.");
      }
      return ExitCode.OK;
    }
    printer.say(
        "Running one tick, since the process that stays for this home has other options or has"
            + " stopped ticking.");
    return tick(session, options, printer, unsent);
  }

  private StayingNote noteOfThisProcess(CommandSession session) {
    List<String> scope = new ArrayList<>(selection.asOptions());
    Optional.ofNullable(session.database()).ifPresent(database -> scope.add("--db=" + database));
    boolean underCron =
        !session.out().isTerminal()
            && (UnsentNotices.outlivesCron()
                || CronDetection.startedThisProcess(session.process().env()));
    return StayingNote.ofThisProcess(scope, underCron);
  }

  private static int tick(
      CommandSession session, TickOptions options, TickPrinter listener, UnsentNotices unsent) {
    boolean talk = listener.talks();
    LastFailure last = new LastFailure(session.home());
    Optional<IdleNote> idle =
        IdleNote.begin(session.home(), session.process().variable(IdleNote.KEY_VARIABLE));
    Worker worker;
    try {
      worker = session.stoppableWorker(listener::stopping);
    } catch (BadInputException e) {
      if (talk || last.isNew(Texts.cause(e))) {
        throw e;
      }
      return ExitCode.USAGE;
    }
    long start = System.nanoTime();
    TickResult result;
    try {
      result = worker.tick(options);
    } catch (UnavailableException e) {
      // The tick has sent a notice if the outage is new; cron must not mail it every minute.
      if (talk && !listener.hasTold(worker.mask(Texts.cause(e)))) {
        throw e;
      }
      return ExitCode.UNAVAILABLE;
    } catch (BadInputException e) {
      throw e;
    } catch (WorkerException e) {
      String failure = worker.mask(Texts.cause(e));
      if (talk || last.isNew(failure)) {
        unsent.keepIfLost(failure);
        throw e;
      }
      return ExitCode.FAILED;
    }
    last.clear();
    idle.ifPresent(note -> note.leave(result, worker, session::anotherWorker));
    if (!result.stuck().isEmpty()) {
      session.keepOpen();
    }
    if (talk) {
      String time = Durations.format(Duration.ofNanos(System.nanoTime() - start));
      session
          .out()
          .line(
              result.turns() == 0
                  ? "No job got a turn."
                  : Texts.count(result.turns(), "job") + " got a turn in " + time + ".");
    }
    return ExitCode.OK;
  }

  private TickOptions options() {
    TickOptions options = TickOptions.defaults();
    options = budget == null ? options : options.budget(budget);
    options = limit == null ? options : options.limit(limit);
    return parallel == null ? options : options.parallel(parallel);
  }
}
