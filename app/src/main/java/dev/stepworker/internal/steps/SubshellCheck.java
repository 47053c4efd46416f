package dev.stepworker.internal.steps;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Decides whether a script does the same in a subshell of a {@link ResidentShell} as in a new
 * shell. It does not parse the script, and says no when in doubt, which costs only time.
 */
final class SubshellCheck {
  /** What comes before a command's name: an operator or a keyword, then any assignments. */
  private static final String COMMAND_START =
      "(^|[;&|(){!`]|\\b(if|elif|then|else|while|until|do|time)\\s)\\h*+"
          + "(\\w+=(\"[^\"]*+\"|'[^']*+'|\\S)*+\\h++)*+";

  private static final List<Pattern> NEEDS_OWN_SHELL =
      Stream.of(
              // $$, $_, the variables of bash itself, and ${!name}, which may name any of them.
              "\\$\\{?(\\$|_\\b)|BASH|FUNCNEST|\\$\\{!",
              // Commands that signal, list or replace processes.
              words("trap|exec|kill|killall|pkill|pgrep|pidof|ps"),
              // These could reach the loop in which the resident shell waits.
              words("return|break|continue"),
              // Code that is not in the text, including a lone dot before an argument.
              words("eval|source|command|builtin"),
              "(?<![\\w./*])\\.[\"']?(\\h++[^\\s|;&)]|[<>])",
              // A command named by a variable may be any of the above, unless it is a path.
              COMMAND_START + "(\"?\\$(?!\\{?\\w++\\}?\"?/)|\"`)",
              // An error in arithmetic ends a subshell, while a new shell goes on to its next line.
              // Array indexes and the offsets of ${name:1:2} are arithmetic too.
              "\\(\\(|\\$\\[|\\w\\[|\\$\\{[^}:]*+:[^-=?+]",
              words("let|declare|typeset"),
              // Under other options, errors end the two differently. Pasted scripts often repeat
              // the options that are set already.
              words("shopt"),
              words("set") + "(?!\\h+-[eux]*(o pipefail)?\\h*(;|$))")
          .map(regex -> Pattern.compile(regex, Pattern.MULTILINE))
          .toList();

  /** Variables with which bash would do something at each start, or stop waiting for a line. */
  private static final Pattern START_VARIABLE =
      Pattern.compile(
          "BASH.*|FUNCNEST|SHELLOPTS|POSIXLY_CORRECT|SSH2?_CLIENT|TMOUT|SECONDS|RANDOM");

  private SubshellCheck() {}

  /** For a script that the default shell runs. */
  static boolean allowsText(String script) {
    return NEEDS_OWN_SHELL.stream().noneMatch(pattern -> pattern.matcher(script).find());
  }

  static boolean allowsVariables(Map<String, String> env) {
    return env.keySet().stream().noneMatch(START_VARIABLE.asMatchPredicate());
  }

  static boolean allowsThisMachine() {
    return Machine.ALLOWED;
  }

  private static String words(String alternatives) {
    return "(?<![\\w-])(" + alternatives + ")\\b";
  }

  /** A class of its own, so that bash is asked only once, and only when the answer is needed. */
  private static final class Machine {
    static final boolean ALLOWED = passesVariablesAsUtf8() && hasSuitableBash();

    /**
     * A resident shell reads its variables from a UTF-8 file, and a new one gets them from Java.
     */
    private static boolean passesVariablesAsUtf8() {
      return Charset.defaultCharset().equals(UTF_8)
          && UTF_8.name().equals(System.getProperty("sun.jnu.encoding"));
    }

    /** The rules above are those of bash 5. Each call must also be able to open its output anew. */
    private static boolean hasSuitableBash() {
      String test = "((BASH_VERSINFO[0] >= 5)) && : >" + ResidentShell.OUTPUT_PIPE;
      return Shells.find("bash").filter(bash -> succeeds(bash, "-c", test)).isPresent();
    }

    private static boolean succeeds(String... command) {
      ProcessBuilder builder = new ProcessBuilder(command);
      builder.environment().clear();
      try {
        return builder.start().onExit().join().exitValue() == 0;
      } catch (IOException e) {
        return false;
      }
    }
  }
}
