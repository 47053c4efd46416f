package dev.stepworker.internal.home;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.config.Secrets;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.Problem;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Reads {@code secrets.env}. No problem quotes the file, as any part of it may be secret. */
final class SecretsFile {
  static final String NAME = "secrets.env";

  private SecretsFile() {}

  static Secrets read(Path home, List<Problem> problems) {
    Map<String, String> values = new LinkedHashMap<>();
    Path file = home.resolve(NAME);
    if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
      Report report = new Report(NAME, new Secrets(Map.of()));
      String[] lines = TextFile.read(file, report).orElse("").split("\n", -1);
      for (int i = 0; i < lines.length; i++) {
        try {
          readLine(lines[i].strip(), values);
        } catch (BadInputException e) {
          report.add(i + 1, 1, Texts.cause(e));
        }
      }
      problems.addAll(report.problems());
    }
    return new Secrets(values);
  }

  static boolean isVariable(String name) {
    return name.matches("[A-Za-z_][A-Za-z0-9_]*");
  }

  private static void readLine(String line, Map<String, String> values) {
    if (line.isEmpty() || line.startsWith("#")) {
      return;
    }
    int equals = line.indexOf('=');
    String name = line.substring(0, Math.max(0, equals)).replaceFirst("^export\\s+", "").strip();
    if (!isVariable(name)) {
      throw new BadInputException(
          "expected NAME=value on one line, with letters, digits and '_' in the name");
    }
    if (values.putIfAbsent(name, unquote(line.substring(equals + 1).strip())) != null) {
      throw new BadInputException("an earlier line sets the same name: remove one");
    }
  }

  private static String unquote(String value) {
    if (!value.startsWith("\"") && !value.startsWith("'")) {
      return value;
    }
    if (value.length() < 2 || !value.endsWith(value.substring(0, 1))) {
      throw new BadInputException(
          "the value starts with a quote, so its line must end with the same quote");
    }
    return value.substring(1, value.length() - 1);
  }
}
