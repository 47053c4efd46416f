package dev.stepworker.cli.record;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.stepworker.RecordTypes;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.FileFormat;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.RecordFilter;
import dev.stepworker.api.RecordType;
import dev.stepworker.api.Records;
import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.command.ExitCode;
import dev.stepworker.cli.command.FileOptions;
import dev.stepworker.cli.command.Inputs;
import dev.stepworker.cli.command.NewIds;
import dev.stepworker.cli.command.NotationOptions;
import dev.stepworker.cli.command.ShowingCommand;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Names;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.view.JsonObject;
import dev.stepworker.model.ImportOptions;
import dev.stepworker.model.ImportResult;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    description = "List the record types, or work with the records of one.",
    customSynopsis = {
      "worker records [--json]",
      "       worker records TYPE list|count [name=value...] [OPTIONS]",
      "       worker records TYPE get ID",
      "       worker records TYPE save [id=N] name=value... [--data JSON|@FILE]",
      "       worker records TYPE delete ID|name=value...|--all [--dry-run]",
      "       worker records TYPE import FILE|- [OPTIONS]",
      "       worker records TYPE export [FILE] [name=value...] [--format csv|jsonl]"
    })
public final class RecordsCommand extends ShowingCommand {
  private static final List<String> FINDING =
      List.of("--search", "--order", "--descending", "--limit", "--offset");
  private static final List<String> READING =
      List.of("--encoding", "--separator", "--header-row", "--no-events");
  private static final List<String> VERBS =
      List.of("list", "count", "get", "save", "delete", "import", "export");

  @Spec @Nullable CommandSpec spec;

