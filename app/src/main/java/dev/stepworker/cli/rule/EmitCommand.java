package dev.stepworker.cli.rule;

import dev.stepworker.Worker;
import dev.stepworker.api.NewEvent;
import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.command.ExitCode;
import dev.stepworker.cli.command.FileOptions;
import dev.stepworker.cli.command.Inputs;
import dev.stepworker.cli.command.NewIds;
import dev.stepworker.cli.command.NotationOptions;
import dev.stepworker.cli.command.ShowingCommand;
import dev.stepworker.model.SubmitResult;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Store an event for the rules, and print its id.")
public final class EmitCommand extends ShowingCommand {
  @Parameters(index = "0", paramLabel = "EVENT", description = "The event's name.")
  String name = "";

  @Parameters(
      index = "1..*",
      paramLabel = "name=value",
      description = "A field, read as its declared type.")
  List<String> fields = new ArrayList<>();

  @Option(names = "--data", paramLabel = "JSON|@FILE", description = "Fields as a JSON object.")
  @Nullable String data;

  @Option(
      names = "--key",
      paramLabel = "KEY",
      description = "If such an event with this key is still kept, print its id instead.")
  @Nullable String key;

  @Option(
      names = "--file",
      paramLabel = "FILE|-",
      description = "One event for each row of CSV or JSON Lines, all or none.")
  @Nullable String file;

  @Mixin FileOptions saved = new FileOptions();
  @Mixin NotationOptions notation = new NotationOptions();

  @Override
  public int run(CommandSession session) throws IOException {
    NewIds.checkOptions(file, data, saved);
    Inputs.refuseFileNames(fields);
    Worker worker = session.workerWithCause();
    NewEvent given =
        Inputs.event(session, name, fields, data).format(notation.addTo(saved.format()));
    NewEvent event = key == null ? given : given.key(key);
    if (file == null) {
      SubmitResult result = worker.events().submit(event);
      NewIds.submitted(
          session,
          json,
          result,
          "Event " + result.id() + " already has this key, so no event was stored.");
    } else {
      NewIds.many(
          session,
          json,
          file,
          (rows, source, ids, warnings) ->
              worker.events().emitRows(event, rows, source, ids, warnings));
    }
    return ExitCode.OK;
  }
}
