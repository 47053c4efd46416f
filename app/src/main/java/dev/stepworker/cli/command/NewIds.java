package dev.stepworker.cli.command;

import dev.stepworker.api.BadInputException;
import dev.stepworker.cli.terminal.Output;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.view.JsonObject;
import dev.stepworker.model.SubmitResult;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** What {@code enqueue} and {@code emit} share: reading a file of rows, and printing the ids. */
public final class NewIds {
  private static final String JSON_START = "{\n  \"ids\" : [";

  /** Makes one job or event of each row. */
  public interface RowImporter {
    void make(InputStream rows, String source, LongConsumer ids, Consumer<String> warnings);
  }

  private NewIds() {}

  public static void checkOptions(@Nullable String file, @Nullable String data, FileOptions saved) {
    if ("-".equals(file) && "@-".equals(data)) {
      throw new BadInputException("--file and --data cannot both read standard input");
    }
    if (file == null && saved.isAnySet()) {
      throw new BadInputException(
          "--encoding, --separator and --header-row describe a file: add --file");
    }
  }

  public static void one(CommandSession session, boolean json, long id) {
    session.out().line(json ? Json.pretty(Map.of("id", id)) : Long.toString(id));
  }

  /**
   * Prints the id. The note about a repeated key goes only to a terminal, since a script may repeat
   * a key on purpose, and cron would mail every note.
   */
  public static void submitted(
      CommandSession session, boolean json, SubmitResult result, String note) {
    if (json) {
      session
          .out()
          .json(new JsonObject().put("id", result.id()).put("created", result.created()).map());
      return;
    }
    one(session, false, result.id());
    if (!result.created() && session.err().isTerminal()) {
      session.err().line(note);
    }
  }

  public static Consumer<String> warnings(CommandSession session) {
    return warning -> session.complain("warning: " + warning);
  }

  /** The ids are printed as they come, so that a million take no memory. */
  public static void many(CommandSession session, boolean json, String file, RowImporter maker)
      throws IOException {
    Output out = session.out();
    AtomicBoolean first = new AtomicBoolean(true);
    try (InputStream rows = Inputs.open(session, file)) {
      maker.make(
          rows,
          file.equals("-") ? "standard input" : file,
          id ->
              out.buffer(json ? (first.getAndSet(false) ? JSON_START : ",") + " " + id : id + "\n"),
          warnings(session));
    }
    if (json) {
      out.line((first.get() ? JSON_START : "") + " ]\n}");
    }
  }
}
