package dev.stepworker.cli.terminal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.cli.terminal.TextTable.Cell;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class TextTableTest {
  private final Output nowhere = new Output(OutputStream.nullOutputStream(), false);
  private final Screen screen =
      new Screen(
          new ProcessEnvironment(
              Map.of(), InputStream.nullInputStream(), false, nowhere, nowhere, action -> {}));

  @Test
  void wideAndCombiningCharactersKeepColumnsAligned() {
    TextTable table = new TextTable("NAME", "EMPTY", "NOTE");
    for (String name : List.of("日本語", "e\u0301te\u0301", "🚀x")) {
      table.add(Cell.of(name), Cell.of(null), Cell.of("|"));
    }
    assertThat(table.lines(screen, 80))
        .containsExactly("NAME    NOTE", "日本語  |", "e\u0301te\u0301     |", "🚀x     |");
  }

  @Test
  void noLineIsWiderThanTheTerminalAndTheNoteStays() {
    TextTable table = new TextTable("ID", "JOB", "STEP", "NOTE");
    table.add(
        Cell.of(1),
        Cell.of("写真".repeat(40)),
        Cell.of("a-long-step-name"),
        Cell.of("waits " + "x".repeat(90)));
    table.add(Cell.of(2), Cell.of("short"), Cell.of("s"), Cell.of("ok"));
    for (int columns = 1; columns < 200; columns++) {
      int most = columns;
      List<String> lines = table.lines(screen, columns);
      assertThat(lines)
          .allSatisfy(
              line ->
                  assertThat(TerminalText.width(line.stripTrailing())).isLessThanOrEqualTo(most));
      if (columns >= 20) {
        assertThat(String.join("\n", lines)).contains("waits");
      }
    }
  }

  @Test
  void wrappingBreaksAtSpacesAndLosesNothing() {
    assertThat(TerminalText.wrap("one two 日本語日本語", 7)).containsExactly("one two", "日本語", "日本語");
  }
}
