package dev.stepworker.internal.steps;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.api.Item;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Times;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A step's script, and the files through which each call of it talks to its job. */
public final class ScriptStep {
  private static final int NOT_YET = 75;
  private static final int STATUS_BYTES = 4096;

  private final Script script;
  private final Path folder;
  private @Nullable Map<String, @Nullable Object> dataOnFile;
  private String lastStatus = "";

  public ScriptStep(String text, @Nullable String shell, Path folder) throws IOException {
    script = new Script(text, shell, folder);
    this.folder = folder;
  }

  /** One call. It throws if the script fails. */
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
    }
    Path output = emptied(folder.resolve("output"));
    Path status = emptied(folder.resolve("status"));
    lastStatus = "";
    Variables env = call.variables();
    if (call.currentItem().isPresent()) {
      offerItem(call.currentItem().get(), env);
    }
    env.offerAll("DATA_", data);
    env.set("WORKER_DATA", dataFile);
    env.set("WORKER_OUTPUT", output);
    env.set("WORKER_STATUS", status);
    env.set("WORKER_JOB_ID", call.id());
    env.set("WORKER_STEP", call.step());
    call.scheduledFor().ifPresent(time -> env.set("WORKER_SCHEDULED_FOR", Times.utc(time)));
    env.set("WORKER_ATTEMPT", call.attempt());
    env.set("WORKER_IDEMPOTENCY_KEY", call.idempotencyKey());
    env.set("WORKER_DEADLINE", call.deadline().getEpochSecond());
    int exit =
        script.run(call.dir(), env.toMap(), stdout, call::output, () -> readStatus(status, call));
    readStatus(status, call);
    if (exit != 0 && exit != NOT_YET) {
      String said = script.withoutPath(call.lastOutputLine());
      throw new WorkerException(
          "exit "
              + exit
              + (exit > 128 && exit < 160 ? " (signal " + (exit - 128) + ")" : "")
              + (said.isEmpty() ? "" : ": " + said));
    }
    Outputs.merge(output, call.data());
    return exit == 0 ? Outcome.done() : Outcome.suspend();
  }

  private void offerItem(Item item, Variables env) throws IOException {
    env.set("WORKER_ITEM", Scratch.overwrite(folder.resolve("item"), item.text()));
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

  /** Compiled only for scripts that report. */
  private static final class Counts {
    static final Pattern LEADING = Pattern.compile("(\\d{1,18})/(\\d{1,18})(?![\\d/])");
  }
}
