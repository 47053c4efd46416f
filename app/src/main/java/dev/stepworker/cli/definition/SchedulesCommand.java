package dev.stepworker.cli.definition;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.Worker;
import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.command.ExitCode;
import dev.stepworker.cli.command.ShowingCommand;
import dev.stepworker.cli.job.Overview;
import dev.stepworker.cli.terminal.Screen;
import dev.stepworker.cli.terminal.TerminalText;
import dev.stepworker.cli.terminal.TextTable;
import dev.stepworker.cli.terminal.TextTable.Cell;
import dev.stepworker.internal.value.Times;
import dev.stepworker.internal.view.JsonObject;
import dev.stepworker.model.Problem;
import dev.stepworker.model.ScheduleView;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "List the schedules, with their coming times.")
public final class SchedulesCommand extends ShowingCommand {
  @Parameters(arity = "0..1", paramLabel = "NAME", description = "Only this workflow's schedule.")
  @Nullable String name;

  @Option(
      names = "--next",
      paramLabel = "N",
      description = "Show this many times for each. Default: 1, or 5 with NAME.")
  @Nullable Integer next;

  @Option(
      names = "--since",
      paramLabel = "TIME",
      description = "Show the times after this one. Default: now.")
  @Nullable String since;

  @Override
  public int run(CommandSession session) {
    Worker worker = session.worker();
    Instant after = since == null ? worker.now() : Times.parse(since, worker.zone());
    List<ScheduleView> views =
        name == null
            ? worker.schedules(after, requireNonNullElse(next, 1))
            : List.of(worker.schedule(name, after, requireNonNullElse(next, 5)));
    if (json) {
      session.out().json(views.stream().map(SchedulesCommand::json).toList());
    } else if (views.isEmpty()) {
      session.out().line("No schedules. Give a workflow one with: schedule: \"30 2 * * *\"");
    } else {
      session.out().lines(name == null ? list(session, views) : describe(session, views.get(0)));
      for (ScheduleView view : views) {
        if (view.trouble() != null) {
          Overview.warning(
                  session.screen(),
                  "the schedule of " + view.workflow() + " " + view.trouble(),
                  session.screen().size().columns())
              .forEach(session.out()::line);
        }
      }
    }
    if (name == null && !Worker.checkFiles(session.home()).stream().allMatch(Problem::warning)) {
      session.complain(
          "some definitions are broken, and their schedules do not run: see '"
              + session.suggest("check")
              + "'");
    }
    return ExitCode.OK;
  }

  private static List<String> list(CommandSession session, List<ScheduleView> views) {
    Worker worker = session.worker();
    TextTable table = new TextTable("WORKFLOW", "CRON", "NEXT", "LAST RUN", "MISSED", "SKIPPED");
    for (ScheduleView view : views) {
      List<String> times = new ArrayList<>();
      if (view.paused()) {
        times.add("paused");
      }
      view.next().forEach(time -> times.add(minute(time, worker.zone())));
      Instant last = view.lastRun();
      table.add(
          Cell.of(view.workflow()),
          Cell.of(view.cron()),
          Cell.of(times.isEmpty() ? null : times.get(0)),
          Cell.of(last == null ? "never" : Times.relative(last, worker.now())),
          Cell.of(view.missed()),
          Cell.of(view.skipped()));
      Cell none = Cell.of("");
      for (int i = 1; i < Math.max(times.size(), view.cronLines().size()); i++) {
        table.add(none, cell(view.cronLines(), i), cell(times, i), none, none, none);
      }
    }
    List<String> lines =
        new ArrayList<>(table.lines(session.screen(), session.screen().size().columns()));
    lines.add(session.screen().paint(Screen.Style.DIM, "Times are in " + worker.zone() + "."));
    return lines;
  }

  private static List<String> describe(CommandSession session, ScheduleView view) {
    Instant now = session.worker().now();
    Instant last = view.lastRun();
    List<String> lines = new ArrayList<>();
    lines.add(session.screen().paint(Screen.Style.BOLD, view.workflow()));
    lines.addAll(
        labelled("cron      ", view.cronLines().stream().map(TerminalText::safe).toList()));
    lines.add("zone      " + view.zone());
    if (view.paused()) {
      Instant until = view.pausedUntil();
      lines.add(
          "paused    until " + (until == null ? "it is resumed" : full(until, view.zone(), now)));
    }
    lines.add(
        "last run  "
            + (last == null ? "never" : full(last, view.zone(), now) + ", job " + view.lastJob()));
    lines.add("missed    " + view.missed());
    lines.add("skipped   " + view.skipped());
    lines.add("queued    " + view.queued());
    lines.addAll(
        labelled(
            "next      ", view.next().stream().map(time -> full(time, view.zone(), now)).toList()));
    return lines;
  }

  private static List<String> labelled(String label, List<String> values) {
    return IntStream.range(0, values.size())
        .mapToObj(i -> (i == 0 ? label : " ".repeat(label.length())) + values.get(i))
        .toList();
  }

  private static Cell cell(List<String> column, int row) {
    return Cell.of(row < column.size() ? column.get(row) : "");
  }

  private static String minute(Instant time, ZoneId zone) {
    return DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm", Locale.ROOT).format(time.atZone(zone));
  }

  /** The offset tells the two halves of a repeated hour apart. */
  private static String full(Instant time, ZoneId zone, Instant now) {
    return DateTimeFormatter.ofPattern("EEE uuuu-MM-dd HH:mm xxx", Locale.US)
            .format(time.atZone(zone))
        + " ("
        + Times.relative(time, now)
        + ")";
  }

  private static Object json(ScheduleView view) {
    return new JsonObject()
        .put("workflow", view.workflow())
        .put("cron", view.cron())
        .put("cron_lines", view.cronLines())
        .put("zone", view.zone().getId())
        .put("next", view.next().stream().map(Times::utc).toList())
        .time("last_run", view.lastRun())
        .put("last_job", view.lastJob())
        .put("missed", view.missed())
        .put("skipped", view.skipped())
        .put("queued", view.queued())
        .put("trouble", view.trouble())
        .put("paused", view.paused())
        .time("paused_until", view.pausedUntil())
        .map();
  }
}
