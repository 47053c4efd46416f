package dev.stepworker.cli.record;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.RecordFilter;
import dev.stepworker.api.RecordType;
import dev.stepworker.api.WorkerException;
import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.terminal.Output;
import dev.stepworker.internal.datafile.SafeCells;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.view.CsvExportRows;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes records as CSV or JSON Lines that import back unchanged. */
record RecordExport(CommandSession session, RecordType<?> type, boolean csv, RecordFilter filter) {
  /** A file appears whole or not at all; {@code -} is standard output. */
  void to(String file) {
    if (file.equals("-")) {
      write(session.out());
      return;
    }
    Path target = session.path(file);
    if (Files.isDirectory(target)) {
      throw new BadInputException(file + " is a folder: name a file in it");
    }
    if (!Files.isDirectory(requireNonNull(target.getParent()))) {
      throw new BadInputException(
          "cannot write "
              + file
              + ": there is no folder "
              + target.getParent()
              + ": make it first");
    }
    try {
      // A link, a pipe or a device must be written to, not replaced.
      boolean plain =
          !Files.exists(target, LinkOption.NOFOLLOW_LINKS)
              || Files.isRegularFile(target, LinkOption.NOFOLLOW_LINKS);
      Path partial =
          plain ? Files.createTempFile(requireNonNull(target.getParent()), ".export", "") : target;
      try {
        write(partial);
        if (plain) {
          Files.move(partial, target, StandardCopyOption.ATOMIC_MOVE);
        }
      } finally {
        if (plain) {
          Files.deleteIfExists(partial);
        }
      }
    } catch (IOException e) {
      throw new WorkerException("cannot write " + file + ": " + Texts.cause(e), e);
    }
  }

  private void write(Path file) throws IOException {
    try (OutputStream stream = Files.newOutputStream(file)) {
      Output out = new Output(stream, false);
      write(out);
      if (out.loss().isPresent()) {
        throw new IOException(out.loss().get());
      }
    }
  }

  private void write(Output out) {
    List<Field> fields =
        Stream.concat(Stream.of(Field.of("id", FieldType.INT)), type.fields().stream()).toList();
    // A wrong filter is refused before the header is out.
    session.worker().records(type.name()).count(filter.limit(0));
    if (csv) {
      out.buffer(CsvExportRows.exactly(fields.stream().map(Field::name).toList()));
    }
    session
        .worker()
        .records()
        .forEach(
            type.name(),
            filter,
            record ->
                out.buffer(
                    csv
                        ? CsvExportRows.exactly(
                            fields.stream()
                                .map(field -> cell(field, record.get(field.name())))
                                .toList())
                        : Output.escapeControls(Json.write(record)) + "\n"));
    out.print("");
  }

  private static String cell(Field field, @Nullable Object value) {
    if (value == null || value instanceof Number) {
      return Json.text(value);
    }
    return SafeCells.write(
        field.type().equals(FieldType.JSON) ? Json.write(value) : Json.text(value));
  }
}
