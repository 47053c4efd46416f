package dev.stepworker.internal.steps;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.value.Texts;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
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

/** Runs a script in a session of its own. An interrupt ends it, with all that it started. */
public final class Script {
  /** Where scripts look for programs unless the settings say otherwise. */
  public static final String STANDARD_PATH =
      "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin";

  private static final ExecutorService READERS =
      Executors.newCachedThreadPool(
          task -> {
            Thread thread = new Thread(task, "stepworker-output");
            thread.setDaemon(true);
            return thread;
          });

  private static final String FILE = "script";

  private final Path folder;
  private final ScriptText text;
  private final @Nullable String shell;
  private final List<String> command = new ArrayList<>();

  /**
   * Saves the script in a folder that no other call uses meanwhile.
   *
   * @param shell the program with its flags, or null for the one of the {@code #!} line or the
   *     default
   */
  public Script(String written, @Nullable String shell, Path folder) throws IOException {
    this.folder = folder;
    this.shell = shell;
    text = new ScriptText(written, shell);
    String setsid =
        Shells.find("setsid")
            .orElseThrow(
                () -> new WorkerException("scripts need the setsid program: install util-linux"));
    command.add(setsid);
    command.addAll(Shells.commandAwaitingStart(text.program(), text.runnable()));
    command.add(Files.writeString(folder.resolve(FILE), text.runnable()).toString());
  }

  /**
   * Runs the script to its end, and gives its exit code.
   *
   * @param stdout a file for the standard output, or null to pass it to {@code output} too
   * @param meanwhile runs a few times a second while the script does
   */
  public int run(
      Path dir,
      Map<String, String> env,
      @Nullable Path stdout,
      Consumer<String> output,
      Runnable meanwhile)
      throws IOException, InterruptedException {
    if (!Files.isDirectory(dir)) {
      throw new WorkerException("the folder " + dir + " does not exist: make it, or correct 'dir'");
    }
    ProcessBuilder builder = new ProcessBuilder(command).directory(dir.toFile());
    builder.environment().clear();
    builder.environment().putAll(env);
    Process process =
        (stdout == null
                ? builder.redirectErrorStream(true)
                : builder.redirectOutput(stdout.toFile()))
            .start();
    ProcessGroup group = null;
    Future<?> reading =
        READERS.submit(
            () ->
                copy(stdout == null ? process.getInputStream() : process.getErrorStream(), output));
    try {
      try (OutputStream stdin = process.getOutputStream()) {
        group = ProcessGroup.record(process.pid(), folder);
        // The shell waits for this line, so if the worker dies before the group is recorded, the
        // script never runs.
        stdin.write('\n');
      }
      while (!process.waitFor(200, TimeUnit.MILLISECONDS)) {
        meanwhile.run();
      }
      return process.exitValue();
    } finally {
      // Once the shell leads its session, it gets TERM with its group. A second TERM from here
      // would interrupt its trap.
      if (process.isAlive() && (group == null || !group.leadsItsSession())) {
        process.toHandle().destroy();
      }
      if (group != null && !group.end()) {
        output.accept("\nsome of the script's processes could not be ended\n");
      }
      awaitOutput(reading);
    }
  }

  /** What looks wrong in the script's text, whether or not it fails. */
  List<String> warnings() {
    return text.warnings();
  }

  /** The last line of a failed run's output, and what to change if the failure is a common one. */
  public String explain(int exit, String lastLine) {
    // Shells name the script by the long path of its temporary file, which would crowd out the
    // cause in a listing.
    String said = lastLine.replace(folder.resolve(FILE).toString(), FILE);
    List<String> parts = new ArrayList<>(said.isEmpty() ? List.of() : List.of(said));
    parts.addAll(text.warnings());
    if (text.warnings().isEmpty()) {
      new ScriptFailure(exit, said, lastLine.contains(folder.toString()))
          .advice(shell, text.program())
          .ifPresent(parts::add);
    }
    return String.join("; ", parts);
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
  private static void awaitOutput(Future<?> reading) throws InterruptedException {
    try {
      reading.get(1, TimeUnit.SECONDS);
    } catch (TimeoutException e) {
      reading.cancel(true);
    } catch (ExecutionException e) {
      throw new IllegalStateException(e);
    }
  }
}
