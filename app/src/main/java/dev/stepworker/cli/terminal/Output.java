package dev.stepworker.cli.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import java.io.BufferedOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Writes UTF-8. A failed write is remembered, not thrown, so that it never disturbs a job. */
public final class Output {
  private static final int FILE_TYPE = 0xF000;
  private static final int PIPE = 0x1000;

  private final OutputStream stream;
  private final boolean terminal;
  private final boolean standard;
  private @Nullable IOException failure;
  private volatile boolean used;

  public Output(OutputStream stream, boolean terminal) {
    this.stream = new BufferedOutputStream(stream);
    this.terminal = terminal;
    standard = stream instanceof FileOutputStream;
  }

  public boolean isTerminal() {
    return terminal;
  }

  public void line(String text) {
    print(text + "\n");
  }

  public void lines(List<String> lines) {
    lines.forEach(line -> buffer(line + "\n"));
    print("");
  }

  public void json(@Nullable Object plain) {
    line(escapeControls(Json.pretty(plain)));
  }

  /** As {@link #json}, on one line. */
  public void jsonLine(@Nullable Object plain) {
    line(escapeControls(Json.write(plain)));
  }

  public void print(String text) {
    write(text, true);
  }

  /** Leaves the text to go out with the next {@link #print}. */
  public void buffer(String text) {
    write(text, false);
  }

  /** Whether anything was printed. */
  public boolean wasUsed() {
    return used;
  }

  public synchronized boolean isOpen() {
    return failure == null;
  }

  /**
   * Returns why output was lost. A pipe that its reader has closed, as {@code head} does, does not
   * count.
   */
  public synchronized Optional<String> loss() {
    return failure == null || isClosedPipe(failure)
        ? Optional.empty()
        : Optional.of(Texts.cause(failure));
  }

  /** JSON lets these stand unescaped in a string, but a terminal would obey them. */
  public static String escapeControls(String json) {
    return TerminalText.CONTROLS
        .matcher(json)
        .replaceAll(c -> "\\\\u" + HexFormat.of().toHexDigits(c.group().charAt(0)));
  }

  private synchronized void write(String text, boolean flush) {
    if (!text.isEmpty()) {
      used = true;
    }
    try {
      if (failure == null) {
        stream.write(text.getBytes(UTF_8));
        if (flush) {
          stream.flush();
        }
      }
    } catch (IOException e) {
      failure = e;
    }
  }

  private boolean isClosedPipe(IOException error) {
    if ("Broken pipe".equals(error.getMessage())) {
      return true;
    }
    // The message may be translated, so any failed write to a pipe counts as a closed pipe.
    try {
      return standard
          && ((int) Files.getAttribute(Path.of("/dev/stdout"), "unix:mode") & FILE_TYPE) == PIPE;
    } catch (IOException e) {
      return false;
    }
  }
}
