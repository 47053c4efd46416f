package dev.stepworker.cli.history;

import dev.stepworker.cli.terminal.Screen;
import dev.stepworker.cli.terminal.Screen.Style;
import dev.stepworker.model.WorkflowHistory.Gap;
import dev.stepworker.model.WorkflowHistory.Run;

/**
 * The sign for a run or a gap. Success is the faintest, so that trouble shows without colour too.
 * Trouble is listed in this order.
 */
enum Mark {
  DONE("•", ".", Style.GREEN, "done"),
  FAILED("✗", "X", Style.RED, "failed"),
  PARTIAL("!", "!", Style.YELLOW, "partial"),
  MISSED("m", "m", Style.YELLOW, "missed"),
  SKIPPED("s", "s", Style.YELLOW, "skipped"),
  PAUSED("=", "=", Style.YELLOW, "paused"),
  ABORTED("–", "-", Style.YELLOW, "aborted"),
  RUNNING("▸", ">", Style.CYAN, "running"),
  WAITING("~", "~", Style.CYAN, "waiting");

  private final String sign;
  private final String asciiSign;
  final Style style;
  final String word;

  Mark(String sign, String asciiSign, Style style, String word) {
    this.sign = sign;
    this.asciiSign = asciiSign;
    this.style = style;
    this.word = word;
  }

  static Mark of(Run run) {
    return switch (run.state()) {
      case DONE -> run.succeeded() ? DONE : PARTIAL;
      case FAILED -> FAILED;
      case ABORTED -> ABORTED;
      case RUNNING -> RUNNING;
      case PENDING -> WAITING;
      case PAUSED -> PAUSED;
    };
  }

  static Mark of(Gap gap) {
    return switch (gap.cause()) {
      case "missed" -> MISSED;
      case "paused" -> PAUSED;
      default -> SKIPPED;
    };
  }

  String sign(Screen screen) {
    return screen.hasUnicode() ? sign : asciiSign;
  }

  String painted(Screen screen) {
    return screen.paint(style, sign(screen));
  }

  /** What the legend says. */
  String meaning() {
    return this == PARTIAL ? "partial: done with failed items" : word;
  }
}
