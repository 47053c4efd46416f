package dev.stepworker.cli.record;

import dev.stepworker.api.Field;
import dev.stepworker.api.RecordFilter;
import dev.stepworker.api.RecordType;
import dev.stepworker.api.Records;
import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.terminal.Output;
import dev.stepworker.cli.terminal.Screen;
import dev.stepworker.cli.terminal.TerminalText;
import dev.stepworker.cli.terminal.TextTable;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.view.FieldFormatter;
import dev.stepworker.internal.view.JsonObject;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Shows record types and records. */
record RecordListing(CommandSession session, RecordType<?> type) {
  private static final int USUAL_ROWS = 50;

  /** A table is measured before it is printed, and so is held in memory. */
  private static final int MOST_ROWS = 10_000;

  static void types(CommandSession session, boolean json) {
    List<RecordType<?>> types = session.worker().records().list();
    if (json) {
      session.out().json(types.stream().map(RecordListing::describe).toList());
    } else if (types.isEmpty()) {
      session
          .out()
          .line(
              "There are no record types. Declare one in "
                  + TerminalText.safe(session.home().resolve("records/NAME.yaml").toString())
                  + ".");
    } else {
      TextTable table = new TextTable("TYPE", "LABEL", "FIELDS");
      for (RecordType<?> type : types) {
        table.add(
            TextTable.Cell.of(type.name()),
            TextTable.Cell.of(type.plural()),
            TextTable.Cell.of(
                type.fields().stream().map(Field::name).collect(Collectors.joining(", "))));
      }
      print(session, table);
    }
  }

  void json(RecordFilter filter) {
    Output out = session.out();
    AtomicBoolean first = new AtomicBoolean(true);
    session
        .worker()
        .records()
        .forEach(
            type.name(),
            filter,
            record ->
                out.buffer(
                    (first.getAndSet(false) ? "[\n  " : ",\n  ")
                        + Output.escapeControls(Json.write(record))));
    out.line(first.get() ? "[]" : "\n]");
  }

  void table(RecordFilter filter) {
    Records<Map<String, @Nullable Object>> records = session.worker().records(type.name());
    long rows = filter.limit() == Long.MAX_VALUE ? USUAL_ROWS : Math.min(filter.limit(), MOST_ROWS);
    List<Map<String, @Nullable Object>> found = records.find(filter.limit(rows));
    if (found.isEmpty()) {
      session.out().line("No records.");
      return;
    }
    TextTable table =
        new TextTable(
            found.get(0).keySet().stream()
                .map(name -> name.toUpperCase(Locale.ROOT))
                .toArray(String[]::new));
    found.forEach(
        record ->
            table.add(
                record.values().stream()
                    .map(value -> TextTable.Cell.of(Texts.line(Json.text(value), 300)))
                    .toArray(TextTable.Cell[]::new)));
    print(session, table);
    long count = found.size() < rows ? found.size() : records.count(filter);
    if (count > found.size()) {
      session
          .err()
          .line(
              "These are the first "
                  + found.size()
                  + " of "
                  + count
                  + ". For more, add --limit, or use export.");
    }
  }

  void one(Map<String, @Nullable Object> record, boolean json) {
    if (json) {
      session.out().json(record);
      return;
    }
    int width = record.keySet().stream().mapToInt(TerminalText::width).max().orElse(0) + 2;
    record.forEach(
        (name, value) ->
            session
                .out()
                .line(
                    (name
                            + " ".repeat(width - TerminalText.width(name))
                            + TerminalText.safe(Json.text(value)))
                        .stripTrailing()));
  }

  private static Object describe(RecordType<?> type) {
    return new JsonObject()
        .put("name", type.name())
        .put("label", type.label())
        .put("plural", type.plural())
        .put("parent", type.parent().orElse(null))
        .put("order", type.order().orElse(null))
        .put("unique", type.unique().stream().sorted().toList())
        .put(
            "fields",
            type.fields().stream().map(field -> FieldFormatter.json(field).map()).toList())
        .map();
  }

  private static void print(CommandSession session, TextTable table) {
    Screen screen = session.screen();
    session.out().lines(table.lines(screen, screen.size().columns()));
  }
}
