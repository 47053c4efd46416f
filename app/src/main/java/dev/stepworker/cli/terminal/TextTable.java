package dev.stepworker.cli.terminal;

import dev.stepworker.cli.terminal.Screen.Style;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Aligned columns that fit a width. A column with no values is left out. */
public final class TextTable {
  private static final int GAP = 2;
  private static final int NARROWEST = 8;
  private static final int WIDEST_INNER = 48;

  /** One value, made safe to show. */
  public record Cell(String text, Style style) {
    public Cell {
      text = TerminalText.safe(text);
    }

    public static Cell of(@Nullable Object value) {
      return new Cell(value == null ? "" : value.toString(), Style.PLAIN);
    }
  }

  private final List<String> headings;
  private final List<List<Cell>> rows = new ArrayList<>();

  public TextTable(String... headings) {
    this.headings = List.of(headings);
  }

  public void add(Cell... cells) {
    rows.add(List.of(cells));
  }

  /** The last column holds prose: where little room is left for it, it goes on a line below. */
  public List<String> lines(Screen screen, int columns) {
    int last = headings.size() - 1;
    int[] widths = new int[last + 1];
    for (List<Cell> row : rows) {
      for (int i = 0; i <= last; i++) {
        int width = TerminalText.width(row.get(i).text());
        if (width > 0) {
          widths[i] =
              Math.max(
                  widths[i],
                  Math.max(
                      headings.get(i).length(), i < last ? Math.min(width, WIDEST_INNER) : width));
        }
      }
    }
    int prose = widths[last];
    widths[last] = 0;
    shrink(widths, columns);
    int room = columns - total(widths) - GAP;
    boolean below = room < Math.min(prose, WIDEST_INNER);
    widths[last] = below ? 0 : Math.min(prose, room);

    List<String> lines = new ArrayList<>();
    lines.add(
        line(screen, headings.stream().map(name -> new Cell(name, Style.DIM)).toList(), widths));
    for (List<Cell> row : rows) {
      Cell cell = row.get(last);
      int width = TerminalText.width(cell.text());
      int[] own = widths.clone();
      own[last] = width <= room ? width : widths[last];
      lines.add(line(screen, row, own));
      if (below && width > 0 && width > room) {
        int indent = Math.min(widths[0] + GAP, NARROWEST);
        lines.add(
            " ".repeat(indent)
                + screen.paint(cell.style(), TerminalText.cut(cell.text(), columns - indent)));
      }
    }
    return lines;
  }

  /** Narrows the widest column, again and again. */
  private static void shrink(int[] widths, int columns) {
    while (total(widths) > columns) {
      int widest = 0;
      for (int i = 0; i < widths.length; i++) {
        widest = widths[i] > widths[widest] ? i : widest;
      }
      if (widths[widest] > NARROWEST) {
        widths[widest]--;
        continue;
      }
      int rightmost = widths.length - 1;
      while (widths[rightmost] == 0) {
        rightmost--;
      }
      widths[rightmost] = 0;
    }
  }

  private static int total(int[] widths) {
    int total = -GAP;
    for (int width : widths) {
      total += width == 0 ? 0 : width + GAP;
    }
    return total;
  }

  private static String line(Screen screen, List<Cell> row, int[] widths) {
    StringBuilder line = new StringBuilder();
    for (int i = 0; i < widths.length; i++) {
      if (widths[i] > 0) {
        String text = TerminalText.cut(row.get(i).text(), widths[i]);
        line.append(screen.paint(row.get(i).style(), text))
            .append(" ".repeat(widths[i] - TerminalText.width(text) + GAP));
      }
    }
    return line.toString().stripTrailing();
  }
}
