package dev.stepworker.model;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.FileFormat;

/** How records are imported. Immutable. */
public final class ImportOptions {
  private final FileFormat format;
  private final boolean events;

  private ImportOptions(FileFormat format, boolean events) {
    this.format = format;
    this.events = events;
  }

  /** The format is detected, and each change emits its event. */
  public static ImportOptions defaults() {
    return new ImportOptions(FileFormat.detect(), true);
  }

  public ImportOptions format(FileFormat value) {
    return new ImportOptions(requireNonNull(value), events);
  }

  public FileFormat format() {
    return format;
  }

  /** False to emit none, as when records are restored. */
  public ImportOptions events(boolean emit) {
    return new ImportOptions(format, emit);
  }

  public boolean emitsEvents() {
    return events;
  }
}
