package dev.stepworker.internal.steps;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.internal.value.Texts;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A shell in a session of its own, which waits for a line before it runs a script. */
final class ShellProcess {
  /** How often a running script's caller gets to do something else. */
  static final long POLL_MILLIS = 200;

  private static final ExecutorService READERS =
      Executors.newCachedThreadPool(
          task -> {
            Thread thread = new Thread(task, "stepworker-output");
            thread.setDaemon(true);
            return thread;
          });

  private final Process process;
  private final Consumer<String> output;
  private final Future<?> reading;
  private @Nullable ProcessGroup group;

  /**
   * Starts the command. The caller must {@link #end} it.
   *
   * @param stdout a file for the standard output, or null to pass it to {@code output} too
   */
  ShellProcess(
      List<String> command,
      Path dir,
      Map<String, String> env,
      @Nullable Path stdout,
      Consumer<String> output)
      throws IOException {
    this.output = output;
    ProcessBuilder builder = new ProcessBuilder(command).directory(dir.toFile());
    builder.environment().clear();
    builder.environment().putAll(env);
    process =
        (stdout == null
                ? builder.redirectErrorStream(true)
                : builder.redirectOutput(stdout.toFile()))
            .start();
    InputStream said = stdout == null ? process.getInputStream() : process.getErrorStream();
    reading = READERS.submit(() -> copy(said, output));
  }

  Process process() {
    return process;
  }

  /**
   * Notes the session in the call's folder, and only then lets the script begin. So if the worker
   * dies, no script runs that the next tick could not find.
   */
  ProcessGroup beginScript(Path folder) throws IOException {
    if (group == null) {
      group = ProcessGroup.of(process.pid());
    }
    group.record(folder);
    sendLine();
    return group;
  }

  void sendLine() throws IOException {
    process.getOutputStream().write('\n');
    process.getOutputStream().flush();
  }

  /**
   * Ends the shell and all in its session, and passes on the last of their output.
   *
   * @param sessionIsEmpty whether it is known that nothing is left to end
   */
  void end(boolean sessionIsEmpty) throws InterruptedException {
    // Once the shell leads its session, it gets TERM with its group. A second TERM from here would
    // interrupt its trap.
    if (process.isAlive() && (group == null || !group.leadsItsSession())) {
      process.toHandle().destroy();
    }
    if (group != null && !sessionIsEmpty && !group.end()) {
      output.accept("\nsome of the script's processes could not be ended\n");
    }
    awaitOutput();
  }

  private static void copy(InputStream stream, Consumer<String> output) {
    try (Reader reader = new InputStreamReader(stream, UTF_8)) {
      char[] buffer = new char[4096];
      for (int count; (count = reader.read(buffer)) >= 0; ) {
        output.accept(new String(buffer, 0, count));
      }
    } catch (IOException e) {
      output.accept("\nreading the script's output failed: " + Texts.cause(e) + "\n");
    }
  }

  /** A daemon that left the session may hold the pipe open for ever. */
  private void awaitOutput() throws InterruptedException {
    try {
      reading.get(1, TimeUnit.SECONDS);
    } catch (TimeoutException e) {
      reading.cancel(true);
    } catch (ExecutionException e) {
      throw new IllegalStateException(e);
    }
  }
}
