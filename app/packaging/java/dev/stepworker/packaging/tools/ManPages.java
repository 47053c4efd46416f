package dev.stepworker.packaging.tools;

import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Writes the help as roff. Picocli's own generator stops at AsciiDoc, which takes Ruby. */
final class ManPages {
  private static final String REFERENCE =
      """
      .SH ENVIRONMENT
      .TP
      .B WORKER_HOME
      The home folder, unless \\-\\-home names one.
      .TP
      .B WORKER_DB
      The database, unless \\-\\-db names one.
      .TP
      .B WORKER_JAVA
      The java program to use, of Java 17 or later.
      .TP
      .B WORKER_JAVA_OPTS
      More JVM options, split at spaces.
      .SH FILES
      .TP
      .I \\(ti/.worker
      The default home.
      .TP
      .I \\(ti/.cache/stepworker
      Files for quick starts, which are made again if missing.
      .SH SEE ALSO
      The manual and the examples, in the folders docs and examples of the installation
      (/usr/share/stepworker for the Debian package). Exit codes are in docs/commands.md.
      """;

  private final StringBuilder page = new StringBuilder();

  private ManPages() {}

  /** Each page by its name, such as {@code worker-run}. */
  static Map<String, String> of(CommandSpec root, String version) {
    Map<String, String> pages = new TreeMap<>();
    pages.put(name(root), new ManPages().write(root, version) + REFERENCE);
    for (CommandSpec command : HelpTexts.commands(root)) {
      pages.put(
          name(command), new ManPages().write(command, version) + ".SH SEE ALSO\n.BR worker (1)\n");
    }
    return pages;
  }

  private String write(CommandSpec command, String version) {
    page.append(
        ".TH "
            + name(command).toUpperCase(Locale.ROOT)
            + " 1 \"\" \"Stepworker "
            + version
            + "\"\n");
    // A hyphenated option could not be copied or searched for.
    page.append(".nh\n.ad l\n.SH NAME\n");
    text(name(command) + " - " + HelpTexts.summary(command));
    page.append(".SH SYNOPSIS\n.nf\n");
    command.commandLine().getHelp().synopsis(0).lines().forEach(line -> text(line.strip()));
    page.append(".fi\n");
    if (!command.subcommands().isEmpty()) {
      page.append(".SH COMMANDS\n");
      HelpTexts.commands(command)
          .forEach(each -> entry(name(each), "(1)", HelpTexts.summary(each)));
    }
    if (command.positionalParameters().stream().anyMatch(each -> !each.hidden())) {
      page.append(".SH ARGUMENTS\n");
      command.positionalParameters().stream()
          .filter(each -> !each.hidden())
          .forEach(each -> entry(each.paramLabel(), "", HelpTexts.join(each.description())));
    }
    page.append(".SH OPTIONS\n");
    for (OptionSpec option : HelpTexts.options(command)) {
      entry(
          String.join(", ", option.names()),
          HelpTexts.takesValue(option) ? "=" + option.paramLabel() : "",
          HelpTexts.join(option.description()));
    }
    String footer = HelpTexts.join(command.usageMessage().footer());
    if (!footer.isEmpty()) {
      page.append(".SH NOTES\n");
      text(footer);
    }
    return page.toString();
  }

  private void entry(String term, String after, String meaning) {
    page.append(".TP\n\\fB" + escape(term) + "\\fR" + escape(after) + "\n");
    text(meaning);
  }

  private void text(String line) {
    page.append(line.startsWith(".") ? "\\&" : "").append(escape(line)).append('\n');
  }

  private static String name(CommandSpec command) {
    return command.qualifiedName("-");
  }

  private static String escape(String text) {
    return text.replace("\\", "\\e")
        .replace("-", "\\-")
        .replace("'", "\\(aq")
        .replace("~", "\\(ti");
  }
}
