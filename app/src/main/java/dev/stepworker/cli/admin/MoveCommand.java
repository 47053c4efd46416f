package dev.stepworker.cli.admin;

import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.command.ExitCode;
import dev.stepworker.cli.command.ShowingCommand;
import dev.stepworker.cli.terminal.TerminalText;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.view.JsonObject;
import dev.stepworker.model.MoveResult;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(description = "Move the state from SQLite into an empty PostgreSQL database.")
public final class MoveCommand extends ShowingCommand {
  @Option(
      names = "--to",
      required = true,
      paramLabel = "URL",
      description =
          "Such as postgres://user@host/name. Give the password in PGPASSWORD or ~/.pgpass.")
  String url = "";

  @Override
  public int run(CommandSession session) {
    MoveResult moved = session.worker().moveTo(url);
    if (json) {
      session
          .out()
          .json(
              new JsonObject()
                  .put("database", moved.database())
                  .put("jobs", moved.jobs())
                  .put("rows", moved.rows())
                  .map());
    } else {
      session
          .out()
          .lines(
              List.of(
                  "Moved "
                      + Texts.count(moved.jobs(), "job")
                      + " ("
                      + Texts.count(moved.rows(), "row")
                      + " in all) to "
                      + TerminalText.safe(moved.database())
                      + ".",
                  session.database() == null
                      ? "Now set 'database' in "
                          + TerminalText.safe(session.home().resolve("worker.yaml").toString())
                          + " to the URL that you gave."
                      : "Now change --db or WORKER_DB, in your crontab too, to the URL that you"
                          + " gave.",
                  "The old file refuses all commands from now on."));
    }
    return ExitCode.OK;
  }
}
