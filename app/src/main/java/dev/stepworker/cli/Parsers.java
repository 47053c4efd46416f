package dev.stepworker.cli;

import dev.stepworker.api.BadInputException;
import dev.stepworker.cli.admin.BackupCommand;
import dev.stepworker.cli.admin.CronCommand;
import dev.stepworker.cli.admin.InitCommand;
import dev.stepworker.cli.admin.MoveCommand;
import dev.stepworker.cli.admin.NotifyCommand;
import dev.stepworker.cli.admin.PruneCommand;
import dev.stepworker.cli.admin.ServeCommand;
import dev.stepworker.cli.command.Subcommand;
import dev.stepworker.cli.definition.CatalogCommand;
import dev.stepworker.cli.definition.CheckCommand;
import dev.stepworker.cli.definition.SchedulesCommand;
import dev.stepworker.cli.definition.WorkflowsCommand;
import dev.stepworker.cli.history.HistoryCommand;
import dev.stepworker.cli.job.BackfillCommand;
import dev.stepworker.cli.job.ControlCommands;
import dev.stepworker.cli.job.DecisionCommands;
import dev.stepworker.cli.job.EnqueueCommand;
import dev.stepworker.cli.job.FailedItemsCommand;
import dev.stepworker.cli.job.LogsCommand;
import dev.stepworker.cli.job.SetCommand;
import dev.stepworker.cli.job.StatusCommand;
import dev.stepworker.cli.job.WhyCommand;
import dev.stepworker.cli.record.RecordsCommand;
import dev.stepworker.cli.rule.EmitCommand;
import dev.stepworker.cli.rule.EventsCommand;
import dev.stepworker.cli.rule.RulesCommand;
import dev.stepworker.cli.run.RunCommand;
import dev.stepworker.cli.run.RunNextCommand;
import dev.stepworker.internal.value.Durations;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.view.JobFormatter;
import dev.stepworker.model.JobState;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.TypeConversionException;

/** Makes picocli's model. That is slow, so only the command that is asked for gets one. */
public final class Parsers {
  /** The commands' names, in the order in which the help lists them. */
  public static final List<String> COMMANDS =
      List.of(
          "init",
          "enqueue",
          "emit",
          "run-next",
          "run",
          "status",
          "history",
          "why",
          "logs",
          "failed-items",
          "approve",
          "reject",
          "abort",
          "pause",
          "resume",
          "restart",
          "set",
          "delete",
          "prune",
          "check",
          "workflows",
          "schedules",
          "backfill",
          "rules",
          "events",
          "records",
          "catalog",
          "serve",
          "cron",
          "notify",
          "backup",
          "move");

  private Parsers() {}

  private static Subcommand create(String name) {
    return switch (name) {
      case "init" -> new InitCommand();
      case "enqueue" -> new EnqueueCommand();
      case "emit" -> new EmitCommand();
      case "rules" -> new RulesCommand();
      case "events" -> new EventsCommand();
      case "records" -> new RecordsCommand();
      case "catalog" -> new CatalogCommand();
      case "run-next" -> new RunNextCommand();
      case "run" -> new RunCommand();
      case "status" -> new StatusCommand();
      case "history" -> new HistoryCommand();
      case "why" -> new WhyCommand();
      case "logs" -> new LogsCommand();
      case "failed-items" -> new FailedItemsCommand();
      case "approve" -> new DecisionCommands.Approve();
      case "reject" -> new DecisionCommands.Reject();
      case "abort" -> new ControlCommands.Abort();
      case "pause" -> new ControlCommands.Pause();
      case "resume" -> new ControlCommands.Resume();
      case "restart" -> new ControlCommands.Restart();
      case "set" -> new SetCommand();
      case "delete" -> new ControlCommands.Delete();
      case "prune" -> new PruneCommand();
      case "serve" -> new ServeCommand();
      case "cron" -> new CronCommand();
      case "notify" -> new NotifyCommand();
      case "backup" -> new BackupCommand();
      case "move" -> new MoveCommand();
      case "check" -> new CheckCommand();
      case "schedules" -> new SchedulesCommand();
      case "backfill" -> new BackfillCommand();
      case "workflows" -> new WorkflowsCommand();
      default -> throw new IllegalArgumentException(name);
    };
  }

  /** Takes the command's name out of the words, and gives the parser for the rest. */
  public static CommandLine take(List<String> words) {
    int at = 0;
    while (at < words.size()) {
      String word = words.get(at);
      if (word.equals("--home") || word.equals("--db")) {
        at += 2;
      } else if (word.startsWith("--home=") || word.startsWith("--db=")) {
        at++;
      } else if (word.equals("help")) {
        words.set(at, "--help");
        break;
      } else if (COMMANDS.contains(word)) {
        words.remove(at);
        return configure(new CommandLine(create(word)).setCommandName("worker " + word));
      } else {
        break;
      }
    }
    return whole();
  }

  /**
   * Parses a plain {@code run-next}, as cron runs it, without picocli's model, which would take a
   * fifth of its time. Returns null for any other command line.
   */
  static @Nullable RunNextCommand plainTick(List<String> words) {
    Map<String, String> given = new HashMap<>();
    for (int at = 0; at < words.size(); at++) {
      String word = words.get(at);
      boolean valued =
          (word.equals("--home") || word.equals("--db"))
              && at + 1 < words.size()
              && !words.get(at + 1).startsWith("-");
      if (!(valued || word.equals("run-next"))
          || given.put(word, valued ? words.get(++at) : "") != null) {
        return null;
      }
    }
    if (!given.containsKey("run-next")) {
      return null;
    }
    RunNextCommand tick = new RunNextCommand();
    tick.home = given.get("--home");
    tick.database = given.get("--db");
    return tick;
  }

  /** The model of all commands, for help. */
  public static CommandLine whole() {
    CommandLine root = new CommandLine(new RootCommand());
    COMMANDS.forEach(name -> root.addSubcommand(name, create(name)));
    return configure(root);
  }

  private static CommandLine configure(CommandLine parser) {
    return parser
        .setExpandAtFiles(false)
        .registerConverter(Long.class, Parsers::number)
        .registerConverter(long.class, Parsers::number)
        .registerConverter(Integer.class, Parsers::smallNumber)
        .registerConverter(int.class, Parsers::smallNumber)
        .registerConverter(Duration.class, Parsers::duration)
        .registerConverter(JobState.class, Parsers::state);
  }

  private static long number(String text) {
    try {
      return Long.parseLong(text);
    } catch (NumberFormatException e) {
      throw new TypeConversionException(
          Texts.quote(text)
              + (text.matches("-?\\d+") ? " is out of range" : " is not a whole number"));
    }
  }

  private static int smallNumber(String text) {
    long number = number(text);
    if (number != (int) number) {
      throw new TypeConversionException(Texts.quote(text) + " is out of range");
    }
    return (int) number;
  }

  private static Duration duration(String text) {
    try {
      return Durations.parse(text);
    } catch (BadInputException e) {
      throw new TypeConversionException(e.getMessage());
    }
  }

  private static JobState state(String text) {
    try {
      return JobFormatter.state(text);
    } catch (BadInputException e) {
      throw new TypeConversionException(e.getMessage());
    }
  }
}
