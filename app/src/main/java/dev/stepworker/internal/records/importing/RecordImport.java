package dev.stepworker.internal.records.importing;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.FileFormat;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.datafile.RowFile;
import dev.stepworker.internal.datafile.SafeCells;
import dev.stepworker.internal.records.ChangeApplier;
import dev.stepworker.internal.records.ChangePlanner;
import dev.stepworker.internal.records.RecordTables;
import dev.stepworker.internal.records.table.Column;
import dev.stepworker.internal.records.table.RecordTable;
import dev.stepworker.internal.records.table.UniqueValueTaken;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.ImportResult;
import java.io.BufferedReader;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Takes a file's rows in as records, all or none. The slow work needs no lock: the rows are read,
 * typed, and planned against the records as they are, by way of files so that memory stays flat.
 * Under the lock, an {@link ImportWriter} then stores the plans.
 */
public final class RecordImport {
  private final RecordTable table;
  private final RecordTables tables;
  private final String source;
  private final Path folder;
  private long highestId;
  private String plannedLayout = "";

  /** Messages call the input {@code source}. The folder takes this import's files. */
  public RecordImport(RecordTable table, RecordTables tables, String source, Path folder) {
    this.table = table;
    this.tables = tables;
    this.source = source;
    this.folder = folder;
  }

  /** Reads and checks all rows, and gives the warnings about the file. */
  public List<String> prepare(InputStream in, FileFormat format, Path base) throws IOException {
    RowFile file = new RowFile(folder.resolve("rows"), source, format, table.fields());
    file.copyFrom(in);
    LongStream.Builder ids = LongStream.builder();
    List<String> warnings;
    try (BufferedWriter out = Files.newBufferedWriter(folder.resolve("typed"))) {
      warnings =
          file.forEach(
              given -> {
                ImportRow row = typed(given, base);
                if (row.id() > 0) {
                  ids.add(row.id());
                }
                row.write(out);
              });
    }
    Files.delete(folder.resolve("rows"));
    long[] sorted = ids.build().sorted().toArray();
    highestId = sorted.length == 0 ? 0 : sorted[sorted.length - 1];
    IntStream.range(1, sorted.length)
        .filter(i -> sorted[i] == sorted[i - 1])
        .findFirst()
        .ifPresent(i -> refuseSecond(sorted[i]));
    plan();
    Files.delete(folder.resolve("typed"));
    return warnings;
  }

  /** A row with an id changes that record, or creates it with that id. */
  public ImportResult store(Tx tx, ChangeApplier.Announcer announcer) {
    ChangeApplier applier =
        new ChangeApplier(table, tables.rows(tx).lockedForLong(table), announcer);
    applier.skipTo(highestId);
    ImportWriter writer =
        new ImportWriter(table, applier, source, plannedLayout, this::firstLineThatSets);
    eachBatch("planned", writer::store);
    // Last, as a row may refer to a later one.
    writer.ownReferenceCheck().ifPresent(check -> eachBatch("planned", check::accept));
    return writer.result();
  }

  private ImportRow typed(RowFile.Given row, Path base) {
    Map<String, @Nullable Object> values = new LinkedHashMap<>(row.values());
    row.blanks().keySet().forEach(name -> values.put(name, null));
    row.texts().replaceAll((name, cell) -> SafeCells.read(cell));
    Map<String, @Nullable Object> typed = table.typed(values, row.texts(), base, row.notation());
    String json = Json.write(typed);
    Column.requireCharacters(json);
    return new ImportRow(row.line(), typed.get("id") instanceof Long id ? id : 0, json, "", "");
  }

  private void plan() throws IOException {
    ChangePlanner planner = tables.read(table, rows -> new ChangePlanner(table, rows));
    plannedLayout = planner.layout().text();
    try (BufferedWriter out = Files.newBufferedWriter(folder.resolve("planned"))) {
      eachBatch(
          "typed",
          batch -> {
            Map<Long, Map<String, @Nullable Object>> stored = load(ImportRow.ids(batch));
            for (ImportRow row : batch) {
              row.with(
                      row.at(
                          source,
                          () ->
                              planner.plan(
                                  stored.get(row.id()),
                                  row.values(),
                                  ChangePlanner.Checks.ROW_ALONE)))
                  .write(out);
            }
          });
    }
  }

  private Map<Long, Map<String, @Nullable Object>> load(List<Long> ids) {
    return ids.isEmpty()
        ? Map.of()
        : tables.read(
            table,
            rows -> {
              rows.layout(table);
              return rows.of(table.name()).load(ids);
            });
  }

  /** Returns the first line that sets this unique value, or {@code Long.MAX_VALUE} if none does. */
  private long firstLineThatSets(UniqueValueTaken taken) {
    AtomicLong first = new AtomicLong(Long.MAX_VALUE);
    eachBatch(
        "planned",
        batch -> {
          for (ImportRow row : batch) {
            if (row.line() < first.get() && row.sets(taken)) {
              first.set(row.line());
            }
          }
        });
    return first.get();
  }

  private void refuseSecond(long id) {
    AtomicBoolean seen = new AtomicBoolean();
    eachBatch(
        "typed",
        batch -> {
          for (ImportRow row : batch) {
            if (row.id() == id && seen.getAndSet(true)) {
              throw row.refusal(
                  source,
                  new BadInputException("'id': " + id + " is on an earlier line too: keep one"));
            }
          }
        });
  }

  private interface BatchReceiver {
    void accept(List<ImportRow> batch) throws IOException;
  }

  private void eachBatch(String file, BatchReceiver receiver) {
    try (BufferedReader in = Files.newBufferedReader(folder.resolve(file))) {
      for (List<ImportRow> batch = ImportRow.readBatch(in);
          !batch.isEmpty();
          batch = ImportRow.readBatch(in)) {
        receiver.accept(batch);
      }
    } catch (IOException e) {
      throw new WorkerException(
          "cannot take in " + source + ": " + Texts.cause(e) + "; nothing was imported", e);
    }
  }
}
