package dev.stepworker.cli;

/** The exit codes of all commands. */
final class ExitCode {
  static final int OK = 0;
  static final int FAILED = 1;

  /** The command line, or the input that it names, is wrong. */
  static final int USAGE = 2;

  /** The database cannot be used just now. The number is EX_UNAVAILABLE from sysexits.h. */
  static final int UNAVAILABLE = 69;

  private ExitCode() {}
}
