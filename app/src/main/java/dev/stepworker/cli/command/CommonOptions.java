package dev.stepworker.cli.command;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that go before or after any command. */
public abstract class CommonOptions {
  @Option(
      names = "--home",
      paramLabel = "DIR",
      order = 100,
      description = "The home folder. Default: WORKER_HOME, else ~/.worker.")
  public @Nullable String home;

  @Option(
      names = "--db",
      paramLabel = "DATABASE",
      order = 101,
      description = "The database. Default: WORKER_DB, else the home's.")
  public @Nullable String database;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      order = 102,
      description = "Show this help.")
  boolean help;
}
