package dev.stepworker.internal.steps;

import dev.stepworker.api.WorkerException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs a script in a session of its own. An interrupt ends it, with all that it started. */
public final class Script {
  /** Where scripts look for programs unless the settings say otherwise. */
  public static final String STANDARD_PATH =
      "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin";

  private static final String FILE = "script";

  private final Path folder;
  private final ScriptText text;
  private final @Nullable String shell;
  private final List<String> command = new ArrayList<>();
  private final String setsid;
  private boolean mayShareShell;
  private @Nullable ResidentShell resident;

  /** Null until a second call asks, so that a script that runs once pays nothing for the check. */
  private @Nullable Boolean textAllowsResident;

  /** The environment of the last call, if that was brief and left nothing behind. */
  private @Nullable Map<String, String> envOfBriefCall;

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
    setsid =
        Shells.find("setsid")
            .orElseThrow(
                () -> new WorkerException("scripts need the setsid program: install util-linux"));
    command.add(setsid);
    command.addAll(Shells.commandAwaitingStart(text.program(), text.runnable()));
    command.add(Files.writeString(folder.resolve(FILE), text.runnable()).toString());
  }

  /**
   * Lets brief calls share a {@link ResidentShell}. Programs can notice that, so it is off unless
   * asked for.
   */
  void shareShell() {
    mayShareShell = true;
  }

  /**
   * Runs the script to its end, and gives its exit code. A caller that runs it more than once must
   * {@link #close} it.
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
    if (resident != null && (stdout != null || !resident.canRun(dir, env))) {
      close();
    }
    if (resident == null && stdout == null && gainsFromResident(env)) {
      resident = new ResidentShell(setsid, folder.resolve(FILE), folder, dir, env);
    }
    envOfBriefCall = null;
    if (resident != null) {
      return resident.run(env, output, meanwhile);
    }
    ShellProcess own = new ShellProcess(command, dir, env, stdout, output);
    try {
      ProcessGroup group = own.beginScript(folder);
      while (!own.process().waitFor(ShellProcess.POLL_MILLIS, TimeUnit.MILLISECONDS)) {
        meanwhile.run();
      }
      envOfBriefCall = group.hasOnlyItsLeader() ? env : null;
      return own.process().exitValue();
    } finally {
      own.end(envOfBriefCall != null);
    }
  }

  /** The last call shows what the next ones will be like. */
  private boolean gainsFromResident(Map<String, String> env) {
    return mayShareShell
        && envOfBriefCall != null
        && textAllowsResident()
        && ResidentShell.canChange(envOfBriefCall, env)
        && SubshellCheck.allowsVariables(env)
        && SubshellCheck.allowsThisMachine();
  }

  private boolean textAllowsResident() {
    if (textAllowsResident == null) {
      textAllowsResident = text.program() == null && SubshellCheck.allowsText(text.runnable());
    }
    return textAllowsResident;
  }

  /** Ends the shell that waits for further calls, if there is one. */
  void close() {
    if (resident != null) {
      resident.close();
      resident = null;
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
}
