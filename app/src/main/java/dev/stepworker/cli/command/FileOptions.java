package dev.stepworker.cli.command;

import dev.stepworker.api.FileFormat;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say how a data file was saved. */
public final class FileOptions {
  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "The file's encoding, such as windows-1250.")
  @Nullable String encoding;

  @Option(
      names = "--separator",
      paramLabel = "CHAR|tab",
      description = "What stands between CSV cells.")
  @Nullable String separator;

  @Option(names = "--header-row", paramLabel = "LINE", description = "The line of the CSV header.")
  @Nullable Integer headerRow;

  boolean isAnySet() {
    return encoding != null || separator != null || headerRow != null;
  }

  public FileFormat format() {
    FileFormat format = FileFormat.detect();
    format = encoding == null ? format : format.encoding(encoding);
    format = separator == null ? format : format.separator(separator);
    return headerRow == null ? format : format.headerRow(headerRow);
  }
}
