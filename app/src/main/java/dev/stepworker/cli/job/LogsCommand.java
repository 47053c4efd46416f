package dev.stepworker.cli.job;

import dev.stepworker.Worker;
import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.command.ExitCode;
import dev.stepworker.cli.command.Poller;
import dev.stepworker.cli.command.ShowingCommand;
import dev.stepworker.cli.terminal.Output;
import dev.stepworker.internal.view.JsonObject;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Print a job's log, with the output of its steps.")
public final class LogsCommand extends ShowingCommand {
  private static final Duration POLL = Duration.ofMillis(200);

  @Parameters(paramLabel = "ID", description = "The job's id.")
  long id;

  @Option(
      names = {"-f", "--follow"},
      description = "Go on until the job is done, failed or aborted.")
  boolean follow;

  @Option(
      names = "--step",
      paramLabel = "NAME",
      description = "Only what this step has written, in all its attempts.")
  @Nullable String step;

  @Override
  public int run(CommandSession session) {
    Worker worker = session.worker();
    Output out = session.out();
    LogReader log = new LogReader(worker, id, step);
    if (follow) {
      Poller poller = new Poller();
      session.process().onStop().accept(poller::end);
      boolean unfinished;
      do {
        // The state first, so that the last lines of a job that ends meanwhile are not missed.
        unfinished = worker.job(id).state().isUnfinished();
        log.drain(json ? text -> out.jsonLine(json(text)) : out::print);
      } while (unfinished && out.isOpen() && poller.sleep(POLL));
    } else if (json) {
      StringBuilder all = new StringBuilder();
      log.drain(all::append);
      out.json(json(all.toString()));
    } else {
      log.drain(out::print);
    }
    if (step != null && !json && !log.hasReadAnything()) {
      session.complain(
          "step "
              + step
              + " of job "
              + id
              + " has not run, or has written nothing (see: worker status "
              + id
              + ")");
    }
    return ExitCode.OK;
  }

  private Object json(String text) {
    return new JsonObject().put("id", id).put("text", text).map();
  }
}
