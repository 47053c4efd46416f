package dev.stepworker.cli.command;

/** The exit codes of all commands. */
public final class ExitCode {
  public static final int OK = 0;
  public static final int FAILED = 1;

  /** The command line, or the input that it names, is wrong. */
  public static final int USAGE = 2;

  /** The database cannot be used just now. The number is EX_UNAVAILABLE from sysexits.h. */
  public static final int UNAVAILABLE = 69;

  private ExitCode() {}
}
