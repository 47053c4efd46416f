package dev.stepworker.cli;

import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.terminal.TerminalText;
import dev.stepworker.internal.value.Names;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.JobState;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Says what is wrong with a command line that picocli has refused. */
final class UsageError {
  private final ParameterException error;
  private final List<String> words;
  private final CommandSpec spec;

  /** {@code words} are those that the parser was given. */
  UsageError(ParameterException error, List<String> words) {
    this.error = error;
    this.words = words;
    spec = error.getCommandLine().getCommandSpec();
  }

  /** The cause, and where to read on. */
  List<String> lines() {
    // An unknown option comes first, since picocli takes its value for an argument and blames that.
    String cause =
        TerminalText.safe(
            unknownOption()
                .map(this::ofOption)
                .or(() -> strayArgument().map(this::ofArgument))
                .orElseGet(() -> String.valueOf(error.getMessage()))
                .replaceFirst("positional parameter at index \\S+ \\((\\w+)\\)", "$1"));
    return List.of(
        "worker: " + Character.toLowerCase(cause.charAt(0)) + cause.substring(1),
        "See '" + spec.qualifiedName() + " --help'.");
  }

  /** Returns the unknown option without its value, which may be a password. */
  private Optional<String> unknownOption() {
    for (int at = 0; at < words.size() && !words.get(at).equals("--"); at++) {
      String word = words.get(at);
      String name = word.replaceFirst("(?s)=.*", "");
      OptionSpec option = spec.optionsMap().get(name);
      if (option != null) {
        at += name.equals(word) ? option.arity().min() : 0;
      } else if (name.matches("-[^\\d].*")) {
        return Optional.of(name);
      } else if (!spec.subcommands().isEmpty()) {
        // What follows a command's name, right or wrong, is not for this parser.
        break;
      }
    }
    return Optional.empty();
  }

  private String ofOption(String option) {
    for (String word : words) {
      CommandLine command = spec.subcommands().get(word);
      if (command != null && command.getCommandSpec().optionsMap().containsKey(option)) {
        return option + " goes after the command: worker " + word + " " + option;
      }
    }
    String bare = option.replaceFirst("^-+", "");
    String label = bare.equals("job") ? "ID" : bare.toUpperCase(Locale.ROOT);
    String hint = takes(label) ? ": give the " + label + " without " + option : near(option);
    if (hint.isEmpty() && takes("name=value")) {
      hint = ": if it is an input, write it as name=value";
    }
    return "unknown option " + Texts.quote(option) + hint;
  }

  private String near(String option) {
    Set<String> known = spec.optionsMap().keySet();
    List<String> longer = known.stream().filter(name -> name.startsWith(option)).toList();
    if (option.length() <= 2) {
      // Any one-letter option is one edit away from all others, so a suggestion would be a guess.
      return "";
    }
    return longer.size() == 1
        ? " (did you mean '" + longer.get(0) + "'?)"
        : Names.didYouMean(option, known);
  }

  private Optional<String> strayArgument() {
    if (error instanceof UnmatchedArgumentException unmatched) {
      return unmatched.getUnmatched().stream().findFirst();
    }
    return error.getArgSpec() != null && error.getArgSpec().isPositional() && takes("ID")
        ? Optional.ofNullable(error.getValue()).filter(word -> !word.matches("-?\\d+"))
        : Optional.empty();
  }

  private String ofArgument(String word) {
    if (CommandSession.holdsPassword(word)) {
      return "unexpected argument: a database's URL goes after its option, such as --db";
    } else if (!spec.subcommands().isEmpty()) {
      return "unknown command " + Texts.quote(word) + Names.didYouMean(word, Parsers.COMMANDS);
    }
    return (takes("ID") && !word.matches("\\d{1,18}")
            ? Texts.quote(word) + " is not a whole number that a job could have as its ID"
            : "unexpected argument " + Texts.quote(word))
        + meant(word);
  }

  private String meant(String word) {
    String[] pair = word.split("=", 2);
    if (word.matches("\\d+(,\\d+)+") && has("--dry-run")) {
      return ": separate IDs with spaces";
    } else if (word.matches("[\\w-]+=[\\w:.+-]+") && has("--" + pair[0])) {
      return ": write --" + pair[0] + " " + pair[1];
    } else if (has("--state")
        && Stream.of(JobState.values()).anyMatch(state -> state.toString().equals(word))) {
      return ": for the jobs in that state, write --state " + word;
    } else if (has("--workflow") && word.matches("[A-Za-z][\\w.-]{0,99}")) {
      // The schedule comes first, since resuming a workflow's jobs also reruns its failed ones.
      return has("--schedule")
          ? ": for a workflow's schedule, write --schedule "
              + word
              + "; for its jobs, --workflow "
              + word
          : ": for a workflow's jobs, write --workflow " + word;
    }
    return "";
  }

  private boolean has(String option) {
    return spec.optionsMap().containsKey(option);
  }

  private boolean takes(String label) {
    return spec.positionalParameters().stream().anyMatch(each -> each.paramLabel().equals(label));
  }
}
