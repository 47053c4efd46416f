package dev.stepworker.cli.admin;

import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.command.ExitCode;
import dev.stepworker.cli.command.ShowingCommand;
import dev.stepworker.cli.terminal.TerminalText;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.view.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Write a consistent copy of the SQLite database, while ticks go on.")
public final class BackupCommand extends ShowingCommand {
  @Parameters(paramLabel = "FILE", description = "Where the copy goes.")
  String file = "";

  @Option(names = "--force", description = "Replace the file if it exists.")
  boolean force;

  @Override
  public int run(CommandSession session) throws IOException {
    Path target = session.path(file);
    session.worker().backup(target, force);
    if (json) {
      session
          .out()
          .json(
              new JsonObject()
                  .put("file", target.toString())
                  .put("bytes", Files.size(target))
                  .map());
    } else if (session.out().isTerminal()) {
      session
          .out()
          .line(
              "Wrote "
                  + TerminalText.safe(target.toString())
                  + " ("
                  + Texts.count(Files.size(target), "byte")
                  + ").");
    }
    return ExitCode.OK;
  }
}
