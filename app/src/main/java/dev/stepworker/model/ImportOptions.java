package dev.stepworker.model;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.FileFormat;
import java.util.function.Consumer;

/** How records are imported. Immutable. */
public final class ImportOptions {
  private final FileFormat format;
  private final boolean events;
  private final Consumer<String> warnings;

  private ImportOptions(FileFormat format, boolean events, Consumer<String> warnings) {
    this.format = format;
    this.events = events;
    this.warnings = warnings;
  }

  /**
   * Returns the default options: the format is detected, each change emits its event, and warnings
   * are dropped.
   */
  public static ImportOptions defaults() {
    return new ImportOptions(FileFormat.detect(), true, warning -> {});
  }

  public ImportOptions format(FileFormat value) {
    return new ImportOptions(requireNonNull(value), events, warnings);
  }

  public FileFormat format() {
    return format;
  }

  /**
   * Sets whether each change emits its event. The default is true. Turn it off to restore records.
   */
  public ImportOptions events(boolean emit) {
    return new ImportOptions(format, emit, warnings);
  }

  public boolean emitsEvents() {
    return events;
  }

  /**
   * Sets a listener for warnings about the file, such as a last row that looks like a total. It is
   * called once the rows are stored. By default warnings are dropped.
   */
  public ImportOptions warnings(Consumer<String> listener) {
    return new ImportOptions(format, events, requireNonNull(listener));
  }

  public Consumer<String> warnings() {
    return warnings;
  }
}
