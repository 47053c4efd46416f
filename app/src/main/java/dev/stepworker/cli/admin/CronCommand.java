package dev.stepworker.cli.admin;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.WorkerException;
import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.command.ExitCode;
import dev.stepworker.cli.command.ShowingCommand;
import dev.stepworker.cli.terminal.Output;
import dev.stepworker.cli.terminal.TerminalText;
import dev.stepworker.internal.config.DatabaseNames;
import dev.stepworker.internal.supervise.StayingNote;
import dev.stepworker.internal.supervise.StayingRole;
import dev.stepworker.internal.value.FilePaths;
import dev.stepworker.internal.value.Names;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.view.JsonObject;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Keep one line for this home in your crontab, which ticks every minute.")
public final class CronCommand extends ShowingCommand {
  private static final List<String> ACTIONS = List.of("install", "remove", "print");

  @Parameters(
      paramLabel = "install|remove|print",
      description = "Add or update the line, take it out, or only show it.")
  String action = "";

  @Option(
      names = "--stay",
      description = "Have cron keep one 'run-next --stay' running, which starts new work at once.")
  boolean stay;

  @Override
  public int run(CommandSession session) throws IOException {
    if (!ACTIONS.contains(action)) {
      throw new BadInputException(
          Texts.quote(action)
              + " is not one of "
              + String.join(", ", ACTIONS)
              + Names.didYouMean(action, ACTIONS));
    }
    if (stay && action.equals("remove")) {
      throw new BadInputException("'cron remove' takes out either kind of line: leave out --stay");
    }
    CronLine cron = new CronLine(session.home());
    String line = action.equals("remove") ? null : line(session, cron);
    boolean changed = false;
    Optional<StayingNote> dismissed = Optional.empty();
    if (!action.equals("print")) {
      Crontab crontab = new Crontab(session.process());
      String before = crontab.read();
      String after = cron.edit(before, line);
      changed = !before.equals(after);
      if (changed) {
        crontab.write(after);
        // Otherwise the old line's process would go on for ever.
        dismissed = new StayingRole(session.home()).dismissIfUnderCron();
      }
    }
    Output out = session.out();
    if (json) {
      out.json(new JsonObject().put("line", line).put("changed", changed).map());
    } else if (line == null) {
      out.line(
          (changed ? "Removed the line for " : "Your crontab has no line for ")
              + TerminalText.safe(session.home().toString())
              + ".");
    } else if (action.equals("install")) {
      out.line(
          (changed ? "Your crontab now has this line:" : "Your crontab has this line already:")
              + "\n  "
              + line);
    } else {
      out.line(line);
    }
    if (!json && dismissed.isPresent()) {
      out.line(
          "Process "
              + dismissed.get().pid()
              + ", which the old line started, exits after its running calls.");
    }
    return ExitCode.OK;
  }

  private String line(CommandSession session, CronLine cron) {
    String launcher = System.getProperty("stepworker.launcher");
    if (launcher == null) {
      throw new WorkerException(
          "cannot tell where the launcher is: start this command through bin/worker");
    }
    String database = session.database();
    if (database != null && CommandSession.holdsPassword(database)) {
      // The URL cannot just be left out, since the cron line would then tick on another database.
      throw new BadInputException(
          "the database's URL holds a password, which must not go into a crontab: set 'database' in"
              + " worker.yaml, with the password from secrets.env, and leave out --db and"
              + " WORKER_DB");
    }
    return cron.text(
        System.getProperty("java.home"),
        launcher,
        database == null ? null : absolute(database),
        stay);
  }

  private static String absolute(String database) {
    String path = database.replaceFirst("^jdbc:sqlite:", "");
    return path.startsWith("jdbc:") || path.contains("://") || DatabaseNames.isKeywords(path)
        ? database
        : FilePaths.absolute(path, Path.of("")).toString();
  }
}
