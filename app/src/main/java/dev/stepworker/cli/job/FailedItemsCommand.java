package dev.stepworker.cli.job;

import dev.stepworker.api.BadInputException;
import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.command.ExitCode;
import dev.stepworker.cli.command.ShowingCommand;
import dev.stepworker.cli.terminal.Output;
import dev.stepworker.cli.terminal.Screen;
import dev.stepworker.cli.terminal.TextTable;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.view.CsvExportRows;
import dev.stepworker.internal.view.JsonObject;
import dev.stepworker.model.FailedItem;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "List or export the items that a job's loops recorded as failed.")
public final class FailedItemsCommand extends ShowingCommand {
  /** A table is measured before it is printed, and so is held in memory. */
  private static final int MOST_ROWS = 1000;

  @Parameters(paramLabel = "ID", description = "The job's id.")
  long id;

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description = "Export them all, as jsonl or csv.")
  @Nullable String format;

  private long count;

  @Override
  public int run(CommandSession session) {
    if (json && format != null) {
      throw new BadInputException("give --json or --format, not both");
    }
    Output out = session.out();
    if (json) {
      array(session);
    } else if (format == null) {
      table(session);
    } else if (format.equals("jsonl")) {
      session.worker().failedItems(id, Long.MAX_VALUE, failed -> out.jsonLine(object(failed)));
    } else if (format.equals("csv")) {
      csv(session);
    } else {
      throw new BadInputException("unknown format " + Texts.quote(format) + ": use jsonl or csv");
    }
    return ExitCode.OK;
  }

  private void array(CommandSession session) {
    Output out = session.out();
    session
        .worker()
        .failedItems(
            id,
            Long.MAX_VALUE,
            failed ->
                out.buffer(
                    (count++ == 0 ? "[\n  " : ",\n  ")
                        + Output.escapeControls(Json.write(object(failed)))));
    out.line(count == 0 ? "[]" : "\n]");
  }

  private void csv(CommandSession session) {
    // An unknown job is refused before the header is out.
    session.worker().job(id);
    Output out = session.out();
    out.buffer(CsvExportRows.line("step", "number", "item", "error"));
    session
        .worker()
        .failedItems(
            id,
            Long.MAX_VALUE,
            failed ->
                out.buffer(
                    CsvExportRows.line(
                        failed.step(), failed.number(), failed.item(), failed.error())));
  }

  private void table(CommandSession session) {
    TextTable table = new TextTable("NUMBER", "STEP", "ITEM", "ERROR");
    session
        .worker()
        .failedItems(
            id,
            Long.MAX_VALUE,
            failed -> {
              if (count++ < MOST_ROWS) {
                table.add(
                    TextTable.Cell.of(failed.number()),
                    TextTable.Cell.of(failed.step()),
                    TextTable.Cell.of(end(Json.text(failed.item()))),
                    TextTable.Cell.of(failed.error()));
              }
            });
    if (count == 0) {
      session.out().line("Job " + id + " has no failed items.");
      return;
    }
    Screen screen = session.screen();
    session.out().lines(table.lines(screen, screen.size().columns()));
    if (count > MOST_ROWS) {
      session
          .err()
          .line(
              "These are the first "
                  + MOST_ROWS
                  + " of "
                  + count
                  + ". For all: "
                  + session.suggest("failed-items " + id + " --format csv"));
    }
  }

  /**
   * Shortens an item from its start. The table would cut off the end, which is the part that tells
   * one path from another.
   */
  private static String end(String item) {
    int over = item.codePointCount(0, item.length()) - 40;
    return item.startsWith("/") && over > 0
        ? "…" + item.substring(item.offsetByCodePoints(0, over + 1))
        : item;
  }

  private static Object object(FailedItem failed) {
    return new JsonObject()
        .put("step", failed.step())
        .put("number", failed.number())
        .put("item", failed.item())
        .put("error", failed.error())
        .map();
  }
}
