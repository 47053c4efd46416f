package dev.stepworker.cli.job;

import dev.stepworker.Worker;
import dev.stepworker.api.NewJob;
import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.command.ExitCode;
import dev.stepworker.cli.command.FileOptions;
import dev.stepworker.cli.command.Inputs;
import dev.stepworker.cli.command.NewIds;
import dev.stepworker.cli.command.NotationOptions;
import dev.stepworker.cli.command.ShowingCommand;
import dev.stepworker.internal.value.Times;
import dev.stepworker.model.SubmitResult;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Create a job, and print its id.")
public final class EnqueueCommand extends ShowingCommand {
  @Parameters(index = "0", paramLabel = "WORKFLOW", description = "The workflow's name.")
  String workflow = "";

  @Parameters(
      index = "1..*",
      paramLabel = "name=value",
      description = "An input, read as its declared type.")
  List<String> inputs = new ArrayList<>();

  @Option(names = "--data", paramLabel = "JSON|@FILE", description = "Inputs as a JSON object.")
  @Nullable String data;

  @Option(
      names = "--priority",
      paramLabel = "N",
      description = "Higher runs first. Default: the workflow's.")
  @Nullable Integer priority;

  @Option(
      names = "--at",
      paramLabel = "TIME",
      description = "Not before this time, such as 2027-03-01T09:00.")
  @Nullable String at;

  @Option(
      names = "--delay",
      paramLabel = "DURATION",
      description = "Not before this has passed, such as 1h30m.")
  @Nullable Duration delay;

  @Option(names = "--tag", paramLabel = "TAG", description = "A tag for the job. May be repeated.")
  List<String> tags = new ArrayList<>();

  @Option(
      names = "--after",
      paramLabel = "ID",
      split = ",",
      description = "Not before this job is done. May be repeated.")
  List<Long> after = new ArrayList<>();

  @Option(
      names = "--key",
      paramLabel = "KEY",
      description = "While an unfinished job of the workflow has this key, print its id instead.")
  @Nullable String key;

  @Option(
      names = "--key-for",
      paramLabel = "DURATION",
      description = "The key also holds for this long, finished or not.")
  @Nullable Duration keyFor;

  @Option(names = "--paused", description = "Wait until resumed.")
  boolean paused;

  @Option(
      names = "--file",
      paramLabel = "FILE|-",
      description = "One job for each row of CSV or JSON Lines, all or none.")
  @Nullable String file;

  @Mixin FileOptions saved = new FileOptions();
  @Mixin NotationOptions notation = new NotationOptions();

  @Override
  public int run(CommandSession session) throws IOException {
    NewIds.checkOptions(file, data, saved);
    Inputs.refuseFileNames(inputs);
    Worker worker = session.workerWithCause();
    NewJob job = job(session);
    if (file == null) {
      SubmitResult result = worker.submit(job);
      NewIds.submitted(
          session,
          json,
          result,
          "Job "
              + result.id()
              + " already has this key, so no job was created. It keeps its own inputs and"
              + " options.");
    } else {
      NewIds.many(
          session,
          json,
          file,
          (rows, source, ids, warnings) -> worker.enqueueRows(job, rows, source, ids, warnings));
    }
    return ExitCode.OK;
  }

  private NewJob job(CommandSession session) {
    NewJob job =
        Inputs.job(session, workflow, inputs, data, tags).format(notation.addTo(saved.format()));
    job = priority == null ? job : job.priority(priority);
    job = at == null ? job : job.at(Times.parse(at, session.worker().zone()));
    job = delay == null ? job : job.delay(delay);
    job = paused ? job.paused() : job;
    job = key == null ? job : job.key(key);
    job = keyFor == null ? job : job.keyFor(keyFor);
    for (long id : after) {
      job = job.after(id);
    }
    return job;
  }
}
