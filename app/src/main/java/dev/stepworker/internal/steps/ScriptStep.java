package dev.stepworker.internal.steps;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.api.Body;
import dev.stepworker.api.Item;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Step;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.value.Times;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A step's script, and the files through which each call of it talks to its job. */
public final class ScriptStep {
  private static final int NOT_YET = 75;
  private static final int STATUS_BYTES = 4096;
  private static final int MOST_WARNINGS = 20;

  private final String text;
  private final Script script;
  private final Path folder;
  private final Set<Integer> doneCodes;
  private final Set<Integer> failCodes;
  private @Nullable Map<String, @Nullable Object> dataOnFile;
  private ScriptEnvironment dataVariables = new ScriptEnvironment(Map.of());
  private String lastStatus = "";
  private final Set<String> warned = new HashSet<>();

  /** A script whose exit codes have their usual meaning. */
  public ScriptStep(String text, @Nullable String shell, Path folder) throws IOException {
    this(text, shell, folder, Set.of(0), Set.of());
  }

  /** The script that is this step's body. */
  public ScriptStep(Step step, Body.Script body, Path folder) throws IOException {
    this(
        body.text(), step.shell().orElse(null), folder, step.doneExitCodes(), step.failExitCodes());
    if (step.parallel() > 1) {
      script.shareShell();
    }
  }

  private ScriptStep(
      String text,
      @Nullable String shell,
      Path folder,
      Set<Integer> doneCodes,
      Set<Integer> failCodes)
      throws IOException {
    this.doneCodes = doneCodes;
    this.failCodes = failCodes;
    script = new Script(text, shell, folder);
    this.text = text;
    this.folder = folder;
  }

  /** One call. It throws if the script fails and may be tried again. */
  public Outcome call(StepContext call) throws IOException, InterruptedException {
    return call(call, null);
  }

  /** One call, with the standard output sent to a file if one is given. */
  @SuppressWarnings("ReferenceEquality") // Snapshots are immutable, and may be large.
  public Outcome call(StepContext call, @Nullable Path stdout)
      throws IOException, InterruptedException {
    Map<String, @Nullable Object> data = call.data().toMap();
    Path dataFile = folder.resolve("data.json");
    if (data != dataOnFile || !Files.exists(dataFile)) {
      Files.writeString(dataFile, Json.write(data));
      dataOnFile = data;
      dataVariables = new ScriptEnvironment(Map.of());
      dataVariables.offerAll("DATA_", data);
      warn(call, dataVariables.leftOutAmong(text));
    }
    Path output = emptied(folder.resolve("output"));
    Path status = emptied(folder.resolve("status"));
    lastStatus = "";
    ScriptEnvironment env = call.variables();
    if (call.currentItem().isPresent()) {
      offerItem(call.currentItem().get(), env);
    }
    env.include(dataVariables);
    env.set("WORKER_DATA", dataFile);
    env.set("WORKER_OUTPUT", output);
    env.set("WORKER_STATUS", status);
    env.set("WORKER_JOB_ID", call.id());
    env.set("WORKER_STEP", call.step());
    call.scheduledFor().ifPresent(time -> env.set("WORKER_SCHEDULED_FOR", Times.utc(time)));
    env.set("WORKER_ATTEMPT", call.attempt());
    env.set("WORKER_IDEMPOTENCY_KEY", call.idempotencyKey());
    call.undoKey().ifPresent(key -> env.set("WORKER_UNDO_KEY", key));
    if (call.outcome().isPresent()) {
      env.set("WORKER_OUTCOME", call.outcome().get());
      env.set("WORKER_ERROR", call.error().orElse(""));
    }
    env.set("WORKER_DEADLINE", call.deadline().getEpochSecond());
    warn(call, script.warnings());
    warn(call, env.clashes());
    warn(call, env.leftOutAmong(text));
    AtomicBoolean printedSomething = new AtomicBoolean();
    int exit =
        script.run(
            call.dir(),
            env.toMap(),
            stdout,
            said -> {
              printedSomething.compareAndSet(false, !said.isBlank());
              call.output(said);
            },
            () -> readStatus(status, call));
    readStatus(status, call);
    boolean done = doneCodes.contains(exit);
    if (!done && (exit != NOT_YET || failCodes.contains(exit))) {
      // If the script printed nothing, the log's last line would be one of the worker's own
      // warnings.
      String lastLine = printedSomething.get() ? call.lastOutputLine() : "";
      String error = describe(exit, lastLine, env);
      if (failCodes.contains(exit)) {
        return Outcome.fail(error);
      }
      throw new WorkerException(error);
    }
    OutputFile.merge(output, call.data());
    return done ? Outcome.done() : Outcome.suspend();
  }

  /** For after the last call, if there was more than one. */
  public void close() {
    script.close();
  }

  private String describe(int exit, String lastLine, ScriptEnvironment env) {
    String said =
        Stream.of(
                List.of(script.explain(exit, lastLine)),
                dataVariables.leftOutAmong(lastLine),
                env.leftOutAmong(lastLine))
            .flatMap(List::stream)
            .collect(Collectors.joining("; "));
    return "exit "
        + exit
        + (exit > 128 && exit < 160 ? " (signal " + (exit - 128) + ")" : "")
        + (exit == 0 ? " (exit-codes does not list it as done)" : "")
        + (said.isEmpty() ? "" : ": " + said);
  }

  /** Logs each warning once in a turn, and not for each of a loop's items. */
  private void warn(StepContext call, Collection<String> warnings) {
    for (String warning : warnings) {
      if (warned.size() < MOST_WARNINGS && warned.add(warning)) {
        call.log("warning: " + warning);
      }
    }
  }

  private void offerItem(Item item, ScriptEnvironment env) throws IOException {
    env.set(
        "WORKER_ITEM", CallFiles.overwrite(folder.resolve("item"), Texts.wellFormed(item.text())));
    env.offer("ITEM", item.value());
    if (item.value() instanceof Map) {
      env.offerAll("ITEM_", Json.object(item.value()));
    }
  }

  private static Path emptied(Path file) throws IOException {
    if (file.toFile().length() > 0 || !file.toFile().exists()) {
      Files.write(file, new byte[0]);
    }
    return file;
  }

  private void readStatus(Path file, StepContext call) {
    if (file.toFile().length() == 0) {
      return;
    }
    try (RandomAccessFile in = new RandomAccessFile(file.toFile(), "r")) {
      byte[] tail = new byte[STATUS_BYTES];
      in.seek(Math.max(0, in.length() - tail.length));
      String text = new String(tail, 0, Math.max(0, in.read(tail)), UTF_8).strip();
      String line =
          text.substring(Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r')) + 1).strip();
      if (!line.isEmpty() && !line.equals(lastStatus)) {
        lastStatus = line;
        call.message(line);
        Matcher count = Counts.LEADING.matcher(line);
        if (count.lookingAt()) {
          call.progress(Long.parseLong(count.group(1)), Long.parseLong(count.group(2)));
        }
      }
    } catch (IOException e) {
      // The script is replacing the file; the next look will find it.
    }
  }

  /** A class of its own, so that its pattern is compiled only when a script reports its status. */
  private static final class Counts {
    static final Pattern LEADING = Pattern.compile("(\\d{1,18})/(\\d{1,18})(?![\\d/])");
  }
}
