package dev.stepworker.cli.command;

import java.io.IOException;
import picocli.CommandLine.Command;

/** One command. To add one, name it in {@code Parsers}. */
@Command(sortOptions = false, abbreviateSynopsis = true)
public abstract class Subcommand extends CommonOptions {
  /** Gives the exit code. */
  public abstract int run(CommandSession session) throws IOException;
}
