package dev.stepworker.cli;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.model.Control;
import dev.stepworker.model.ControlResult;
import dev.stepworker.model.JobFilter;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** What the commands that change jobs share: choosing the jobs, and reporting on each. */
abstract class ControlCommand extends ShowingCommand {
  @Parameters(arity = "1..*", paramLabel = "ID", description = "A job's id.")
  List<Long> ids = new ArrayList<>();

  private final String verb;
  private final String done;

  ControlCommand(String verb, String done) {
    this.verb = verb;
    this.done = done;
  }

  abstract Control control();

  @Override
  final int run(Session session) {
    ControlResult result = session.worker().control(JobFilter.ids(ids), control());
    if (json) {
      session
          .out()
          .json(
              new JsonObject()
                  .put("changed", result.changed())
                  .put(
                      "refused",
                      result.refused().entrySet().stream()
                          .map(
                              job ->
                                  new JsonObject()
                                      .put("id", job.getKey())
                                      .put("reason", job.getValue())
                                      .map())
                          .toList())
                  .put("still_stopping", result.stillStopping())
                  .map());
    } else {
      session.out().lines(result.changed().stream().map(id -> done + " job " + id + ".").toList());
      result
          .refused()
          .forEach(
              (id, reason) -> session.complain("cannot " + verb + " job " + id + ": " + reason));
      result
          .stillStopping()
          .forEach(
              id ->
                  session.complain("job " + id + " is aborted, but its step has not stopped yet"));
    }
    return result.refused().isEmpty() ? Cli.OK : Cli.FAILED;
  }

  @Command(description = "Stop jobs and their running steps. They keep their position.")
  static final class Abort extends ControlCommand {
    @Option(names = "--reason", paramLabel = "TEXT", description = "Why; status shows it.")
    @Nullable String reason;

    Abort() {
      super("abort", "Aborted");
    }

    @Override
    Control control() {
      return new Control.Abort(
          requireNonNullElse(reason, "aborted by " + System.getProperty("user.name")));
    }
  }

  @Command(description = "Hold jobs at their next checkpoint.")
  static final class Pause extends ControlCommand {
    Pause() {
      super("pause", "Paused");
    }

    @Override
    Control control() {
      return new Control.Pause();
    }
  }

  @Command(description = "Continue paused, aborted or failed jobs where they stood.")
  static final class Resume extends ControlCommand {
    Resume() {
      super("resume", "Resumed");
    }

    @Override
    Control control() {
      return new Control.Resume();
    }
  }

  @Command(description = "Run jobs again from the first step, with their original input.")
  static final class Restart extends ControlCommand {
    @Option(
        names = "--step",
        paramLabel = "STEP",
        description = "From this step instead, with the current data.")
    @Nullable String step;

    @Option(
        names = "--failed-items",
        description = "Only the items that a loop recorded as failed; --step says which loop.")
    boolean failedItems;

    Restart() {
      super("restart", "Restarted");
    }

    @Override
    Control control() {
      if (failedItems) {
        return new Control.RestartFailedItems(step);
      }
      return step == null ? new Control.Restart() : new Control.RestartAt(step);
    }
  }
}
