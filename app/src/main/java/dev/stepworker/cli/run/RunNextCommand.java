package dev.stepworker.cli.run;

import dev.stepworker.Worker;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.UnavailableException;
import dev.stepworker.api.WorkerException;
import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.command.ExitCode;
import dev.stepworker.cli.command.JobSelection;
import dev.stepworker.cli.command.Subcommand;
import dev.stepworker.cli.terminal.Screen;
import dev.stepworker.cli.terminal.TerminalText;
import dev.stepworker.internal.value.Durations;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.TickListener;
import dev.stepworker.model.TickOptions;
import dev.stepworker.model.TickResult;
import java.time.Duration;
import java.util.List;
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

  @Mixin JobSelection selection = new JobSelection();

  @Option(names = "--verbose", description = "Print each turn, also off a terminal.")
  boolean verbose;

  @Override
  public int run(CommandSession session) {
    boolean talk = verbose || session.out().isTerminal();
    UnsentNotices unsent = new UnsentNotices(session.home());
    Listener listener = new Listener(session, unsent, talk);
    TickOptions options = options().listener(listener);
    unsent.take().forEach(listener::notice);
    LastFailure last = new LastFailure(session.home());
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
      result = worker.tick(options.filter(selection.narrow(JobFilter.all(), List.of())));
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

  private static final class Listener implements TickListener {
    private final CommandSession session;
    private final UnsentNotices unsent;
    private final boolean talk;
    private volatile String lastNotice = "";

    Listener(CommandSession session, UnsentNotices unsent, boolean talk) {
      this.session = session;
      this.unsent = unsent;
      this.talk = talk;
    }

    @Override
    public void notice(String line) {
      lastNotice = line;
      session.complain(line);
      unsent.keepIfLost(session.mask(line));
    }

    boolean hasTold(String line) {
      return line.equals(lastNotice);
    }

    void stopping() {
      if (talk) {
        session.out().line("Stopping at the next checkpoint.");
      }
    }

    @Override
    public void turnEnded(long id, String workflow, JobState state, @Nullable String step) {
      if (talk) {
        session
            .out()
            .line(
                "job "
                    + id
                    + " ("
                    + TerminalText.safe(workflow)
                    + "): "
                    + session.screen().paint(Screen.Style.of(state), state.toString())
                    + (step == null ? "" : " at " + TerminalText.safe(step)));
      }
    }
  }
}
