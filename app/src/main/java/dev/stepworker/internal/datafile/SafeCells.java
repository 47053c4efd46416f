package dev.stepworker.internal.datafile;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Json;
import java.util.regex.Pattern;

/**
 * Writes text into CSV cells so that no spreadsheet runs it as a formula, and reads it back
 * unchanged.
 */
public final class SafeCells {
  /** How a formula starts, full-width forms included. Spreadsheets may trim what comes before. */
  private static final String FORMULA = "[\\t\\r\\n]|[\\p{Z}\\p{C}]*+[=+@＝＋＠－-]";

  private static final Pattern RUNS = Pattern.compile(FORMULA);

  /**
   * Matches the text that gets an apostrophe: a formula, blank text, which would be read as no
   * value, and text that looks as if it had got one already.
   */
  private static final Pattern GUARDED =
      Pattern.compile("'*+(" + FORMULA + "|[\\p{Z}\\p{javaWhitespace}]*+\\z)");

  private SafeCells() {}

  /** Puts an apostrophe before text that a spreadsheet would run as a formula. */
  public static String escapeFormula(String text) {
    return RUNS.matcher(text).lookingAt() ? "'" + text : text;
  }

  /**
   * As {@link #escapeFormula}, but reversible. Text that a change of the file's line ends could
   * alter is written as an apostrophe and a JSON string.
   */
  public static String write(String text) {
    if (text.indexOf('\r') >= 0 || text.contains("\n\uFEFF") || text.startsWith("'\"")) {
      return "'" + Json.write(text);
    }
    return GUARDED.matcher(text).lookingAt() ? "'" + text : text;
  }

  /** Undoes {@link #write}. Other cells that start with an apostrophe keep it. */
  public static String read(String cell) {
    if (!cell.startsWith("'")) {
      return cell;
    }
    String rest = cell.substring(1);
    try {
      String text = rest.startsWith("\"") ? Json.text(Json.parse(rest)) : rest;
      return write(text).equals(cell) ? text : cell;
    } catch (BadInputException e) {
      return cell;
    }
  }
}
