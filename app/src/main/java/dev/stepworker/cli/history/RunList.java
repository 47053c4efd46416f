package dev.stepworker.cli.history;

import dev.stepworker.cli.terminal.Screen;
import dev.stepworker.cli.terminal.Screen.Style;
import dev.stepworker.cli.terminal.TerminalText;
import dev.stepworker.cli.terminal.TextTable;
import dev.stepworker.cli.terminal.TextTable.Cell;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.ScheduleView;
import dev.stepworker.model.WorkflowHistory;
import dev.stepworker.model.WorkflowHistory.Gap;
import dev.stepworker.model.WorkflowHistory.Run;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** One workflow's history: a summary of all its runs, and then a line for each of the newest. */
final class RunList {
  /** A run that starts later than this after its occurrence names the occurrence too. */
  private static final Duration ON_TIME = Duration.ofMinutes(5);

  private final Screen screen;
  private final ShortTimes times;
  private final int columns;

  RunList(Screen screen, ShortTimes times, int columns) {
    this.screen = screen;
    this.times = times;
    this.columns = columns;
  }

  List<String> lines(WorkflowHistory history, @Nullable ScheduleView schedule, int mostRuns) {
    List<String> lines = new ArrayList<>();
    wrap(history.workflow()).forEach(line -> lines.add(screen.paint(Style.BOLD, line)));
    lines.addAll(wrap(counts(history.runs())));
    history.median().ifPresent(median -> lines.addAll(wrap(durations(history, median))));
    if (schedule != null) {
      lines.addAll(wrap(next(schedule)));
    }
    List<TimelineEntry> entries = TimelineEntry.of(history);
    if (!entries.isEmpty()) {
      lines.add("");
      lines.addAll(table(entries, mostRuns));
    }
    return lines;
  }

  private String counts(List<Run> runs) {
    if (runs.isEmpty()) {
      return "It has never run.";
    }
    Map<Mark, Integer> counts = new EnumMap<>(Mark.class);
    runs.forEach(run -> counts.merge(Mark.of(run), 1, Integer::sum));
    StringJoiner parts = new StringJoiner(", ", ": ", ".");
    counts.forEach((mark, count) -> parts.add(count + " " + mark.word));
    return Texts.count(runs.size(), "run")
        + runs.stream()
            .flatMap(run -> TimelineEntry.startOf(run).stream())
            .min(Instant::compareTo)
            .map(time -> " since " + times.minute(time))
            .orElse("")
        + parts;
  }

  private static String durations(WorkflowHistory history, Duration median) {
    return "The median is "
        + ShortTimes.elapsed(median)
        + ", and the 95th percentile is "
        + ShortTimes.elapsed(history.p95().orElseThrow())
        + ".";
  }

  private String next(ScheduleView schedule) {
    if (schedule.paused()) {
      Instant until = schedule.pausedUntil();
      return "Its schedule is paused"
          + (until == null ? "." : " until " + times.withWeekday(until) + ".");
    }
    if (schedule.trouble() != null) {
      return "Its schedule " + schedule.trouble();
    }
    return schedule.next().isEmpty()
        ? "Its schedule has no further occurrence."
        : "It runs next on " + times.withWeekday(schedule.next().get(0)) + ".";
  }

  private List<String> table(List<TimelineEntry> entries, int mostRuns) {
    TextTable table = new TextTable("OUTCOME", "JOB", "STARTED", "TOOK", "NOTE");
    int runs = 0;
    for (TimelineEntry entry : entries) {
      if (runs == mostRuns && entry instanceof TimelineEntry.OfRun) {
        break;
      }
      Mark mark = entry.mark();
      Cell outcome = new Cell(mark.sign(screen) + " " + mark.word, mark.style);
      if (entry instanceof TimelineEntry.OfRun each) {
        Run run = each.run();
        runs++;
        table.add(
            outcome,
            Cell.of(run.id()),
            Cell.of(TimelineEntry.startOf(run).map(times::withWeekday).orElse(null)),
            Cell.of(run.state().isUnfinished() ? null : ShortTimes.elapsed(run.worked())),
            Cell.of(note(run)));
      } else if (entry instanceof TimelineEntry.OfGap each) {
        Gap gap = each.gap();
        table.add(
            outcome,
            Cell.of(null),
            new Cell(times.withWeekday(gap.first()), Style.DIM),
            Cell.of(null),
            new Cell(note(gap), Style.DIM));
      }
    }
    return table.lines(screen, columns);
  }

  private String note(Run run) {
    StringJoiner note = new StringJoiner(", ");
    if (run.step() != null) {
      note.add("at step " + run.step());
    }
    if (run.failedItems() > 0) {
      note.add(Texts.count(run.failedItems(), "item") + " failed");
    }
    Instant occurrence = run.scheduledFor();
    if (occurrence != null
        && TimelineEntry.startOf(run).filter(occurrence.plus(ON_TIME)::isBefore).isPresent()) {
      note.add("for " + times.minute(occurrence));
    }
    return note.toString();
  }

  private String note(Gap gap) {
    return gap.count() == 1 ? "" : gap.count() + " up to " + times.minute(gap.last());
  }

  private List<String> wrap(String text) {
    return TerminalText.wrap(TerminalText.safe(text), columns);
  }
}
