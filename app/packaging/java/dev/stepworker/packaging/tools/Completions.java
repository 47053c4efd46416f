package dev.stepworker.packaging.tools;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Writes the commands as branches of a {@code case}, for the scripts in {@code app/packaging}. */
final class Completions {
  private Completions() {}

  static String bash(CommandSpec root) {
    StringBuilder out = new StringBuilder(bash("''", root, Map.of(1, root.subcommands().keySet())));
    HelpTexts.commands(root)
        .forEach(each -> out.append(bash(each.name(), each, HelpTexts.verbs(each))));
    return out.toString();
  }

  private static String bash(String name, CommandSpec command, Map<Integer, Set<String>> verbs) {
    List<String> options = new ArrayList<>();
    List<String> valued = new ArrayList<>();
    Map<String, Collection<String>> words = new TreeMap<>();
    verbs.forEach((position, each) -> words.put(position.toString(), each));
    for (OptionSpec option : HelpTexts.options(command)) {
      options.add(option.longestName());
      if (HelpTexts.takesValue(option)) {
        valued.addAll(List.of(option.names()));
        words.put(String.join("|", option.names()), HelpTexts.choices(option));
      }
    }
    words.values().removeIf(Collection::isEmpty);
    StringBuilder out = new StringBuilder("    " + name + ")\n");
    out.append("      options=" + quote(String.join(" ", options)) + "\n");
    out.append("      valued=" + quote(String.join(" ", valued)) + "\n");
    words.forEach(
        (key, each) ->
            out.append(
                "      case $2 in "
                    + key
                    + ") words="
                    + quote(String.join(" ", each))
                    + " ;; esac\n"));
    return out.append("      ;;\n").toString();
  }

  static String zsh(CommandSpec root) {
    String commands =
        HelpTexts.commands(root).stream()
            .map(
                each ->
                    each.name()
                        + "\\:\""
                        + HelpTexts.summary(each).replaceAll("[\\\\\"$`:]", "\\\\$0")
                        + "\"")
            .collect(Collectors.joining(" ", "1:command:((", "))"));
    StringBuilder out = new StringBuilder(zsh("''", root, List.of(commands)));
    for (CommandSpec command : HelpTexts.commands(root)) {
      List<String> verbs = new ArrayList<>();
      HelpTexts.verbs(command)
          .forEach(
              (position, each) -> verbs.add(position + ":action:(" + String.join(" ", each) + ")"));
      out.append(zsh(command.name(), command, verbs));
    }
    return out.toString();
  }

  private static String zsh(String name, CommandSpec command, List<String> arguments) {
    return Stream.concat(
            HelpTexts.options(command).stream().map(Completions::zsh), arguments.stream())
        .map(spec -> "      " + quote(spec) + "\n")
        .collect(Collectors.joining("", "    " + name + ") specs=(\n", "    ) ;;\n"));
  }

  private static String zsh(OptionSpec option) {
    String name = (option.isMultiValue() ? "*" : "") + option.longestName();
    String meaning =
        "[" + HelpTexts.join(option.description()).replaceAll("[\\\\\\[\\]:]", "\\\\$0") + "]";
    if (!HelpTexts.takesValue(option)) {
      return name + meaning;
    }
    String label = option.paramLabel();
    List<String> choices = HelpTexts.choices(option);
    String action =
        label.equals("DIR") ? "_files -/" : label.matches("(FILE|DATABASE).*") ? "_files" : " ";
    return name
        + "="
        + meaning
        + ":"
        + label
        + ":"
        + (choices.isEmpty() ? action : "(" + String.join(" ", choices) + ")");
  }

  private static String quote(String word) {
    return "'" + word.replace("'", "'\\''") + "'";
  }
}
