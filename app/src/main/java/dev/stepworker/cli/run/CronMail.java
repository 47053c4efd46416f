package dev.stepworker.cli.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.cli.terminal.ProcessEnvironment;
import java.io.OutputStream;
import java.io.PrintStream;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Tells a staying process that cron has output to mail, which it sends only after the exit. */
final class CronMail implements AutoCloseable {
  /** Cron starts the successor within a minute. */
  private static final Duration LONGEST_WAIT = Duration.ofSeconds(75);

  private final ProcessEnvironment process;
  private final boolean waitsForExit;
  private final PrintStream systemOut = System.out;
  private final PrintStream systemErr = System.err;
  private volatile boolean pluginPrinted;
  private @Nullable Long waitingSince;

  CronMail(ProcessEnvironment process, boolean waitsForExit) {
    this.process = process;
    this.waitsForExit = waitsForExit;
    if (waitsForExit) {
      System.setOut(watched(systemOut));
      System.setErr(watched(systemErr));
    }
  }

  boolean isWaiting() {
    if (waitingSince == null
        && waitsForExit
        && (pluginPrinted || process.out().wasUsed() || process.err().wasUsed())) {
      waitingSince = System.nanoTime();
    }
    return waitingSince != null;
  }

  boolean isOverdue() {
    return waitingSince != null && System.nanoTime() - waitingSince > LONGEST_WAIT.toNanos();
  }

  private PrintStream watched(PrintStream target) {
    OutputStream noting =
        new OutputStream() {
          @Override
          public void write(int oneByte) {
            write(new byte[] {(byte) oneByte}, 0, 1);
          }

          @Override
          public void write(byte[] bytes, int from, int count) {
            target.write(bytes, from, count);
            target.flush();
            pluginPrinted = true;
          }
        };
    return new PrintStream(noting, true, UTF_8);
  }

  @Override
  public void close() {
    if (waitsForExit) {
      System.setOut(systemOut);
      System.setErr(systemErr);
    }
  }
}
