package dev.stepworker.internal.sources;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Cursor;
import dev.stepworker.api.FileFormat;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Source;
import dev.stepworker.internal.datafile.DataFile;
import dev.stepworker.internal.datafile.Row;
import dev.stepworker.internal.datafile.RowLimit;
import dev.stepworker.internal.datafile.Rows;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.steps.ScriptStep;
import dev.stepworker.internal.steps.StepContext;
import dev.stepworker.internal.value.FilePaths;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads a loop's source. */
public final class Sources {
  /** One of {@link DataFile}'s ways to read. */
  @FunctionalInterface
  private interface Opener {
    Rows open(Path file, String name, FileFormat format, RowLimit limit);
  }

  private Sources() {}

  /** Present for a source that is read as the loop goes; the others are frozen. */
  public static Optional<Cursor> cursor(Source source) {
    if (source instanceof Source.Query query) {
      return Optional.of(new QueryCursor(query));
    }
    if (source instanceof Source.Stored stored) {
      return Optional.of(new RecordCursor(stored));
    }
    if (source instanceof Source.Range range) {
      return Optional.of(new RangeCursor(range));
    }
    return source instanceof Cursor cursor ? Optional.of(cursor) : Optional.empty();
  }

  /** Gives all items to the sink. A {@link BadInputException} means that no retry would help. */
  public static Outcome freeze(
      Source source, @Nullable String shell, StepContext call, ItemSink sink) throws Exception {
    if (source instanceof Source.FilesIn files) {
      FileWalk.list(
          path(files.dir(), call),
          new Glob(Templates.text(files.glob(), call.scope())),
          call.scratch(),
          sink);
    } else if (source instanceof Source.Lines lines) {
      read(DataFile::lines, path(lines.file(), call), lines.format(), call, sink);
    } else if (source instanceof Source.Jsonl jsonl) {
      read(DataFile::jsonLines, path(jsonl.file(), call), jsonl.format(), call, sink);
    } else if (source instanceof Source.Csv csv) {
      read(DataFile::csv, path(csv.file(), call), csv.format(), call, sink);
    } else if (source instanceof Source.Command command) {
      return run(new ScriptStep(command.script(), shell, call.scratch()), call, sink);
    } else if (source instanceof Source.Elements elements) {
      list(Templates.expand(Json.plain(elements.listOrExpression()), call.scope()), sink);
    } else {
      throw new BadInputException(
          source.getClass().getName() + " is no source that the worker knows: implement Cursor");
    }
    return Outcome.done();
  }

  private static Path path(String text, StepContext call) {
    return FilePaths.absolute(Templates.text(text, call.scope()), call.dir());
  }

  private static void read(
      Opener opener, Path file, FileFormat format, StepContext call, ItemSink sink)
      throws InterruptedException {
    Rows rows = opener.open(file, file.toString(), format, RowLimit.ITEM);
    rows.header().ifPresent(header -> call.log(file + ": " + describe(header)));
    copy(rows, file.toString(), sink);
    rows.warnings().forEach(warning -> call.log("warning: " + warning));
  }

  /** Shows at a glance when a file's first row has been taken for its header. */
  private static String describe(Rows.Header header) {
    return "line "
        + header.line()
        + " is the header, with the column"
        + (header.keys().size() == 1 ? " " : "s ")
        + Texts.line(String.join(", ", header.keys()), 1000);
  }

  private static void copy(Rows rows, String name, ItemSink sink) throws InterruptedException {
    try (rows) {
      for (Row row; (row = rows.next()) != null; ) {
        Interrupts.check();
        try {
          sink.add(row.value());
        } catch (BadInputException e) {
          throw new BadInputException(name + ":" + row.line() + ": " + e.getMessage(), e);
        }
      }
    }
  }

  private static Outcome run(ScriptStep script, StepContext call, ItemSink sink)
      throws IOException, InterruptedException {
    Path output = Files.createTempFile(call.scratch(), "items", "");
    try {
      Outcome outcome = script.call(call, output);
      if (outcome.equals(Outcome.done())) {
        String name = "the command's output";
        // Scripts run in a UTF-8 locale, and a guess at another encoding would garble file names.
        copy(
            DataFile.lines(output, name, FileFormat.detect().encoding("utf-8"), RowLimit.ITEM),
            name,
            sink);
      }
      return outcome;
    } finally {
      Files.deleteIfExists(output);
    }
  }

  private static void list(@Nullable Object value, ItemSink sink) throws InterruptedException {
    if (!(value instanceof List<?> elements)) {
      throw new BadInputException(
          "for-each needs a list, not "
              + Texts.line(Json.write(value), 80)
              + ": give one like [a, b], or an expression whose value is one");
    }
    for (int i = 0; i < elements.size(); i++) {
      Interrupts.check();
      try {
        sink.add(elements.get(i));
      } catch (BadInputException e) {
        throw new BadInputException("element " + (i + 1) + " of the list: " + e.getMessage(), e);
      }
    }
  }
}
