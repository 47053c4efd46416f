package dev.stepworker.cli.run;

import dev.stepworker.cli.terminal.Output;
import dev.stepworker.cli.terminal.Screen;
import dev.stepworker.cli.terminal.Screen.Style;
import dev.stepworker.cli.terminal.TerminalText;
import dev.stepworker.internal.view.JobFormatter;
import dev.stepworker.model.JobView;
import dev.stepworker.model.Progress;
import java.time.Instant;
import java.util.StringJoiner;

/** A line that is redrawn in place, with the log scrolling above it. */
final class LiveDisplay implements RunDisplay {
  private static final String SPINNER = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";
  private static final String ERASE = "\r\033[K";
  private static final int FRAMES_PER_MEASURE = 10;
  private static final int LONGEST_HELD = 4096;

  private final Output out;
  private final Screen screen;

  /** The log's unfinished last line, which the live line would overwrite. */
  private String held = "";

  private int columns;
  private int frame;

  LiveDisplay(Output out, Screen screen) {
    this.out = out;
    this.screen = screen;
  }

  @Override
  public void log(String text) {
    held += text;
    if (held.length() - held.lastIndexOf('\n') > LONGEST_HELD) {
      held += "\n";
    }
    int whole = held.lastIndexOf('\n') + 1;
    if (whole > 0) {
      out.buffer(ERASE + held.substring(0, whole));
      held = held.substring(whole);
    }
  }

  @Override
  public void update(JobView job, Instant now) {
    if (frame % FRAMES_PER_MEASURE == 0) {
      columns = screen.size().columns();
    }
    StringJoiner line = new StringJoiner("  ").add(JobFormatter.step(job));
    Progress progress = JobFormatter.underWay(job);
    if (progress != null) {
      line.add(
          (JobFormatter.bar(progress, Math.max(5, Math.min(30, columns / 5)))
                  + " "
                  + JobFormatter.progress(progress, job.state()))
              .strip());
    }
    String note = JobFormatter.note(job);
    // Tools such as curl redraw their own unfinished line after a carriage return.
    line.add(note.isEmpty() ? held.substring(held.stripTrailing().lastIndexOf('\r') + 1) : note);
    String spinner = String.valueOf(SPINNER.charAt(frame++ % SPINNER.length()));
    out.print(
        ERASE
            + screen.paint(Style.CYAN, spinner)
            + " "
            + TerminalText.cut(TerminalText.safe(line.toString()), columns - 3));
  }

  @Override
  public void end() {
    out.print(ERASE + (held.isEmpty() ? "" : held + "\n"));
    held = "";
  }
}
