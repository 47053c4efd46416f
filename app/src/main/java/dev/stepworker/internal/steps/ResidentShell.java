package dev.stepworker.internal.steps;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A bash that stays for many calls of one brief script, and runs each in a subshell. That costs a
 * fraction of starting {@code setsid} and bash. {@link SubshellCheck} says which scripts may use
 * one.
 *
 * <p>Only one call at a time is in its session. If a call may have left a process behind, the whole
 * session is ended, as it is after any script.
 */
final class ResidentShell {
  /**
   * Each call opens the shell's output pipe anew. Otherwise a program that made it non-blocking
   * would make the writes of later calls fail.
   */
  static final String OUTPUT_PIPE = "/proc/self/fd/1";

  /**
   * What the shell does for each call: wait for a line, run the script's file ($0) and report its
   * exit code, then answer one more line with a second report. The subshell must not be part of a
   * condition, which would switch off its -e.
   */
  private static final String LOOP =
      """
      set +e
      exec 2>/dev/null
      while read -r _; do
        (set -e; SECONDS=0; . "$0-variables"; . "$0") </dev/null >%1$s 2>&1
        %2$s
        read -r _
        %2$s
      done\
      """;

  /** The variables of a call. They mean nothing to bash, so it is the same to set them later. */
  private static final Pattern CALL_VARIABLE = Pattern.compile("(ITEM|DATA_|WORKER_)\\w*");

  private final Path folder;
  private final Path variablesFile;
  private final Map<String, String> startEnv;
  private final ResidentOutput output = new ResidentOutput();
  private final ShellProcess shell;
  private final Path startFolder;
  private final Path workingFolder;
  private boolean ended;

  ResidentShell(String setsid, Path script, Path folder, Path dir, Map<String, String> env)
      throws IOException {
    this.folder = folder;
    variablesFile = Path.of(script + "-variables");
    startEnv = new HashMap<>(env);
    startFolder = dir.toRealPath();
    String loop = LOOP.formatted(OUTPUT_PIPE, output.reportCommand());
    List<String> command = new ArrayList<>(List.of(setsid));
    command.addAll(Shells.command(null));
    command.addAll(List.of("-c", loop, script.toString()));
    shell = new ShellProcess(command, dir, env, null, output);
    workingFolder = ProcFs.workingFolder(shell.process().pid());
  }

  /** Whether a shell that began with one environment can give a call the other. */
  static boolean canChange(Map<String, String> from, Map<String, String> to) {
    return differing(from, to).stream().allMatch(name -> CALL_VARIABLE.matcher(name).matches());
  }

  /** False once the shell has ended, or if the folder has been moved or replaced since it began. */
  boolean canRun(Path dir, Map<String, String> env) {
    try {
      return !ended
          && canChange(startEnv, env)
          && dir.toRealPath().equals(startFolder)
          && Files.isSameFile(dir, workingFolder);
    } catch (IOException e) {
      return false;
    }
  }

  /** Runs the script once, and gives its exit code. */
  int run(Map<String, String> env, Consumer<String> said, Runnable meanwhile)
      throws IOException, InterruptedException {
    output.sendTo(said);
    boolean stays = false;
    try {
      CallFiles.overwrite(variablesFile, assignments(env));
      ProcessGroup group = shell.beginScript(folder);
      Integer exit = awaitReport(meanwhile);
      if (exit == null) {
        return shell.process().exitValue();
      }
      stays = group.hasOnlyItsLeader() && readsLastOutput(meanwhile);
      return exit;
    } finally {
      if (!stays) {
        ended = true;
        shell.end(false);
        output.flush();
      }
    }
  }

  /** Between calls the session holds only the shell, which has nothing to tidy up. */
  void close() {
    ended = true;
    shell.process().toHandle().destroyForcibly();
    shell.process().onExit().join();
  }

  /** A background process may have printed after the first report. A second one follows that. */
  private boolean readsLastOutput(Runnable meanwhile) throws InterruptedException {
    try {
      shell.sendLine();
    } catch (IOException e) {
      return false;
    }
    return awaitReport(meanwhile) != null;
  }

  /** Null if the shell itself has ended. */
  private @Nullable Integer awaitReport(Runnable meanwhile) throws InterruptedException {
    Integer exit;
    while ((exit = output.awaitReport(ShellProcess.POLL_MILLIS)) == null
        && shell.process().isAlive()) {
      meanwhile.run();
    }
    return exit;
  }

  private String assignments(Map<String, String> env) {
    StringBuilder text = new StringBuilder();
    for (String name : differing(startEnv, env)) {
      String value = env.get(name);
      text.append(
          value == null
              ? "unset -v " + name + "\n"
              : "export " + name + "='" + value.replace("'", "'\\''") + "'\n");
    }
    return text.toString();
  }

  private static List<String> differing(Map<String, String> from, Map<String, String> to) {
    List<String> names = new ArrayList<>();
    to.forEach(
        (name, value) -> {
          if (!value.equals(from.get(name))) {
            names.add(name);
          }
        });
    for (String name : from.keySet()) {
      if (!to.containsKey(name)) {
        names.add(name);
      }
    }
    return names;
  }
}
