package dev.stepworker.cli.job;

import dev.stepworker.api.BadInputException;
import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.command.Inputs;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.value.Times;
import dev.stepworker.model.Control;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Change the priority or the due time of jobs, or correct their data.")
public final class SetCommand extends ControlCommand {
  @Parameters(
      arity = "0..*",
      paramLabel = "ID|name=value",
      description =
          "A job's id, or a value for its data. Without values, you may select jobs with"
              + " --workflow, --tag and --state instead.")
  List<String> words = new ArrayList<>();

  @Option(names = "--data", paramLabel = "JSON|@FILE", description = "Values as a JSON object.")
  @Nullable String data;

  @Option(names = "--priority", paramLabel = "N", description = "Higher runs first.")
  @Nullable Integer priority;

  @Option(
      names = "--at",
      paramLabel = "TIME",
      description = "Not before this time, such as 2027-03-01T09:00.")
  @Nullable String at;

  @Option(names = "--now", description = "Due at once, and ahead of all others for one turn.")
  boolean now;

  public SetCommand() {
    super("change", "Changed");
  }

  @Override
  List<Long> ids() {
    return words.stream().filter(word -> !word.contains("=")).map(SetCommand::id).toList();
  }

  private static long id(String word) {
    try {
      return Long.parseLong(word);
    } catch (NumberFormatException e) {
      throw new BadInputException(Texts.quote(word) + " is neither a job's id nor a name=value", e);
    }
  }

  @Override
  Control control(CommandSession session) {
    List<String> pairs = words.stream().filter(word -> word.contains("=")).toList();
    if (pairs.isEmpty() && data == null) {
      return new Control.Set(
          priority, at == null ? null : Times.parse(at, session.worker().zone()), now);
    }
    if (priority != null || at != null || now) {
      throw new BadInputException(
          "values do not go with --priority, --at or --now: use two commands");
    }
    if (ids().isEmpty()) {
      throw new BadInputException(
          "the old values are lost, so name the jobs by their IDs, not by filters");
    }
    pairs.forEach(SetCommand::refuseMistypedOption);
    Inputs.Values given = Inputs.values(session, pairs, data);
    return new Control.SetData(System.getProperty("user.name"), given.json(), given.texts());
  }

  /** A job may have any name in its data, so this slip would otherwise pass unnoticed. */
  private static void refuseMistypedOption(String pair) {
    if (pair.matches("priority=-?\\d+")) {
      throw new BadInputException(
          "to change a job's priority, write --"
              + pair.replace('=', ' ')
              + "; to set a value of that name in its data, use --data");
    }
  }
}