  @Parameters(index = "0", arity = "0..1", paramLabel = "TYPE", description = "The record type.")
  @Nullable String type;

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "VERB",
      description = "list (the default), count, get, save, delete, import or export.")
  String verb = "list";

  @Parameters(
      index = "2..*",
      paramLabel = "name=value",
      description = "A value to save, or to filter by; or an ID, or a FILE.")
  List<String> words = new ArrayList<>();

  @Option(
      names = "--search",
      paramLabel = "TEXT",
      description = "Only records that hold this text.")
  String search = "";

  @Option(names = "--order", paramLabel = "FIELD", description = "Sort by this field.")
  @Nullable String order;

  @Option(names = "--descending", description = "Turn the order round.")
  boolean descending;

  @Option(
      names = "--limit",
      paramLabel = "N",
      description = "At most so many. A table shows 50 unless told; JSON and exports have all.")
  @Nullable Long limit;

  @Option(names = "--offset", paramLabel = "N", description = "Pass over so many.")
  long offset;

  @Option(
      names = "--data",
      paramLabel = "JSON|@FILE",
      description = "Values as a JSON object, in which null clears a field.")
  @Nullable String data;

  @Option(names = "--all", description = "Delete every record.")
  boolean all;

  @Option(names = "--dry-run", description = "Say how many records match, and delete none.")
  boolean dryRun;

  @Option(
      names = "--format",
      paramLabel = "csv|jsonl",
      description = "What to export. The default is csv, or jsonl for a file named so.")
  @Nullable String format;

  @Option(
      names = "--no-events",
      description = "Import without emitting events, so that no rule fires.")
  boolean noEvents;

  @Mixin FileOptions saved = new FileOptions();
  @Mixin NotationOptions notation = new NotationOptions();

  @Override
  public int run(CommandSession session) throws IOException {
    if (type == null) {
      RecordListing.types(session, json);
      return ExitCode.OK;
    }
    RecordType<?> definition = definition(session, type);
    if (!VERBS.contains(verb)) {
      throw new BadInputException("unknown verb " + Texts.quote(verb) + Names.choices(verb, VERBS));
    }
    refuseStrayOptions();
    Records<Map<String, @Nullable Object>> records = session.worker().records(type);
    RecordListing listing = new RecordListing(session, definition);
    switch (verb) {
      case "list" -> {
        if (json) {
          listing.json(filter(session, words));
        } else {
          listing.table(filter(session, words));
        }
      }
      case "count" -> number(session, "count", records.count(filter(session, words)));
      case "get" -> listing.one(existing(records), json);
      case "save" ->
          NewIds.one(
              session, json, (Long) requireNonNull(records.save(values(session, words)).get("id")));
      case "delete" -> delete(session, records);
      case "import" -> importFile(session, definition.name());
      default -> export(session, definition);
    }
    return ExitCode.OK;
  }

  private RecordType<?> definition(CommandSession session, String name) {
    RecordTypes types = session.workerWithCause().records();
    if (VERBS.contains(name) && types.list().stream().noneMatch(each -> each.name().equals(name))) {
      throw new BadInputException(
          "the record type comes before the verb: write '"
              + session.suggest("records " + (VERBS.contains(verb) ? "TYPE" : verb) + " " + name)
              + "'");
    }
    return types.get(name);
  }

  /**
   * Refuses options that the verb does not take. Ignoring one, such as {@code --dry-run} with
   * {@code save}, could do harm.
   */
  private void refuseStrayOptions() {
    for (OptionSpec option : requireNonNull(spec).commandLine().getParseResult().matchedOptions()) {
      String name = option.longestName();
      boolean fits =
          switch (name) {
            case "--all", "--dry-run" -> verb.equals("delete");
            case "--format" -> verb.equals("export");
            case "--data" -> !verb.equals("import") && !verb.equals("get");
            default ->
                READING.contains(name)
                    ? verb.equals("import")
                    : !FINDING.contains(name)
                        || List.of("list", "count", "delete", "export").contains(verb);
          };
      if (!fits) {
        throw new BadInputException(name + " does not go with " + verb + ": leave it out");
      }
    }
  }

  private Map<String, @Nullable Object> values(CommandSession session, List<String> pairs) {
    NewJob given = Inputs.job(session, "", pairs, data, List.of());
    Map<String, @Nullable Object> values = new LinkedHashMap<>(given.data());
    values.putAll(
        session
            .worker()
            .records()
            .parse(requireNonNull(type), given.texts(), notation.addTo(FileFormat.detect())));
    return values;
  }

  private RecordFilter filter(CommandSession session, List<String> pairs) {
    RecordFilter filter =
        RecordFilter.all().values(values(session, pairs)).containing(search).offset(offset);
    filter = order == null ? filter : filter.orderBy(order);
    filter = descending ? filter.descending() : filter;
    return limit == null ? filter : filter.limit(limit);
  }

  private Map<String, @Nullable Object> existing(Records<Map<String, @Nullable Object>> records) {
    if (words.size() != 1 || !words.get(0).matches("(id=)?\\d{1,18}")) {
      throw new BadInputException(
          "give one record's id: worker records " + type + " " + verb + " 42");
    }
    long id = Long.parseLong(words.get(0).replace("id=", ""));
    return records
        .load(id)
        .orElseThrow(
            () ->
                new BadInputException(
                    "there is no "
                        + type
                        + " "
                        + id
                        + ": 'worker records "
                        + type
                        + " list' shows those that exist"));
  }

  private void delete(CommandSession session, Records<Map<String, @Nullable Object>> records) {
    boolean byId = !words.isEmpty() && words.stream().allMatch(word -> word.matches("(id=)?\\d+"));
    RecordFilter filter =
        byId
            ? filter(session, List.of()).where("id", existing(records).get("id"))
            : filter(session, words);
    if (all == (!filter.values().isEmpty() || !search.isEmpty())) {
      throw new BadInputException(
          all
              ? "give --all or a filter, not both"
              : "say which records to delete: give an ID, name=value, or --all");
    }
    long count = dryRun ? records.count(filter) : records.deleteAll(filter);
    if (json) {
      session.out().json(new JsonObject().put("deleted", count).put("dry_run", dryRun).map());
    } else {
      session
          .out()
          .line((dryRun ? "Would delete " : "Deleted ") + Texts.count(count, "record") + ".");
    }
  }

  private void importFile(CommandSession session, String name) throws IOException {
    if (words.size() != 1) {
      throw new BadInputException("give one file to import, or - for standard input");
    }
    String file = words.get(0);
    try (InputStream rows = Inputs.open(session, file)) {
      ImportResult result =
          session
              .worker()
              .records()
              .importRows(
                  name,
                  rows,
                  file.equals("-") ? "standard input" : file,
                  ImportOptions.defaults()
                      .format(notation.addTo(saved.format()))
                      .events(!noEvents)
                      .warnings(NewIds.warnings(session)));
      if (json) {
        session
            .out()
            .json(
                new JsonObject()
                    .put("created", result.created())
                    .put("updated", result.updated())
                    .put("unchanged", result.unchanged())
                    .map());
      } else {
        session
            .out()
            .line(
                Texts.count(result.created(), "record")
                    + " created, "
                    + result.updated()
                    + " updated, "
                    + result.unchanged()
                    + " unchanged.");
      }
    }
  }

  private void export(CommandSession session, RecordType<?> definition) throws IOException {
    boolean toFile = !words.isEmpty() && !words.get(0).matches("[^/]*=.*");
    String file = toFile ? words.get(0) : "-";
    String chosen =
        requireNonNullElse(
            format, json || file.matches("(?i).*\\.(jsonl|ndjson|json)") ? "jsonl" : "csv");
    if (!chosen.equals("csv") && !chosen.equals("jsonl")) {
      throw new BadInputException("unknown format " + Texts.quote(chosen) + ": use jsonl or csv");
    }
    new RecordExport(
            session,
            definition,
            chosen.equals("csv"),
            filter(session, words.subList(toFile ? 1 : 0, words.size())))
        .to(file);
    if (file.matches("(?i).*\\.(xls[xmb]?|ods|numbers)")) {
      NewIds.warnings(session)
          .accept(
              file
                  + " holds "
                  + (chosen.equals("csv") ? "CSV" : "JSON Lines")
                  + ", so a spreadsheet program may refuse it: rename it to end in ."
                  + chosen);
    }
  }

  private void number(CommandSession session, String name, long value) {
    session.out().line(json ? Json.pretty(Map.of(name, value)) : Long.toString(value));
  }
}
