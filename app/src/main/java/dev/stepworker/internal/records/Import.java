package dev.stepworker.internal.records;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.FileFormat;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.datafile.RowFile;
import dev.stepworker.internal.datafile.SafeCells;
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
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Takes a file's rows in as records, all or none. They are first typed into a file of lines, so
 * that memory stays flat and a slow input never holds the write lock.
 */
public final class Import {
  private final Table table;
  private final String source;
  private final Path spool;
  private long highestId;

  /** Messages call the input {@code source}. */
  public Import(Table table, String source, Path spool) {
    this.table = table;
    this.source = source;
    this.spool = spool;
  }

  public void read(InputStream in, FileFormat format, Path base) throws IOException {
    RowFile file = new RowFile(spool.resolveSibling("rows"), source, format, table.fields());
    file.copyFrom(in);

    LongStream.Builder ids = LongStream.builder();
    try (BufferedWriter out = Files.newBufferedWriter(spool)) {
      file.forEach(
          row -> {
            Map<String, @Nullable Object> values = new LinkedHashMap<>(row.values());
            row.blanks().keySet().forEach(name -> values.put(name, null));
            row.texts().replaceAll((name, cell) -> SafeCells.read(cell));
            Map<String, @Nullable Object> typed =
                table.typed(values, row.texts(), base, row.notation());
            if (typed.get("id") instanceof Long id) {
              ids.add(id);
            }
            String json = Json.write(typed);
            Column.requireCharacters(json);
            out.append(Long.toString(row.line())).append(' ').append(json).append('\n');
          });
    }
    long[] sorted = ids.build().sorted().toArray();
    highestId = sorted.length == 0 ? 0 : sorted[sorted.length - 1];
    IntStream.range(1, sorted.length)
        .filter(i -> sorted[i] == sorted[i - 1])
        .findFirst()
        .ifPresent(i -> refuseSecond(sorted[i]));
  }

  /** A row with an id changes that record, or creates it with that id. */
  public ImportResult store(Applier applier) {
    Planner planner = applier.planner();
    applier.skipTo(highestId);
    List<Column> own = planner.ownReferences();
    LongStream.Builder ids = LongStream.builder();
    long[] counts = new long[3];
    each(
        values -> {
          Object id = values.get("id");
          Map<String, @Nullable Object> before =
              id == null ? null : applier.rows().load(table.name(), id).orElse(null);
          Map<String, @Nullable Object> after = applier.store(planner.plan(before, values, false));
          counts[before == null ? 0 : after.equals(before) ? 2 : 1]++;
          if (!own.isEmpty()) {
            ids.add(RowSource.id(after));
          }
        });
    if (!own.isEmpty()) {
      // Last, as a row may refer to a later one.
      java.util.PrimitiveIterator.OfLong stored = ids.build().iterator();
      each(
          values -> {
            Map<String, @Nullable Object> row =
                applier.rows().load(table.name(), stored.nextLong()).orElseThrow();
            own.forEach(column -> planner.checkReferences(column, row));
          });
    }
    return new ImportResult(counts[0], counts[1], counts[2]);
  }

  private void refuseSecond(long id) {
    AtomicBoolean seen = new AtomicBoolean();
    each(
        values -> {
          if (Objects.equals(values.get("id"), id) && seen.getAndSet(true)) {
            throw new BadInputException("'id': " + id + " is on an earlier line too: keep one");
          }
        });
  }

  private void each(Consumer<Map<String, @Nullable Object>> receiver) {
    try (BufferedReader in = Files.newBufferedReader(spool)) {
      for (String line; (line = in.readLine()) != null; ) {
        int gap = line.indexOf(' ');
        try {
          receiver.accept(Json.parseWrapped(line.substring(gap + 1)));
        } catch (BadInputException e) {
          throw new BadInputException(
              source + ":" + line.substring(0, gap) + ": " + e.getMessage(), e);
        }
      }
    } catch (IOException e) {
      throw new WorkerException("cannot take in " + source + ": " + Texts.cause(e), e);
    }
  }
}
