package dev.stepworker.cli.command;

import dev.stepworker.api.FileFormat;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say how ambiguous dates and numbers are read. */
public final class NotationOptions {
  @Option(
      names = "--date-order",
      paramLabel = "dmy|mdy",
      description = "How to read a date such as 03/04/2027.")
  public @Nullable String dateOrder;

  @Option(
      names = "--decimal",
      paramLabel = ".|,",
      description = "The decimal mark, for a number such as 1,234.")
  public @Nullable String decimal;

  public FileFormat addTo(FileFormat format) {
    FileFormat dated = dateOrder == null ? format : format.dateOrder(dateOrder);
    return decimal == null ? dated : dated.decimal(decimal);
  }
}
