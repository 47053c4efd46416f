package dev.stepworker.cli.history;

import dev.stepworker.cli.terminal.Screen;
import dev.stepworker.cli.terminal.Screen.Style;
import dev.stepworker.cli.terminal.TerminalText;
import dev.stepworker.cli.terminal.TextTable.Cell;
import dev.stepworker.model.ScheduleView;
import dev.stepworker.model.WorkflowHistory;
import dev.stepworker.model.WorkflowHistory.Run;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A row for each workflow, with its latest runs as a strip of marks. The strip gives way to the
 * names, and a name that is still too long gets a line of its own, so that none is cut.
 */
final class WorkflowTable {
  private static final String NAME = "WORKFLOW";
  private static final String STRIP = "OLD TO NEW";
  private static final List<String> HEADINGS = List.of("LAST", "WHEN", "TOOK", "MEDIAN", "NEXT");
  private static final Set<String> RIGHT_ALIGNED = Set.of("WHEN", "TOOK", "MEDIAN");
  private static final String GAP = "  ";

  /** The marks are the newest first, and the cells go with {@link #HEADINGS}. */
  private record Row(String name, List<Mark> marks, List<Cell> cells) {}

  private final Screen screen;
  private final ShortTimes times;
  private final int columns;
  private final List<Row> rows = new ArrayList<>();

  WorkflowTable(Screen screen, ShortTimes times, int columns) {
    this.screen = screen;
    this.times = times;
    this.columns = columns;
  }

  void add(WorkflowHistory history, @Nullable ScheduleView schedule) {
    List<Cell> cells = new ArrayList<>();
    if (history.runs().isEmpty()) {
      cells.add(new Cell("never", schedule == null ? Style.DIM : Style.YELLOW));
      cells.addAll(List.of(Cell.of(null), Cell.of(null)));
    } else {
      Run last = history.runs().get(0);
      Mark mark = Mark.of(last);
      cells.add(new Cell(mark.word, mark.style));
      cells.add(
          Cell.of(
              Optional.ofNullable(last.finishedAt())
                  .or(() -> TimelineEntry.startOf(last))
                  .map(times::ago)
                  .orElse(null)));
      cells.add(Cell.of(last.state().isUnfinished() ? null : ShortTimes.elapsed(last.worked())));
    }
    cells.add(Cell.of(ShortTimes.elapsed(history.median().orElse(null))));
    cells.add(next(schedule));
    List<Mark> marks = TimelineEntry.of(history).stream().map(TimelineEntry::mark).toList();
    rows.add(new Row(TerminalText.safe(history.workflow()), marks, cells));
  }

  private Cell next(@Nullable ScheduleView schedule) {
    if (schedule == null) {
      return Cell.of(null);
    }
    if (schedule.paused()) {
      return new Cell("paused", Style.YELLOW);
    }
    if (schedule.trouble() != null) {
      return new Cell("held up", Style.RED);
    }
    return Cell.of(schedule.next().isEmpty() ? null : times.near(schedule.next().get(0)));
  }

  /** The table, with up to {@code mostMarks} in each strip, and then its legend. */
  List<String> lines(int mostMarks) {
    int[] widths = IntStream.range(0, HEADINGS.size()).map(this::width).toArray();
    int room = columns - GAP.length() - IntStream.of(widths).map(each -> each + GAP.length()).sum();
    int nameWidth =
        rows.stream()
            .mapToInt(row -> TerminalText.width(row.name()))
            .filter(width -> width <= room - STRIP.length())
            .reduce(NAME.length(), Math::max);
    int longestStrip = rows.stream().mapToInt(row -> row.marks().size()).max().orElse(0);
    int stripWidth =
        Math.max(STRIP.length(), Math.min(Math.min(mostMarks, longestStrip), room - nameWidth));

    List<String> lines = new ArrayList<>();
    List<Cell> headings = HEADINGS.stream().map(Cell::of).toList();
    String heading =
        NAME
            + pad(NAME, nameWidth)
            + GAP
            + pad(STRIP, stripWidth)
            + STRIP
            + cells(headings, widths);
    lines.add(screen.paint(Style.DIM, heading));
    Set<Mark> used = EnumSet.noneOf(Mark.class);
    for (Row row : rows) {
      String name = row.name();
      if (TerminalText.width(name) > nameWidth) {
        lines.addAll(TerminalText.wrap(name, columns));
        name = "";
      }
      List<Mark> marks = row.marks().subList(0, Math.min(stripWidth, row.marks().size()));
      used.addAll(marks);
      lines.add(
          name
              + pad(name, nameWidth)
              + GAP
              + strip(marks, stripWidth)
              + cells(row.cells(), widths));
    }
    lines.add("");
    lines.addAll(legend(used));
    return lines;
  }

  private int width(int column) {
    return rows.stream()
        .mapToInt(row -> row.cells().get(column).text().length())
        .reduce(HEADINGS.get(column).length(), Math::max);
  }

  private String strip(List<Mark> newestFirst, int width) {
    StringBuilder strip = new StringBuilder(" ".repeat(width - newestFirst.size()));
    for (int i = newestFirst.size() - 1; i >= 0; i--) {
      strip.append(newestFirst.get(i).painted(screen));
    }
    return strip.toString();
  }

  private String cells(List<Cell> cells, int[] widths) {
    StringBuilder line = new StringBuilder();
    for (int i = 0; i < widths.length; i++) {
      String text = screen.paint(cells.get(i).style(), cells.get(i).text());
      String pad = pad(cells.get(i).text(), widths[i]);
      line.append(GAP).append(RIGHT_ALIGNED.contains(HEADINGS.get(i)) ? pad + text : text + pad);
    }
    return line.toString().stripTrailing();
  }

  private List<String> legend(Set<Mark> used) {
    List<String> lines = new ArrayList<>();
    StringJoiner line = new StringJoiner(GAP);
    int width = 0;
    for (Mark mark : used) {
      int own = mark.meaning().length() + 2;
      if (width > 0 && width + own > columns) {
        lines.add(line.toString());
        line = new StringJoiner(GAP);
        width = 0;
      }
      line.add(mark.painted(screen) + " " + screen.paint(Style.DIM, mark.meaning()));
      width += own + GAP.length();
    }
    if (width > 0) {
      lines.add(line.toString());
    }
    return lines;
  }

  private static String pad(String text, int width) {
    return " ".repeat(Math.max(0, width - TerminalText.width(text)));
  }
}
