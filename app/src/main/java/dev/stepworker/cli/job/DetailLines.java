package dev.stepworker.cli.job;

import dev.stepworker.cli.terminal.Screen;
import dev.stepworker.cli.terminal.Screen.Style;
import dev.stepworker.cli.terminal.TerminalText;
import java.util.ArrayList;
import java.util.List;

/** The lines of {@code status ID}, wrapped to the terminal's width. */
final class DetailLines {
  private static final int SECOND_COLUMN = 32;

  private final Screen screen;
  private final int columns;
  private final List<String> lines = new ArrayList<>();
  private int proseWidth;

  DetailLines(Screen screen, int columns) {
    this.screen = screen;
    this.columns = columns;
  }

  List<String> all() {
    return lines;
  }

  void add(String line) {
    lines.add(line);
  }

  void addAll(List<String> more) {
    lines.addAll(more);
  }

  void heading(String text) {
    lines.addAll(List.of("", screen.paint(Style.BOLD, text)));
  }

  /** Adds a remark of narrow characters beside the last prose, or below it if there is no room. */
  void beside(String text) {
    int gap = Math.max(2, SECOND_COLUMN - proseWidth);
    if (proseWidth + gap + text.length() <= columns) {
      int last = lines.size() - 1;
      lines.set(last, lines.get(last) + " ".repeat(gap) + screen.paint(Style.DIM, text));
    } else {
      prose("      ", text, Style.DIM);
    }
  }

  /** Wraps the text under itself, after a prefix of narrow characters. */
  void prose(String prefix, String text, Style style) {
    String start = prefix;
    for (String line : TerminalText.wrap(TerminalText.safe(text), columns - prefix.length())) {
      lines.add(start + screen.paint(style, line));
      proseWidth = prefix.length() + TerminalText.width(line);
      start = " ".repeat(prefix.length());
    }
  }
}
