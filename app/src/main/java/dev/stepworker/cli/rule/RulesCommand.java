package dev.stepworker.cli.rule;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.FileFormat;
import dev.stepworker.api.NewEvent;
import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.command.ExitCode;
import dev.stepworker.cli.command.Inputs;
import dev.stepworker.cli.command.NotationOptions;
import dev.stepworker.cli.command.ShowingCommand;
import dev.stepworker.cli.terminal.Screen.Style;
import dev.stepworker.cli.terminal.TextTable;
import dev.stepworker.cli.terminal.TextTable.Cell;
import dev.stepworker.internal.value.Names;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.view.JsonObject;
import dev.stepworker.model.Problem;
import dev.stepworker.model.RuleView;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = "List, switch, try, export and import rules.",
    customSynopsis = {
      "worker rules [OPTIONS]",
      "       worker rules enable|disable|export|delete NAME",
      "       worker rules import FILE [--name NAME]",
      "       worker rules test EVENT [name=value...]"
    })
public final class RulesCommand extends ShowingCommand {
  private static final List<String> ACTIONS =
      List.of("enable", "disable", "test", "export", "import", "delete");

  @Parameters(hidden = true)
  List<String> words = new ArrayList<>();

  @Option(
      names = "--data",
      paramLabel = "JSON|@FILE",
      description = "For test: fields as a JSON object.")
  @Nullable String data;

  @Option(
      names = "--name",
      paramLabel = "NAME",
      description = "For import: the rule's name. Default: the file's.")
  @Nullable String name;

  @Mixin NotationOptions notation = new NotationOptions();

  @Override
  public int run(CommandSession session) {
    String action = words.isEmpty() ? "" : words.get(0);
    checkUsage(action);
    switch (action) {
      case "" -> list(session);
      case "test" -> {
        NewEvent event = Inputs.event(session, words.get(1), words.subList(2, words.size()), data);
        return RuleTrials.show(
            session,
            json,
            words.get(1),
            session.worker().rules().test(event.format(notation.addTo(FileFormat.detect()))));
      }
      case "export" -> export(session, words.get(1));
      case "import" -> store(session, words.get(1));
      case "delete" -> delete(session, words.get(1));
      default -> setEnabled(session, words.get(1), action.equals("enable"));
    }
    return ExitCode.OK;
  }

  private void checkUsage(String action) {
    if (!words.isEmpty() && !ACTIONS.contains(action)) {
      throw new BadInputException(
          "'rules' cannot " + Texts.quote(action) + Names.choices(action, ACTIONS));
    }
    boolean test = action.equals("test");
    if (words.size() == 1 || (words.size() > 2 && !test)) {
      String argument = test ? "EVENT [name=value...]" : action.equals("import") ? "FILE" : "NAME";
      throw new BadInputException("write it as: worker rules " + action + " " + argument);
    }
    if (!test && (data != null || notation.dateOrder != null || notation.decimal != null)) {
      throw new BadInputException("--data, --date-order and --decimal go with 'rules test'");
    }
    if (name != null && !action.equals("import")) {
      throw new BadInputException("--name goes with 'rules import'");
    }
  }

  private void list(CommandSession session) {
    List<RuleView> rules = session.worker().rules().list();
    if (json) {
      session.out().json(rules.stream().map(RuleJson::of).toList());
      return;
    }
    if (rules.isEmpty()) {
      session.out().line("No rules in " + session.home().resolve("rules") + ".");
      return;
    }
    TextTable table = new TextTable("NAME", "STATE", "ON", "FROM", "TITLE");
    for (RuleView rule : rules) {
      boolean broken = isBroken(rule);
      table.add(
          Cell.of(rule.name()),
          new Cell(
              rule.enabled() ? broken ? "broken" : "on" : broken ? "off, broken" : "off",
              broken ? Style.RED : rule.enabled() ? Style.GREEN : Style.DIM),
          Cell.of(String.join(", ", rule.events())),
          Cell.of(rule.origin().contains("/") ? "file" : rule.origin()),
          Cell.of(rule.title().equals(rule.name()) ? null : rule.title()));
    }
    session.out().lines(table.lines(session.screen(), session.screen().size().columns()));
    if (rules.stream().anyMatch(RulesCommand::isBroken)) {
      session.complain("a broken rule does not fire: see '" + session.suggest("check") + "'");
    }
  }

  private void setEnabled(CommandSession session, String rule, boolean on) {
    long jobs = session.worker().rules().setEnabled(rule, on);
    RuleView view = find(session, rule).orElseThrow();
    if (json) {
      session.out().json(RuleJson.object(view).put("unfinished_jobs", jobs).map());
    } else {
      session
          .out()
          .line(
              "Rule "
                  + rule
                  + " is "
                  + (on ? "on." : "off.")
                  + (on || jobs == 0
                      ? ""
                      : " It leaves "
                          + Texts.count(jobs, "unfinished job")
                          + ": see '"
                          + session.suggest("status")
                          + "'."));
    }
    if (on && isBroken(view)) {
      session.complain("it is broken, and does not fire: " + view.problems().get(0));
    }
  }

  private void export(CommandSession session, String rule) {
    String yaml = session.worker().rules().export(rule);
    if (json) {
      session.out().json(new JsonObject().put("name", rule).put("yaml", yaml).map());
    } else {
      session.out().print(yaml);
    }
  }

  private void store(CommandSession session, String file) {
    if (name == null && file.equals("-")) {
      throw new BadInputException("a rule from standard input needs a name: add --name");
    }
    String rule =
        name != null
            ? name
            : file.substring(file.lastIndexOf('/') + 1).replaceFirst("\\.ya?ml$", "");
    String yaml = Inputs.read(session, file, "a rule has a limit of 1 MiB");
    Optional<RuleView> before = find(session, rule);
    try {
      session.worker().rules().save(rule, yaml);
    } catch (BadInputException e) {
      // The problems name the user's file, since the rule is not in the database yet.
      String source = file.equals("-") ? "standard input" : file;
      throw new BadInputException(
          Texts.cause(e).replace("database/" + rule + ":", source + ":"), e);
    }
    RuleView view = find(session, rule).orElseThrow();
    if (json) {
      session.out().json(RuleJson.of(view));
    } else {
      session
          .out()
          .line(
              "Rule "
                  + rule
                  + " is stored in the database"
                  + before
                      .map(
                          old ->
                              ", in place of the "
                                  + (old.origin().equals("preset") ? "preset" : "earlier one"))
                      .orElse("")
                  + ", and is "
                  + (view.enabled() ? "on." : "off."));
    }
  }

  private void delete(CommandSession session, String rule) {
    session.worker().rules().delete(rule);
    if (json) {
      session.out().json(Map.of("name", rule));
    } else {
      session.out().line("Rule " + rule + " is deleted from the database.");
    }
  }

  private static Optional<RuleView> find(CommandSession session, String name) {
    return session.worker().rules().list().stream()
        .filter(rule -> rule.name().equals(name))
        .findFirst();
  }

  private static boolean isBroken(RuleView rule) {
    return !rule.problems().stream().allMatch(Problem::warning);
  }
}
