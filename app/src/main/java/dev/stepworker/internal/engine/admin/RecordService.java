package dev.stepworker.internal.engine.admin;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.FileFormat;
import dev.stepworker.api.RecordFilter;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.enqueue.Enqueuer;
import dev.stepworker.internal.engine.event.EventEmitter;
import dev.stepworker.internal.engine.owner.ClaimOwner;
import dev.stepworker.internal.engine.owner.OwnerRegistry;
import dev.stepworker.internal.records.ChangeApplier;
import dev.stepworker.internal.records.DirectAccess;
import dev.stepworker.internal.records.RecordAccess;
import dev.stepworker.internal.records.importing.RecordImport;
import dev.stepworker.internal.records.table.RecordTable;
import dev.stepworker.internal.records.table.StoredRows;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Notation;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.ImportOptions;
import dev.stepworker.model.ImportResult;
import java.io.BufferedReader;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads, changes and imports records from outside a job. */
public final class RecordService {
  private final EngineContext context;
  private final Enqueuer enqueuer;

  public RecordService(EngineContext context, Enqueuer enqueuer) {
    this.context = context;
    this.enqueuer = enqueuer;
  }

  public RecordAccess access() {
    return new DirectAccess(
        context.store(),
        context.tables(),
        context.definitions().records(),
        context.directory(),
        () -> EventEmitter.announcer(context, enqueuer.origin()));
  }

  public Map<String, @Nullable Object> parse(
      String type, Map<String, String> texts, FileFormat format) {
    return table(type).typed(Map.of(), texts, context.directory(), new Notation(format, false));
  }

  public ImportResult importRows(
      String type, InputStream rows, String source, ImportOptions options) {
    RecordTable table = table(type);
    try (ClaimOwner owner = context.registry().newOwner()) {
      RecordImport taken = new RecordImport(table, context.tables(), source, owner.folder());
      List<String> warnings = taken.prepare(rows, options.format(), context.directory());
      ChangeApplier.Announcer announcer =
          options.emitsEvents()
              ? EventEmitter.announcer(context, enqueuer.origin())
              : (tx, events) -> {};
      ImportResult result = context.store().write(tx -> taken.store(tx, announcer));
      warnings.forEach(options.warnings());
      return result;
    } catch (BadInputException e) {
      throw new BadInputException(e.getMessage() + "; nothing was imported", e);
    } catch (IOException e) {
      throw new WorkerException(
          "cannot take in " + source + ": " + Texts.cause(e) + "; nothing was imported", e);
    }
  }

  /** Copies the records to a file first, so that a slow receiver keeps no transaction open. */
  public void forEach(
      String type, RecordFilter filter, Consumer<Map<String, @Nullable Object>> receiver) {
    RecordTable table = table(type);
    try (ClaimOwner owner = context.registry().newOwner()) {
      Path spool = owner.folder().resolve("lines");
      context.tables().read(table, rows -> spool(rows, table, filter, spool));
      try (BufferedReader in = Files.newBufferedReader(spool)) {
        for (String line; (line = in.readLine()) != null; ) {
          receiver.accept(Json.parseWrapped(line));
        }
      }
    } catch (IOException e) {
      throw OwnerRegistry.failure(e);
    }
  }

  private Path spool(StoredRows rows, RecordTable table, RecordFilter filter, Path spool) {
    try (BufferedWriter out = Files.newBufferedWriter(spool)) {
      rows.each(
          table,
          filter,
          context.directory(),
          record -> {
            try {
              out.append(Json.write(record)).append('\n');
            } catch (IOException e) {
              throw OwnerRegistry.failure(e);
            }
          });
      return spool;
    } catch (IOException e) {
      throw OwnerRegistry.failure(e);
    }
  }

  private RecordTable table(String type) {
    return context.tables().get(context.definitions().records(), type);
  }
}
