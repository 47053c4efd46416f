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
 * fraction of starting {@code setsid} and bash.
 *
 * <p>Only one call at a time is in its session. If a call may have left a process behind, the whole
 * session is ended, as it is after any script.
 */
final class ResidentShell {
  /**
   * What could tell a subshell from a new shell: its process id, its signals, the shell's own
   * variables, and code that is not in the script's text.
   */
  private static final Pattern NEEDS_OWN_SHELL =
      Pattern.compile(
          "\\$\\{?\\$|\\$\\{!|BASH"
              + "|(?<![\\w-])(return|break|continue|exec|trap|kill|eval|source)\\b"
              + "|(^|[;&|(){!`]|\\b(if|elif|then|else|while|until|do|time|command|builtin)\\s)"
              + "\\h*+(\\w+=\\S*+\\h++){0,9}\\.\\s",
          Pattern.MULTILINE);

  /** Variables with which bash would do something at each start, or stop waiting for a line. */
  private static final Pattern START_VARIABLE =
      Pattern.compile("BASH.*|SHELLOPTS|POSIXLY_CORRECT|TMOUT|SECONDS|RANDOM");

  /** The variables of a call. They mean nothing to bash, so it is the same to set them later. */
  private static final Pattern CALL_VARIABLE = Pattern.compile("(ITEM|DATA_|WORKER_)\\w*");

  private final Path folder;
  private final Path variablesFile;
  private final Map<String, String> startEnv;
  private final ResidentOutput output = new ResidentOutput();
  private final ShellProcess shell;
  private final Path workingFolder;
  private boolean ended;

  ResidentShell(String setsid, Path script, Path folder, Path dir, Map<String, String> env)
      throws IOException {
    this.folder = folder;
    variablesFile = Path.of(script + "-variables");
    startEnv = new HashMap<>(env);
    // The subshell must not be part of a condition, which would switch off its -e.
    String loop =
        "set +e; exec 2>/dev/null; while read -r _; do"
            + " (set -e; SECONDS=0; . \"$0-variables\"; . \"$0\") </dev/null 2>&1; "
            + output.reportCommand()
            + "; read -r _; "
            + output.reportCommand()
            + "; done";
    List<String> command = new ArrayList<>(List.of(setsid));
    command.addAll(Shells.command(null));
    command.addAll(List.of("-c", loop, script.toString()));
    shell = new ShellProcess(command, dir, env, null, output);
    workingFolder = ProcFs.workingFolder(shell.process().pid());
  }

  /** Whether a script for the default shell does the same in a subshell as in a new one. */
  static boolean suits(String script, Map<String, String> env) {
    return Shells.find("bash").isPresent()
        && !NEEDS_OWN_SHELL.matcher(script).find()
        && env.keySet().stream().noneMatch(START_VARIABLE.asMatchPredicate());
  }

  /** Whether a shell that began with one environment can give a call the other. */
  static boolean canChange(Map<String, String> from, Map<String, String> to) {
    return differing(from, to).stream().allMatch(name -> CALL_VARIABLE.matcher(name).matches());
  }

  /** False once the shell has ended, or if the folder has been replaced since it began. */
  boolean canRun(Path dir, Map<String, String> env) {
    try {
      return !ended && canChange(startEnv, env) && Files.isSameFile(dir, workingFolder);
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
