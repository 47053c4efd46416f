package dev.stepworker.model;

/**
 * Something wrong in a home.
 *
 * @param file relative to the home; empty if the problem is not in a file
 * @param line counted from 1, as is the column
 * @param warning true if it keeps nothing from working
 */
public record Problem(String file, int line, int column, String message, boolean warning) {
  /** As {@code file:line:column: problem}. */
  @Override
  public String toString() {
    return (file.isEmpty() ? "" : file + ":" + line + ":" + column + ": ")
        + (warning ? "warning: " : "")
        + message;
  }
}
