package dev.stepworker.cli.rule;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.BadInputException;
import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.command.ExitCode;
import dev.stepworker.cli.command.ShowingCommand;
import dev.stepworker.cli.terminal.Screen;
import dev.stepworker.cli.terminal.Screen.Style;
import dev.stepworker.cli.terminal.TerminalText;
import dev.stepworker.cli.terminal.TextTable;
import dev.stepworker.cli.terminal.TextTable.Cell;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.value.Times;
import dev.stepworker.internal.view.JobFormatter;
import dev.stepworker.model.EventView;
import dev.stepworker.model.RuleVerdict;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = "Show recent events and what the rules made of them, or replay one.",
    customSynopsis = {
      "worker events [OPTIONS] [ID]",
      "       worker events replay ID [--rule NAME]"
    })
public final class EventsCommand extends ShowingCommand {
  private static final int LONGEST_VALUE = 400;

  @Parameters(hidden = true)
  List<String> words = new ArrayList<>();

  @Option(
      names = "--event",
      paramLabel = "NAME",
      description = "List only the events of this name.")
  @Nullable String name;

  @Option(names = "--limit", paramLabel = "N", description = "List at most N events. Default: 50.")
  @Nullable Integer limit;

  @Option(
      names = "--rule",
      paramLabel = "NAME",
      description =
          "For replay: try only this rule. Default: all that are on, even those that fired.")
  @Nullable String rule;

  @Override
  public int run(CommandSession session) {
    boolean replay = !words.isEmpty() && words.get(0).equals("replay");
    if (replay ? words.size() != 2 : words.size() > 1 || rule != null) {
      throw new BadInputException(
          "write it as 'events', 'events ID' or 'events replay ID [--rule NAME]'");
    }
    if (words.isEmpty()) {
      list(session, session.worker().events().recent(name, requireNonNullElse(limit, 50)));
      return ExitCode.OK;
    }
    String id = words.get(words.size() - 1);
    if (!id.matches("\\d{1,18}")) {
      throw new BadInputException(
          Texts.quote(id)
              + " is not an event's ID: give a number, or list the events of a name with --event");
    }
    if (name != null || limit != null) {
      throw new BadInputException(
          "--event and --limit are for the list: leave them out with an ID");
    }
    if (replay) {
      return replay(session, Long.parseLong(id));
    }
    EventView event = session.worker().events().get(Long.parseLong(id));
    if (json) {
      session.out().json(RuleJson.of(event));
    } else {
      session.out().lines(describe(session, event));
    }
    return ExitCode.OK;
  }

  static String words(String verdict) {
    return verdict.replace('-', ' ');
  }

  static Style style(String verdict) {
    return switch (verdict) {
      case "matched" -> Style.GREEN;
      case "not-matched" -> Style.PLAIN;
      default -> Style.RED;
    };
  }

  private void list(CommandSession session, List<EventView> events) {
    if (json) {
      session.out().json(events.stream().map(RuleJson::of).toList());
      return;
    }
    if (events.isEmpty()) {
      session
          .out()
          .line(
              name == null
                  ? "No events."
                  : "No events named " + TerminalText.safe(Texts.quote(name)) + ".");
      return;
    }
    Map<Long, List<Long>> takers =
        session.worker().events().takenBy(events.stream().map(EventView::id).toList());
    TextTable table = new TextTable("ID", "EVENT", "EMITTED", "FIELDS", "RULES");
    for (EventView event : events) {
      List<String> fields = new ArrayList<>();
      event
          .fields()
          .forEach((field, value) -> fields.add(field + "=" + Texts.line(Json.text(value), 200)));
      table.add(
          Cell.of(event.id()),
          Cell.of(event.name()),
          Cell.of(Times.relative(event.createdAt(), session.worker().now())),
          Cell.of(TerminalText.cut(String.join(" ", fields), 32)),
          summary(event, takers.get(event.id())));
    }
    session.out().lines(table.lines(session.screen(), session.screen().size().columns()));
  }

