package dev.stepworker.api;

import java.nio.charset.Charset;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * How a data file is written, where that cannot be told from the file. Immutable: each method that
 * takes a value returns a changed copy.
 */
public final class FileFormat {
  private static final FileFormat DETECT = new FileFormat();

  private @Nullable Charset encoding;
  private @Nullable Character separator;
  private @Nullable Integer headerRow;
  private @Nullable String dateOrder;
  private @Nullable Character decimal;

  private FileFormat() {}

  /** Returns the format that detects everything from the file, and refuses what is ambiguous. */
  public static FileFormat detect() {
    return DETECT;
  }

  /**
   * Sets the encoding, such as {@code windows-1250}. A byte-order mark in the file wins over it.
   */
  public FileFormat encoding(String name) {
    try {
      Charset charset = Charset.forName(name.strip());
      return change(format -> format.encoding = charset);
    } catch (IllegalArgumentException e) {
      throw new BadInputException(
          "unknown encoding '"
              + name
              + "': use a name such as utf-8, windows-1252, windows-1251, shift_jis or macroman",
          e);
    }
  }

  public Optional<Charset> encoding() {
    return Optional.ofNullable(encoding);
  }

  /** Sets the separator of CSV cells: one character, or {@code tab}. By default it is detected. */
  public FileFormat separator(String value) {
    String text = value.equalsIgnoreCase("tab") || value.equals("\\t") ? "\t" : value;
    Require.that(
        text.matches("[^\\p{L}\\p{N}\"\\r\\n\\x00]") && text.length() == 1,
        "'" + value + "' cannot be the separator: use one character such as ',' or ';', or tab");
    return change(format -> format.separator = text.charAt(0));
  }

  public Optional<Character> separator() {
    return Optional.ofNullable(separator);
  }

  /** The line that holds the CSV header, counted from 1. The lines above it are skipped. */
  public FileFormat headerRow(int line) {
    return change(format -> format.headerRow = Require.atLeast("header-row", 1, line));
  }

  public Optional<Integer> headerRow() {
    return Optional.ofNullable(headerRow);
  }

  /** How a typed value such as 03/04/2027 is read: {@code dmy} or {@code mdy}. */
  public FileFormat dateOrder(String order) {
    String lower = order.toLowerCase(Locale.ROOT);
    Require.that(
        lower.equals("dmy") || lower.equals("mdy"),
        "date-order must be dmy or mdy, not '" + order + "'");
    return change(format -> format.dateOrder = lower);
  }

  public Optional<String> dateOrder() {
    return Optional.ofNullable(dateOrder);
  }

  /** The decimal mark of typed numbers: {@code .} or {@code ,}. */
  public FileFormat decimal(String mark) {
    Require.that(
        mark.equals(".") || mark.equals(","), "decimal must be '.' or ',', not '" + mark + "'");
    return change(format -> format.decimal = mark.charAt(0));
  }

  public Optional<Character> decimal() {
    return Optional.ofNullable(decimal);
  }

  private FileFormat change(Consumer<FileFormat> change) {
    FileFormat copy = new FileFormat();
    copy.encoding = encoding;
    copy.separator = separator;
    copy.headerRow = headerRow;
    copy.dateOrder = dateOrder;
    copy.decimal = decimal;
    change.accept(copy);
    return copy;
  }
}
