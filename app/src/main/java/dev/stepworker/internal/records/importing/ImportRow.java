package dev.stepworker.internal.records.importing;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.records.ChangePlanner;
import dev.stepworker.internal.records.table.RowSource;
import dev.stepworker.internal.records.table.UniqueValueTaken;
import dev.stepworker.internal.value.Json;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One row of an import, in the form in which it waits in a file. Its parts are JSON, which holds no
 * tab, and are parsed only when they are needed.
 *
 * @param id 0 if the row gives none
 * @param given the row's typed values
 * @param before the record that the plan was made for; empty if there was none
 * @param after what the plan makes of it; empty if there is no plan yet, or nothing to change
 */
record ImportRow(long line, long id, String given, String before, String after) {
  /** Bounds a batch's memory where records are large. */
  private static final int BATCH_CHARS = 1 << 20;

  static String json(@Nullable Map<String, @Nullable Object> record) {
    return record == null ? "" : Json.write(record);
  }

  static List<Long> ids(List<ImportRow> batch) {
    return batch.stream().map(ImportRow::id).filter(id -> id > 0).toList();
  }

  /** The next rows of the file; none at its end. */
  static List<ImportRow> readBatch(BufferedReader in) throws IOException {
    List<ImportRow> batch = new ArrayList<>();
    long chars = 0;
    for (String text;
        batch.size() < RowSource.PAGE && chars < BATCH_CHARS && (text = in.readLine()) != null; ) {
      String[] parts = text.split("\t", -1);
      batch.add(
          new ImportRow(
              Long.parseLong(parts[0]), Long.parseLong(parts[1]), parts[2], parts[3], parts[4]));
      chars += text.length();
    }
    return batch;
  }

  void write(Writer out) throws IOException {
    out.write(String.join("\t", Long.toString(line), Long.toString(id), given, before, after));
    out.write('\n');
  }

  ImportRow with(ChangePlanner.Plan plan) {
    return new ImportRow(
        line,
        id,
        given,
        json(plan.before()),
        plan.after().equals(plan.before()) ? "" : json(plan.after()));
  }

  Map<String, @Nullable Object> values() {
    return Json.parseWrapped(given);
  }

  /** Whether this row's plan gives the unique value to a record that did not have it. */
  boolean sets(UniqueValueTaken value) {
    return value.isIn(after) && !value.isIn(before);
  }

  /** Runs {@code work}, and puts this row's place before a refusal. */
  <T> T at(String source, Supplier<T> work) {
    try {
      return work.get();
    } catch (BadInputException e) {
      throw refusal(source, e);
    }
  }

  BadInputException refusal(String source, BadInputException cause) {
    return new BadInputException(source + ":" + line + ": " + cause.getMessage(), cause);
  }
}