  /** Troubles come first, since a long line is cut at its end. */
  private static Cell summary(EventView event, @Nullable List<Long> takers) {
    if (event.verdicts().isEmpty() && takers != null) {
      return new Cell("taken by " + jobs(takers), Style.PLAIN);
    }
    if (event.verdicts().isEmpty()) {
      return new Cell(
          event.matchedAt() == null ? "waits for the next tick" : "no rule listened", Style.DIM);
    }
    List<RuleVerdict> sorted = new ArrayList<>(event.verdicts());
    sorted.sort(
        Comparator.comparing((RuleVerdict each) -> each.error() == null)
            .thenComparing(each -> each.jobId() == null));
    return new Cell(
        sorted.stream()
                .map(
                    each ->
                        each.rule()
                            + " "
                            + words(each.verdict())
                            + (each.jobId() == null ? "" : " (job " + each.jobId() + ")"))
                .collect(Collectors.joining(", "))
            + (takers == null ? "" : "; taken by " + jobs(takers)),
        sorted.get(0).error() == null ? Style.PLAIN : Style.RED);
  }

  private static String jobs(List<Long> ids) {
    return "job " + ids.get(0) + (ids.size() == 1 ? "" : " and " + (ids.size() - 1) + " more");
  }

  private static List<String> describe(CommandSession session, EventView event) {
    Screen screen = session.screen();
    Instant matched = event.matchedAt();
    List<String> lines = new ArrayList<>();
    lines.add(
        screen.paint(Style.BOLD, "Event " + event.id() + ": " + TerminalText.safe(event.name())));
    lines.add(
        "Emitted    "
            + JobFormatter.time(session.worker(), event.createdAt())
            + (event.causeJob() == null ? "" : " by job " + event.causeJob()));
    lines.add(
        "Matched    "
            + (matched == null
                ? "not yet: the next tick does that"
                : JobFormatter.time(session.worker(), matched)));
    List<Long> takers = session.worker().events().takenBy(List.of(event.id())).get(event.id());
    if (takers != null) {
      lines.add("Taken by   " + jobs(takers));
    }
    if (!event.fields().isEmpty()) {
      lines.addAll(List.of("", screen.paint(Style.BOLD, "Fields")));
      event
          .fields()
          .forEach(
              (field, value) ->
                  lines.add(
                      "  "
                          + TerminalText.safe(
                              field + ": " + Texts.line(Json.text(value), LONGEST_VALUE))));
    }
    if (matched != null) {
      lines.addAll(List.of("", screen.paint(Style.BOLD, "Rules")));
      verdicts(screen, event.verdicts()).forEach(line -> lines.add("  " + line));
      event.verdicts().stream()
          .filter(each -> each.verdict().equals("threw") || each.verdict().equals("broken"))
          .findFirst()
          .ifPresent(
              each ->
                  lines.addAll(
                      List.of(
                          "",
                          "After a fix: "
                              + session.suggest(
                                  "events replay "
                                      + event.id()
                                      + " --rule "
                                      + TerminalText.safe(each.rule())))));
    }
    return lines;
  }

  private static List<String> verdicts(Screen screen, List<RuleVerdict> verdicts) {
    List<String> lines = new ArrayList<>();
    for (RuleVerdict each : verdicts) {
      String error = each.error();
      lines.add(
          TerminalText.safe(each.rule())
              + ": "
              + screen.paint(style(each.verdict()), words(each.verdict()))
              + (each.jobId() == null
                  ? ""
                  : (each.verdict().equals("matched") ? ", job " : ", 'else' is job ")
                      + each.jobId())
              + (error == null ? "" : ": " + TerminalText.safe(error)));
    }
    return lines.isEmpty() ? List.of("No rule that is on listened.") : lines;
  }

  private int replay(CommandSession session, long id) {
    List<RuleVerdict> verdicts = session.worker().events().replay(id, rule);
    if (json) {
      session.out().json(verdicts.stream().map(RuleJson::of).toList());
    } else {
      session.out().lines(verdicts(session.screen(), verdicts));
    }
    return verdicts.stream().allMatch(each -> each.error() == null) ? ExitCode.OK : ExitCode.FAILED;
  }
}
