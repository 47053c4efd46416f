package dev.stepworker.cli.run;

import dev.stepworker.Worker;
import dev.stepworker.cli.job.WorkInProgress;
import dev.stepworker.cli.terminal.Output;
import dev.stepworker.cli.terminal.Screen;
import dev.stepworker.cli.terminal.Screen.Style;
import dev.stepworker.cli.terminal.TerminalText;
import dev.stepworker.internal.view.FamilyTree;
import dev.stepworker.internal.view.JobFormatter;
import dev.stepworker.model.JobView;
import dev.stepworker.model.Progress;
import java.time.Instant;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Collectors;

/**
 * The job's line, with its items in flight or its children below it. They are redrawn in place, and
 * the log scrolls above them.
 */
final class LiveDisplay implements RunDisplay {
  private static final String SPINNER = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";
  private static final String ERASE = "\r\033[K";
  private static final int FRAMES_PER_MEASURE = 10;
  private static final int LONGEST_HELD = 4096;

  private static final int MOST_ROWS = 12;

  private final Worker worker;
  private final Output out;
  private final Screen screen;

  /** The log's unfinished last line, which the live line would overwrite. */
  private String held = "";

  private Screen.Size size = new Screen.Size(24, 80);
  private int rowsBelow;
  private int frame;

  LiveDisplay(Worker worker, Output out, Screen screen) {
    this.worker = worker;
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
      out.buffer(erase() + held.substring(0, whole));
      held = held.substring(whole);
    }
  }

  @Override
  public void update(JobView job, Instant now) {
    if (frame % FRAMES_PER_MEASURE == 0) {
      size = screen.size();
    }
    int columns = size.columns();
    StringJoiner line = new StringJoiner("  ").add(JobFormatter.step(job));
    Progress progress = JobFormatter.underWay(job);
    if (progress != null) {
      line.add(
          (JobFormatter.bar(progress, Math.max(5, Math.min(30, columns / 5)))
                  + " "
                  + JobFormatter.progress(progress, job))
              .strip());
    }
    String note = RunDisplay.note(job);
    // Tools such as curl redraw their own unfinished line after a carriage return.
    line.add(note.isEmpty() ? held.substring(held.stripTrailing().lastIndexOf('\r') + 1) : note);
    String spinner = String.valueOf(SPINNER.charAt(frame++ % SPINNER.length()));
    WorkInProgress work = new WorkInProgress(worker, screen::paint, columns - 1);
    // Rows that have scrolled off the screen could not be erased.
    int most = Math.max(1, Math.min(MOST_ROWS, size.rows() - 2));
    List<String> rows =
        FamilyTree.hasUnfinishedChildren(job) ? work.children(job, most) : work.items(job, most);
    out.print(
        erase()
            + screen.paint(Style.CYAN, spinner)
            + " "
            + TerminalText.cut(TerminalText.safe(line.toString()), columns - 3)
            + rows.stream().map(row -> "\n" + row).collect(Collectors.joining()));
    rowsBelow = rows.size();
  }

  /** Leaves the cursor where the job's line began. */
  private String erase() {
    String erase = ERASE + ("\033[A" + ERASE).repeat(rowsBelow);
    rowsBelow = 0;
    return erase;
  }

  @Override
  public void end() {
    out.print(erase() + (held.isEmpty() ? "" : held + "\n"));
    held = "";
  }
}
