package dev.stepworker.cli;

import picocli.CommandLine.Option;

/** A command that shows something, to people or as JSON. */
abstract class ShowingCommand extends Subcommand {
  @Option(names = "--json", order = 99, description = "Print JSON.")
  boolean json;
}
