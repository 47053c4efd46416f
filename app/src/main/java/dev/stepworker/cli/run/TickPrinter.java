package dev.stepworker.cli.run;

import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.terminal.Screen;
import dev.stepworker.cli.terminal.TerminalText;
import dev.stepworker.model.JobState;
import dev.stepworker.model.TickListener;
import org.jspecify.annotations.Nullable;

/** Prints the notices of {@code run-next}, and for a person who watches also what it does. */
final class TickPrinter implements TickListener {
  private final CommandSession session;
  private final UnsentNotices unsent;
  private final boolean talk;
  private volatile String lastNotice = "";

  TickPrinter(CommandSession session, UnsentNotices unsent, boolean talk) {
    this.session = session;
    this.unsent = unsent;
    this.talk = talk;
  }

  boolean talks() {
    return talk;
  }

  /** Prints a line that only a person who watches wants. */
  void say(String line) {
    if (talk) {
      session.out().line(line);
    }
  }

  @Override
  public void notice(String line) {
    lastNotice = line;
    session.complain(line);
    unsent.keepIfLost(session.mask(line));
  }

  boolean hasTold(String line) {
    return line.equals(lastNotice);
  }

  void stopping() {
    say("Stopping at the next checkpoint.");
  }

  @Override
  public void turnEnded(long id, String workflow, JobState state, @Nullable String step) {
    if (talk) {
      say(
          "job "
              + id
              + " ("
              + TerminalText.safe(workflow)
              + "): "
              + session.screen().paint(Screen.Style.of(state), state.toString())
              + (step == null ? "" : " at " + TerminalText.safe(step)));
    }
  }
}
