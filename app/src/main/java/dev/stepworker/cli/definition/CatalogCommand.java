package dev.stepworker.cli.definition;

import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.command.ExitCode;
import dev.stepworker.cli.command.ShowingCommand;
import dev.stepworker.cli.terminal.Screen;
import dev.stepworker.cli.terminal.Screen.Style;
import dev.stepworker.cli.terminal.TerminalText;
import dev.stepworker.internal.view.FieldFormatter;
import dev.stepworker.internal.view.JsonObject;
import dev.stepworker.model.CatalogView;
import dev.stepworker.model.CatalogView.Entry;
import dev.stepworker.model.Problem;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import picocli.CommandLine.Command;

@Command(description = "Describe every event, condition, action and type.")
public final class CatalogCommand extends ShowingCommand {
  @Override
  public int run(CommandSession session) {
    CatalogView catalog = session.worker().catalog();
    Map<String, List<Entry>> kinds = new LinkedHashMap<>();
    kinds.put("Events", catalog.events());
    kinds.put("Conditions", catalog.conditions());
    kinds.put("Actions", catalog.actions());
    kinds.put("Types", catalog.types());
    if (json) {
      JsonObject all = new JsonObject();
      kinds.forEach(
          (kind, entries) ->
              all.put(
                  kind.toLowerCase(Locale.ROOT),
                  entries.stream().map(CatalogCommand::json).toList()));
      session.out().json(all.map());
    } else {
      session.out().lines(lines(session.screen(), kinds));
    }
    if (!catalog.problems().stream().allMatch(Problem::warning)) {
      session.complain(
          "some definitions are broken, and are not listed: see '"
              + session.suggest("check")
              + "'");
    }
    return ExitCode.OK;
  }

  private static List<String> lines(Screen screen, Map<String, List<Entry>> kinds) {
    int columns = screen.size().columns();
    List<String> lines = new ArrayList<>();
    kinds.forEach(
        (kind, entries) -> {
          if (!entries.isEmpty()) {
            lines.addAll(List.of("", screen.paint(Style.BOLD, kind.toUpperCase(Locale.ROOT))));
            entries.forEach(entry -> describe(entry, screen, columns, lines));
          }
        });
    return lines.subList(1, lines.size());
  }

  private static void describe(Entry entry, Screen screen, int columns, List<String> lines) {
    lines.add("");
    lines.add(
        screen.paint(Style.BOLD, entry.name())
            + (entry.label().equals(entry.name()) ? "" : ": " + TerminalText.safe(entry.label()))
            + (entry.group().isEmpty()
                ? ""
                : screen.paint(Style.DIM, " [" + TerminalText.safe(entry.group()) + "]")));
    String about =
        entry.description()
            + (entry.result() == null ? "" : " Its result is " + entry.result() + ".");
    if (!about.isBlank()) {
      TerminalText.wrap(TerminalText.safe(about), columns - 2)
          .forEach(line -> lines.add("  " + line));
    }
    int width =
        entry.fields().stream().mapToInt(field -> TerminalText.width(field.name())).max().orElse(0)
            + 2;
    for (Field field : entry.fields()) {
      String start = "  " + field.name() + " ".repeat(width - TerminalText.width(field.name()));
      for (String line :
          TerminalText.wrap(
              TerminalText.safe(FieldFormatter.summary(field)), columns - width - 2)) {
        lines.add(start + line);
        start = " ".repeat(width + 2);
      }
    }
  }

  private static Object json(Entry entry) {
    FieldType result = entry.result();
    return new JsonObject()
        .put("name", entry.name())
        .put("label", entry.label())
        .put("group", entry.group())
        .put("description", entry.description())
        .put(
            "fields",
            entry.fields().stream()
                .map(
                    field ->
                        FieldFormatter.json(field).put("literal_only", field.isLiteralOnly()).map())
                .toList())
        .put("result", result == null ? null : result.toString())
        .map();
  }
}
