package dev.stepworker.cli;

import dev.stepworker.cli.command.CommonOptions;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "worker",
    sortOptions = false,
    synopsisSubcommandLabel = "COMMAND",
    abbreviateSynopsis = true,
    description = "Moves resumable jobs forward. Cron starts 'worker run-next' every minute.",
    footer = "%nStart with 'worker init'. 'worker COMMAND --help' describes a command.")
final class RootCommand extends CommonOptions {
  @Option(names = "--version", versionHelp = true, order = 103, description = "Show the version.")
  boolean version;
}
