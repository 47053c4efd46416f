package dev.stepworker.internal.engine.enqueue;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.owner.ClaimOwner;
import dev.stepworker.internal.engine.owner.OwnerRegistry;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.value.Texts;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Stores a job or an event for each row of a file, all or none. The rows are first checked into a
 * file of lines, so that memory stays flat, and the write lock is held only to insert them.
 */
public final class BulkImport {
  private final EngineContext context;
  private final String source;
  private final String noun;
  private final Consumer<String> warnings;

  public BulkImport(EngineContext context, String source, String noun, Consumer<String> warnings) {
    this.context = context;
    this.source = source;
    this.noun = noun;
    this.warnings = warnings;
  }

  /**
   * Gives the ids.
   *
   * @param check makes one line of a row's values, or refuses them
   */
  public LongStream run(
      NewJob template,
      List<Field> fields,
      InputStream rows,
      Function<Map<String, @Nullable Object>, String> check,
      BiFunction<Tx, Stream<String>, LongStream> store) {
    try (ClaimOwner owner = context.registry().newOwner()) {
      RowInputs inputs =
          new RowInputs(
              template, fields, context.settings().zone(), owner.folder().resolve("rows"), source);
      Path spool = owner.folder().resolve("lines");
      List<String> doubts;
      try (BufferedWriter out = Files.newBufferedWriter(spool)) {
        inputs.copyFrom(rows);
        doubts =
            inputs.forEach(context.directory(), data -> out.append(check.apply(data)).append('\n'));
      }
      LongStream ids = context.store().write(tx -> storeAll(tx, spool, store));
      doubts.forEach(warnings);
      return ids;
    } catch (BadInputException e) {
      throw new BadInputException(e.getMessage() + "; no " + noun + " was created", e);
    } catch (IOException e) {
      throw new WorkerException(
          "cannot take in " + source + ": " + Texts.cause(e) + "; no " + noun + " was created", e);
    }
  }

  private static LongStream storeAll(
      Tx tx, Path spool, BiFunction<Tx, Stream<String>, LongStream> store) {
    tx.announceWork();
    tx.longWrites().begin();
    try (Stream<String> lines = Files.lines(spool)) {
      return store.apply(tx, lines);
    } catch (IOException e) {
      throw OwnerRegistry.failure(e);
    } catch (UncheckedIOException e) {
      throw OwnerRegistry.failure(requireNonNull(e.getCause()));
    }
  }
}
