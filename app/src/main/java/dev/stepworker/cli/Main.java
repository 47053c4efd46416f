package dev.stepworker.cli;

import dev.stepworker.cli.command.Poller;
import dev.stepworker.cli.terminal.Output;
import dev.stepworker.cli.terminal.ProcessEnvironment;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.text.DateFormatSymbols;
import java.time.Duration;
import java.time.ZoneId;
import java.util.Calendar;
import java.util.Locale;

/** The process's entry point. */
public final class Main {
  private static final long HOOK_MILLIS = 5000;

  private Main() {}

  public static void main(String[] args) {
    prepareLibraries();
    warmUp();
    String terminals = System.getProperty("stepworker.terminals", "");
    ProcessEnvironment process =
        new ProcessEnvironment(
            System.getenv(),
            System.in,
            terminals.contains("in") && terminals.contains("err"),
            new Output(new FileOutputStream(FileDescriptor.out), terminals.contains("out")),
            new Output(new FileOutputStream(FileDescriptor.err), terminals.contains("err")),
            Signals::onStop);
    exit(Cli.run(process, args));
  }

  /**
   * Loads slow parts of the JDK on a second thread while the command starts. The first use of a
   * time zone opens every jar, and SQLite's driver reads the locale's date formats.
   */
  @SuppressWarnings("ReturnValueIgnored") // Asking is what loads them.
  private static void warmUp() {
    Thread thread =
        new Thread(
            () -> {
              ZoneId.systemDefault().getRules();
              DateFormatSymbols.getInstance();
              Calendar.getInstance()
                  .getDisplayNames(Calendar.MONTH, Calendar.ALL_STYLES, Locale.getDefault());
            },
            "stepworker-warm-up");
    thread.setDaemon(true);
    thread.start();
  }

  public static void prepareLibraries() {
    // Named here, since a service file would take over an embedding application's logging.
    System.setProperty("slf4j.provider", "dev.stepworker.cli.log.LazyLogging");
    System.setProperty("slf4j.internal.verbosity", "WARN");

    // Starts a script without a helper program in between. Java 25 warns of it.
    if (Runtime.version().feature() < 25 && System.getProperty("os.name", "").equals("Linux")) {
      System.setProperty("jdk.lang.Process.launchMechanism", "VFORK");
    }
    // Otherwise picocli loads the classes of converters that no option uses.
    System.setProperty("picocli.converters.excludes", "java\\.(sql|time)\\..*");
    System.setProperty("picocli.disable.closures", "true");
  }

  /**
   * Exits, by force if need be: a plugin's shutdown hook may wait for a step that never returns.
   */
  public static void exit(int code) {
    Thread watchdog =
        new Thread(
            () -> {
              new Poller().sleep(Duration.ofMillis(HOOK_MILLIS));
              Runtime.getRuntime().halt(code);
            });
    watchdog.setDaemon(true);
    watchdog.start();
    System.exit(code);
  }
}
