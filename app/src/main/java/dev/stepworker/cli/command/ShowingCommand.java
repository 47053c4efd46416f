package dev.stepworker.cli.command;

import picocli.CommandLine.Option;

/** A command that shows something, to people or as JSON. */
public abstract class ShowingCommand extends Subcommand {
  @Option(names = "--json", order = 99, description = "Print JSON.")
  public boolean json;
}
