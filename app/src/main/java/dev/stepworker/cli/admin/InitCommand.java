package dev.stepworker.cli.admin;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.Worker;
import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.command.ExitCode;
import dev.stepworker.cli.command.ShowingCommand;
import dev.stepworker.cli.terminal.Output;
import dev.stepworker.internal.view.JsonObject;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.List;
import picocli.CommandLine.Command;

@Command(description = "Make a home with a commented sample. Files that exist are kept.")
public final class InitCommand extends ShowingCommand {
  @Override
  public int run(CommandSession session) {
    Path home = session.home();
    String path =
        requireNonNullElse(session.process().variable("PATH"), "/usr/local/bin:/usr/bin:/bin");
    List<String> made =
        Worker.init(home, path, ZoneId.systemDefault()).stream()
            .map(file -> home.resolve(file).toString())
            .toList();
    Output out = session.out();
    if (json) {
      out.json(new JsonObject().put("home", home.toString()).put("created", made).map());
      return ExitCode.OK;
    }
    made.forEach(file -> out.line("Created " + file));
    if (made.isEmpty()) {
      out.line(home + " is set up already; nothing was changed.");
    }
    out.lines(
        List.of(
            "",
            "See what there is to run:",
            "  " + session.suggest("workflows"),
            "",
            "To move jobs forward every minute, add a line to your crontab:",
            "  " + session.suggest("cron install")));
    return ExitCode.OK;
  }
}
