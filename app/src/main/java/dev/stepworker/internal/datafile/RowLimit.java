package dev.stepworker.internal.datafile;

import dev.stepworker.internal.value.Json;

/**
 * The most that one row may take as UTF-8.
 *
 * @param words what follows "over the limit of" in a message
 */
public record RowLimit(int bytes, String words) {
  public static final RowLimit ITEM = new RowLimit(1 << 20, "1 MiB for a loop's item");
  public static final RowLimit JOB_DATA =
      new RowLimit(Json.MAX_DATA_BYTES, "4 MiB for a job's data");

  String problem() {
    return "the row is over the limit of " + words + ": keep large values in files of their own";
  }
}
