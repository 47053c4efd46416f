package dev.stepworker.internal.steps;

import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * How a script failed, and what to change if the failure is one that the shell explains badly.
 *
 * @param lastLine the last line of its output, with "script" for the script's own path
 * @param namesWorkerFile whether that line named the script's file or another of the call's
 */
record ScriptFailure(int exit, String lastLine, boolean namesWorkerFile) {
  private static final int CANNOT_RUN = 126;
  private static final int NOT_FOUND = 127;
  private static final int BROKEN_PIPE = 141;

  /** A carriage return as programs show it, or the rest of a line that one has cut. */
  private static final Pattern CARRIAGE_RETURN = Pattern.compile("\\\\r['’]|\\^M|^['’]?: ");

  private static final Pattern MISSING = Pattern.compile("not found|No such file");
  private static final Pattern FILE_DENIED =
      Pattern.compile(
          "(^\\S+: (\\d+: )?(\\.: )?(cannot open )?script|open .*script['\"]"
              + "|/(output|status|item|data\\.json)['’]?): .*Permission denied");
  private static final String LINE_ENDS = "has Windows line ends: convert it with dos2unix";

  /**
   * The advice, if there is any.
   *
   * @param shell the step's {@code shell}
   * @param program what ran the script, which may also come from its {@code #!} line
   */
  Optional<String> advice(@Nullable String shell, @Nullable String program) {
    if (exit == BROKEN_PIPE) {
      return Optional.of(
          "a command wrote to a pipe that the next one had closed, as head does: if that is meant,"
              + " put 'set +o pipefail' before that line");
    }
    if (shell != null && (shell.strip().endsWith(" -c") || shell.contains("{0}"))) {
      return Optional.of(
          "the script's file is added at the end of 'shell': leave out -c and {0} there");
    }
    if (namesWorkerFile && FILE_DENIED.matcher(lastLine).find()) {
      return Optional.of(
          "another user cannot open the script or its $WORKER_ files: leave 'shell' out, and put"
              + " that user's commands between the lines \"runuser -u NAME -- bash -euo pipefail"
              + " <<'END'\" and \"END\"; the same goes for sudo -u");
    }
    if (lastLine.startsWith("sudo: a password is required")) {
      return Optional.of("nobody can type it here: allow the command with NOPASSWD in sudoers");
    }
    if (CARRIAGE_RETURN.matcher(lastLine).find()) {
      return Optional.of("it seems that the script, or a file that it runs, " + LINE_ENDS);
    }
    if (exit != NOT_FOUND && exit != CANNOT_RUN) {
      return Optional.empty();
    }
    if (program != null && (lastLine.startsWith("worker: ") || lastLine.matches("\\S*env: .*"))) {
      return Optional.of(
          "install the program, or correct " + (shell == null ? "the #! line" : "'shell'"));
    }
    return aboutCommand();
  }

  private Optional<String> aboutCommand() {
    if (lastLine.matches(".*(required file not found|bad interpreter|in shebang lines).*")) {
      return Optional.of(
          "the program in that file's #! line cannot be found, or the file " + LINE_ENDS);
    } else if (lastLine.matches(".*: [$%]: (command )?not found")) {
      return Optional.of("that is a terminal's prompt: remove it from the start of the line");
    } else if (lastLine.contains("Permission denied")) {
      return Optional.of(
          "make the file executable with chmod +x, on a disk that is not mounted noexec");
    } else if (lastLine.contains("/") && lastLine.contains("No such file")) {
      return Optional.of(
          "correct the path; a relative one starts at the step's 'dir', or the home");
    }
    return MISSING.matcher(lastLine).find()
        ? Optional.of(
            "scripts do not get your login's PATH or aliases: install the program, or add its"
                + " folder to PATH under 'env' in worker.yaml")
        : Optional.empty();
  }
}
