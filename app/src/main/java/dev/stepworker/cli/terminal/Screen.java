package dev.stepworker.cli.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.stepworker.model.JobState;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The colours and the size of the place where standard output goes. */
public final class Screen {
  public enum Style {
    PLAIN(""),
    BOLD("1"),
    DIM("2"),
    RED("31"),
    GREEN("32"),
    YELLOW("33"),
    CYAN("36");

    private final String code;

    Style(String code) {
      this.code = code;
    }

    public static Style of(JobState state) {
      return switch (state) {
        case PENDING -> PLAIN;
        case RUNNING -> CYAN;
        case PAUSED, ABORTED -> YELLOW;
        case DONE -> GREEN;
        case FAILED -> RED;
      };
    }
  }

  public record Size(int rows, int columns) {}

  private static final Size UNBOUNDED = new Size(Integer.MAX_VALUE, Integer.MAX_VALUE);
  private static final Pattern SIZE = Pattern.compile("([1-9]\\d{0,4}) ([1-9]\\d{0,4})\\s*");

  private final ProcessEnvironment process;

  public Screen(ProcessEnvironment process) {
    this.process = process;
  }

  /** Whether the cursor can be moved. */
  public boolean isLive() {
    return process.out().isTerminal() && !"dumb".equals(process.variable("TERM"));
  }

  public boolean hasColour() {
    return isLive() && process.variable("NO_COLOR") == null;
  }

  /** The launcher sets this variable if the user's locale is not a UTF-8 one. */
  public boolean hasUnicode() {
    return process.variable("WORKER_ASCII") == null;
  }

  public String paint(Style style, String text) {
    return style == Style.PLAIN || text.isEmpty() || !hasColour()
        ? text
        : "\033[" + style.code + "m" + text + "\033[0m";
  }

  /**
   * Measures the terminal, which starts a process each time. Output that is not a terminal has no
   * bounds.
   */
  public Size size() {
    if (!process.out().isTerminal()) {
      return UNBOUNDED;
    }
    String columns = process.variable("COLUMNS");
    Matcher size =
        SIZE.matcher(
            columns == null
                ? stty()
                : requireNonNullElse(process.variable("LINES"), "24") + " " + columns);
    return size.matches()
        ? new Size(Integer.parseInt(size.group(1)), Integer.parseInt(size.group(2)))
        : new Size(24, 80);
  }

  private static String stty() {
    ProcessBuilder stty =
        new ProcessBuilder("stty", "size")
            .redirectInput(new File("/dev/tty"))
            .redirectErrorStream(true);
    try (InputStream answer = stty.start().getInputStream()) {
      return new String(answer.readAllBytes(), UTF_8);
    } catch (IOException e) {
      return "";
    }
  }
}
