package dev.stepworker.internal.home.settings;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.config.Secrets;
import dev.stepworker.internal.home.load.ProblemCollector;
import dev.stepworker.internal.home.load.TextFile;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.Problem;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads {@code secrets.env}. No problem quotes the file, as any part of it may be secret. */
public final class SecretsFile {
  public static final String NAME = "secrets.env";

  private static final char UNQUOTED = 0;
  private static final String KEEP = ", or put the value in single quotes if it is meant so";

  private final String[] lines;
  private final Map<String, String> values = new LinkedHashMap<>();
  private int next;

  /** A value, and the quote that stood around it. */
  private record Value(String text, char quote) {}

  private SecretsFile(String text) {
    lines = text.split("\n", -1);
  }

  /** Adds errors and warnings to {@code problems}. */
  public static Secrets read(Path home, List<Problem> problems) {
    Path path = home.resolve(NAME);
    if (!Files.exists(path, LinkOption.NOFOLLOW_LINKS)) {
      return new Secrets(Map.of());
    }
    ProblemCollector report = new ProblemCollector(NAME, new Secrets(Map.of()));
    SecretsFile file = new SecretsFile(TextFile.read(path, report).orElse(""));
    problems.addAll(report.problems());
    while (file.next < file.lines.length) {
      int line = file.next + 1;
      try {
        String warning = file.readEntry();
        if (warning != null) {
          problems.add(report.problem(line, 1, warning, true));
        }
      } catch (BadInputException e) {
        problems.add(report.problem(line, 1, Texts.cause(e), false));
      }
    }
    return new Secrets(file.values);
  }

  static boolean isVariable(String name) {
    return name.matches("[A-Za-z_][A-Za-z0-9_]*");
  }

  /** Reads the next line, and those that its value goes on in. Gives a warning, if there is one. */
  private @Nullable String readEntry() {
    String line = lines[next++].stripLeading();
    if (line.isEmpty() || line.startsWith("#")) {
      return null;
    }
    int equals = line.indexOf('=');
    String name = line.substring(0, Math.max(0, equals)).replaceFirst("^export\\s+", "").strip();
    if (!isVariable(name)) {
      throw new BadInputException("expected NAME=value, with letters, digits and '_' in the name");
    }
    String written = line.substring(equals + 1);
    Value value = value(written.stripLeading());
    if (values.putIfAbsent(name, value.text()) != null) {
      throw new BadInputException("an earlier line sets the same name: remove one");
    }
    return value.quote() == UNQUOTED ? doubtUnquoted(written) : doubtQuoted(value);
  }

  private Value value(String written) {
    String text = written.strip();
    if (!text.startsWith("\"") && !text.startsWith("'")) {
      return new Value(text, UNQUOTED);
    }
    char quote = text.charAt(0);
    if (text.length() > 1 && text.charAt(text.length() - 1) == quote) {
      return new Value(text.substring(1, text.length() - 1), quote);
    }
    for (int at = text.indexOf(quote, 1); at > 0; at = text.indexOf(quote, at + 1)) {
      if (endsValue(text, at)) {
        return new Value(text.substring(1, at), quote);
      }
    }
    if (text.indexOf(quote, 1) < 0) {
      StringBuilder joined = new StringBuilder(written.substring(1));
      int last = next;
      while (last < lines.length && lines[last].indexOf(quote) < 0) {
        joined.append('\n').append(lines[last++]);
      }
      // Only the very next quote can close it, so that a forgotten one does not swallow B="b".
      int at = last < lines.length ? lines[last].indexOf(quote) : -1;
      if (at >= 0 && endsValue(lines[last], at)) {
        next = last + 1;
        return new Value(joined.append('\n').append(lines[last], 0, at).toString(), quote);
      }
    }
    throw new BadInputException(
        "the value starts with a quote, so it must end with the same quote, and only a # comment"
            + " may follow");
  }

  private static boolean endsValue(String line, int quote) {
    String rest = line.substring(quote + 1);
    return rest.isBlank() || (rest.charAt(0) != '#' && rest.stripLeading().startsWith("#"));
  }

  private @Nullable String doubtUnquoted(String written) {
    String text = written.strip();
    if (text.isEmpty()) {
      return null;
    } else if (written.contains(" #") || written.contains("\t#")) {
      return "what looks like a comment is part of the value: move it to a line of its own" + KEEP;
    } else if ("“„‘”’".indexOf(text.charAt(0)) >= 0) {
      return "the curly quotes are part of the value: type straight ones" + KEEP;
    } else if (isInvisible(text.charAt(0)) || isInvisible(text.charAt(text.length() - 1))) {
      return "the value starts or ends with an invisible character: remove it" + KEEP;
    }
    return doubtExpansion(text);
  }

  private @Nullable String doubtQuoted(Value value) {
    String text = value.text();
    char quote = value.quote();
    if (text.contains(quote + " #") || text.contains(quote + "\t#")) {
      return "the line ends with a quote, so what looks like a comment is part of the value: move"
          + " it to a line of its own";
    } else if (quote == '\'') {
      return text.contains("'\\''")
          ? "the backslash and the quotes around it are part of the value: write just one quote"
          : null;
    } else if (Pattern.compile("\\\\[nrt\"$\\\\]").matcher(text).find()) {
      return "a backslash escapes nothing here, and is part of the value: write the character or"
          + " the line break itself"
          + KEEP;
    }
    return doubtExpansion(text);
  }

  private @Nullable String doubtExpansion(String text) {
    boolean expands = text.length() > 2 && text.startsWith("`") && text.endsWith("`");
    if (text.contains("$")) {
      // Passwords are full of dollar signs, so a bare name counts only if it is a known one.
      Matcher use = Pattern.compile("\\$(?:\\{\\w+[^}$]*}|\\([a-z][^)$]*\\)|(\\w+))").matcher(text);
      while (use.find()) {
        String name = use.group(1);
        expands |= name == null || name.equals("HOME") || values.containsKey(name);
      }
    }
    return expands ? "variables and commands are not expanded here: write the result" + KEEP : null;
  }

  private static boolean isInvisible(char c) {
    return Character.isSpaceChar(c) || Character.getType(c) == Character.FORMAT;
  }
}
