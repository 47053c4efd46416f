package dev.stepworker.internal.steps;

import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Splits what a {@link ResidentShell} prints into its scripts' output and its own reports. A report
 * is a NUL, a random word that no output holds, and an exit code of three digits.
 */
final class ResidentOutput implements Consumer<String> {
  private static final int DIGITS = 3;

  private final String word = "x" + Long.toHexString(ThreadLocalRandom.current().nextLong());
  private final String mark = "\0" + word;
  private final BlockingQueue<Integer> reports = new LinkedBlockingQueue<>();
  private Consumer<String> output = text -> {};

  /** The end of the text so far, if it may be the start of a report. */
  private String held = "";

  /** The shell command that reports the last exit code. */
  String reportCommand() {
    return "printf '\\0" + word + "%03d' $?";
  }

  synchronized void sendTo(Consumer<String> output) {
    this.output = output;
  }

  /** The next report's exit code, or null if none comes in that time. */
  @Nullable Integer awaitReport(long millis) throws InterruptedException {
    return reports.poll(millis, TimeUnit.MILLISECONDS);
  }

  @Override
  public synchronized void accept(String more) {
    String text = held + more;
    int length = mark.length() + DIGITS;
    int at = text.indexOf(mark);
    for (; at >= 0 && at + length <= text.length(); at = text.indexOf(mark)) {
      pass(text.substring(0, at));
      reports.add(Integer.parseInt(text, at + mark.length(), at + length, 10));
      text = text.substring(at + length);
    }
    if (at < 0) {
      int last = text.lastIndexOf('\0');
      at = last >= 0 && mark.startsWith(text.substring(last)) ? last : text.length();
    }
    pass(text.substring(0, at));
    held = text.substring(at);
  }

  /** For a shell that has ended, so that no report can follow. */
  synchronized void flush() {
    pass(held);
    held = "";
  }

  private void pass(String text) {
    if (!text.isEmpty()) {
      output.accept(text);
    }
  }
}
