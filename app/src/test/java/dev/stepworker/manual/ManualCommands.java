package dev.stepworker.manual;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.cli.Parsers;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import picocli.CommandLine;
import picocli.CommandLine.MissingParameterException;

/** Finds the {@code worker} commands in the manual's text, and holds them to the real parser. */
final class ManualCommands {
  private static final String WORD = "(?:\"[^\"\n]*\"|'[^'\n]*'|[^\\s\"'|&;<>()#])+";
  private static final String START =
      "(?m)(?:^|[;&|(]|\\$ |\\* |\\b(?:do|sudo) |=\\S+ |(?<=\\s)(?=\\S*/bin/worker ))"
          + " *(?:[^\\s'\"]*/)?";
  private static final Map<String, String> PLACEHOLDERS =
      Map.of(
          "ID",
          "7",
          "N",
          "1",
          "DURATION",
          "1m",
          "STATE",
          "done",
          "COMMAND",
          "status",
          "$command",
          "status");

  private ManualCommands() {}

  /** The arguments of each command in a script, a transcript or a crontab. */
  static List<List<String>> in(String script) {
    String joined = script.replace("\\\n", " ").replaceAll(" \\d>", " >");
    return ManualPage.found(START + "worker((?: +" + WORD + ")+)", joined)
        .map(ManualCommands::words)
        .toList();
  }

  /** A command within a sentence may have optional parts and placeholders, and may stop short. */
  static void parseMention(String arguments) {
    List<String> words = words(arguments.replaceAll("[\\[\\]…]|\\\\\\|", ""));
    assertThat(errors(words))
        .as("worker " + arguments)
        .allMatch(MissingParameterException.class::isInstance);
  }

  static void parse(List<String> words) {
    assertThat(errors(words)).as("worker %s", words).isEmpty();
  }

  private static List<Exception> errors(List<String> words) {
    List<String> rest = new ArrayList<>(words);
    CommandLine parser = Parsers.take(rest);
    parser.getCommandSpec().parser().collectErrors(true);
    return parser.parseArgs(rest.toArray(new String[0])).errors();
  }

  /** A variable stands for a job's id. */
  private static List<String> words(String line) {
    return ManualPage.found("(" + WORD + ")", line)
        .map(word -> word.replaceAll("\"([^\"]*)\"|'([^']*)'", "$1$2"))
        .map(word -> PLACEHOLDERS.getOrDefault(word, word.startsWith("$") ? "1" : word))
        .toList();
  }
}
