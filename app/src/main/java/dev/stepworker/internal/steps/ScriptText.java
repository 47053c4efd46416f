package dev.stepworker.internal.steps;

import dev.stepworker.internal.value.Texts;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A script as it was pasted from a file, a terminal or a web page, made ready to run. */
final class ScriptText {
  private static final Pattern LIKE_BASH = Pattern.compile("(bash|sh|dash|ash)[\\d.-]*");
  private static final Pattern OTHER_SHELL =
      Pattern.compile("(zsh|(m|o|pd)?ksh|rbash|yash|posh)[\\d.-]*");

  private final String runnable;
  private final @Nullable String program;
  private final List<String> warnings = new ArrayList<>();

  /** {@code shell} is the step's own choice of a program, if it has one. */
  ScriptText(String written, @Nullable String shell) {
    String text = written.startsWith("\uFEFF") ? written.substring(1) : written;
    runnable = Texts.wellFormed(hasWindowsLineEnds(text) ? text.replace("\r\n", "\n") : text);
    String named = runnable.startsWith("#!") ? firstLine(runnable).substring(2).strip() : "";
    // Without a path it is a comment, such as "#!!! keep this first".
    if (shell != null || !named.startsWith("/")) {
      program = shell;
    } else if (isShell(named)) {
      // Such a script keeps the strict flags, which its own line would drop.
      program = null;
      if (asksForMoreThanBash(named)) {
        warnings.add(
            "the #! line is not used, and the script runs under bash -euo pipefail: to run it as"
                + " that line says, write shell: "
                + Texts.line(named, 100));
      }
    } else {
      program = named;
    }
    if (program == null || isShell(program)) {
      findLookalike().ifPresent(warnings::add);
    }
  }

  String runnable() {
    return runnable;
  }

  /** The program that runs it, with its flags; null for the default shell. */
  @Nullable String program() {
    return program;
  }

  List<String> warnings() {
    return warnings;
  }

  /**
   * Whether every line ends in CR LF. If the first line ends inside quotes, its carriage return is
   * taken to be intended.
   */
  private static boolean hasWindowsLineEnds(String text) {
    if (!text.contains("\r\n") || text.replace("\r\n", "").contains("\n")) {
      return false;
    }
    ShellQuotes quotes = new ShellQuotes();
    firstLine(text).chars().forEach(c -> quotes.isBare((char) c));
    return !quotes.isOpen();
  }

  private static String firstLine(String text) {
    return text.lines().findFirst().orElse("");
  }

  private static List<String> words(String command) {
    List<String> words = new ArrayList<>();
    for (String word : command.strip().split("\\s+", -1)) {
      words.add(word.substring(word.lastIndexOf('/') + 1));
    }
    return words;
  }

  private static boolean isShell(String command) {
    return words(command).stream()
        .anyMatch(LIKE_BASH.asMatchPredicate().or(OTHER_SHELL.asMatchPredicate()));
  }

  private static boolean asksForMoreThanBash(String command) {
    return words(command).stream()
        .anyMatch(
            w -> OTHER_SHELL.matcher(w).matches() || (w.startsWith("-") && !w.matches("-[euoS]*")));
  }

  /** The first character outside quotes and comments that only looks like the shell's syntax. */
  private Optional<String> findLookalike() {
    ShellQuotes quotes = new ShellQuotes();
    int line = 1;
    for (int i = 0; i < runnable.length(); i++) {
      char c = runnable.charAt(i);
      line += c == '\n' ? 1 : 0;
      if (!quotes.isBare(c)) {
        continue;
      }
      if (runnable.startsWith("<<", i)) {
        // A here-document is prose, in which a quote need not be closed.
        break;
      }
      String problem = c < 128 ? null : lookalike(i);
      if (problem != null) {
        String code = HexFormat.of().toHexDigits(c).toUpperCase(Locale.ROOT);
        return Optional.of(
            "line " + line + " of the script holds U+" + code + " outside quotes, " + problem);
      }
    }
    return Optional.empty();
  }

  private @Nullable String lookalike(int at) {
    char c = runnable.charAt(at);
    boolean startsWord = at == 0 || " \n=".indexOf(runnable.charAt(at - 1)) >= 0;
    if (Character.isSpaceChar(c)) {
      return "a non-breaking or special space: type a plain space";
    } else if ("\u200b\u2060\uFEFF\u200e\u200f".indexOf(c) >= 0) {
      return "an invisible character: type the line anew";
    } else if (startsWord && "“”„‘’".indexOf(c) >= 0) {
      return "a curly quote: type a straight one";
    }
    boolean beforeWord = at + 1 < runnable.length() && runnable.charAt(at + 1) > ' ';
    return startsWord && beforeWord && "–—−".indexOf(c) >= 0 ? "a dash: type - or --" : null;
  }

  /** Follows a shell's quotes and comments, one character at a time. */
  private static final class ShellQuotes {
    private static final char NONE = 0;

    private char closer = NONE;
    private char previous = '\n';
    private boolean escaped;

    /** Takes the next character, and gives whether it is outside quotes and comments. */
    boolean isBare(char c) {
      boolean bare = closer == NONE && !escaped;
      if (escaped) {
        escaped = false;
      } else if (c == '\\' && (closer == NONE || closer == '"')) {
        escaped = true;
      } else if (closer != NONE) {
        closer = c == closer ? NONE : closer;
      } else if (c == '\'' || c == '"') {
        closer = c;
      } else if (c == '#' && previous <= ' ') {
        closer = '\n';
      }
      previous = c;
      return bare;
    }

    boolean isOpen() {
      return closer == '\'' || closer == '"';
    }
  }
}
