package dev.stepworker.packaging.tools;

import dev.stepworker.model.JobState;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** What man pages and completion take from picocli's model. */
final class HelpTexts {
  private HelpTexts() {}

  static String join(String... lines) {
    return String.join(" ", lines).replace("%n", " ").replace("%%", "%").strip();
  }

  static String summary(CommandSpec command) {
    return join(command.usageMessage().description());
  }

  static List<CommandSpec> commands(CommandSpec root) {
    return root.subcommands().values().stream().map(each -> each.getCommandSpec()).toList();
  }

  /** In the order of the help. */
  static List<OptionSpec> options(CommandSpec command) {
    return command.options().stream()
        .filter(option -> !option.hidden())
        .sorted(Comparator.comparingInt(OptionSpec::order))
        .toList();
  }

  static boolean takesValue(OptionSpec option) {
    return option.arity().max() > 0;
  }

  /** The words that a value may be; none if it is free. */
  static List<String> choices(ArgSpec argument) {
    if (List.of(argument.auxiliaryTypes()).contains(JobState.class)) {
      return Stream.of(JobState.values()).map(JobState::toString).toList();
    }
    return argument.paramLabel().contains("|") ? words(argument.paramLabel()) : List.of();
  }

  /** The fixed words that a command takes, by their position after its name, from 1. */
  static Map<Integer, Set<String>> verbs(CommandSpec command) {
    Map<Integer, Set<String>> verbs = new TreeMap<>();
    for (String line : command.usageMessage().customSynopsis()) {
      String[] parts = line.strip().split(" ", -1);
      for (int i = 2; i < parts.length && !parts[i].matches("[\\[-].*"); i++) {
        verbs.computeIfAbsent(i - 1, at -> new TreeSet<>()).addAll(words(parts[i]));
      }
    }
    command
        .positionalParameters()
        .forEach(
            each ->
                verbs
                    .computeIfAbsent(each.index().min() + 1, at -> new TreeSet<>())
                    .addAll(choices(each)));
    verbs.values().removeIf(Set::isEmpty);
    return verbs;
  }

  private static List<String> words(String label) {
    return label.matches("[a-z][a-z|-]*") ? List.of(label.split("\\|", -1)) : List.of();
  }
}
