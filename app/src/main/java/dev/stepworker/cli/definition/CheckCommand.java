package dev.stepworker.cli.definition;

import dev.stepworker.Worker;
import dev.stepworker.api.BadInputException;
import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.command.ExitCode;
import dev.stepworker.cli.command.ShowingCommand;
import dev.stepworker.cli.terminal.TerminalText;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.view.JsonObject;
import dev.stepworker.model.Problem;
import java.nio.file.Files;
import java.util.List;
import picocli.CommandLine.Command;

@Command(description = "List every problem in the home, and the jobs that it would strand.")
public final class CheckCommand extends ShowingCommand {
  @Override
  public int run(CommandSession session) {
    if (!Files.isDirectory(session.home())) {
      throw new BadInputException(
          "there is no home at "
              + session.home()
              + ": make one with '"
              + session.suggest("init")
              + "'");
    }
    List<Problem> problems = problems(session);
    boolean ok = problems.stream().allMatch(Problem::warning);
    if (json) {
      session
          .out()
          .json(
              new JsonObject()
                  .put("ok", ok)
                  .put("problems", problems.stream().map(CheckCommand::json).toList())
                  .map());
    } else if (problems.isEmpty()) {
      session
          .out()
          .line(
              "No problems in "
                  + Texts.count(session.worker().workflows().size(), "workflow")
                  + rules(session.worker().rules().list().size())
                  + ".");
    } else {
      session
          .out()
          .lines(problems.stream().map(problem -> TerminalText.safe(problem.toString())).toList());
    }
    return ok ? ExitCode.OK : ExitCode.FAILED;
  }

  private static String rules(int count) {
    return count == 0 ? "" : " and " + Texts.count(count, "rule");
  }

  private static List<Problem> problems(CommandSession session) {
    Worker worker;
    try {
      worker = session.worker();
    } catch (BadInputException e) {
      List<Problem> problems = Worker.checkFiles(session.home());
      if (problems.stream().allMatch(Problem::warning)) {
        throw e;
      }
      return problems;
    }
    return worker.check();
  }

  public static Object json(Problem problem) {
    boolean inFile = !problem.file().isEmpty();
    return new JsonObject()
        .put("file", inFile ? problem.file() : null)
        .put("line", inFile ? problem.line() : null)
        .put("column", inFile ? problem.column() : null)
        .put("message", problem.message())
        .put("warning", problem.warning())
        .map();
  }
}
