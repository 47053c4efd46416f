package dev.stepworker.cli;

import java.io.IOException;
import picocli.CommandLine.Command;

/** One command. To add one, name it in {@link Parsers}. */
@Command(sortOptions = false, abbreviateSynopsis = true)
abstract class Subcommand extends CommonOptions {
  /** Gives the exit code. */
  abstract int run(CommandSession session) throws IOException;
}
