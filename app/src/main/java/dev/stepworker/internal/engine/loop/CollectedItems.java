package dev.stepworker.internal.engine.loop;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Step;
import dev.stepworker.internal.engine.checkpoint.CallChanges;
import dev.stepworker.internal.engine.checkpoint.CheckpointBuffer;
import dev.stepworker.internal.engine.checkpoint.TurnDatabase;
import dev.stepworker.internal.engine.core.JobData;
import dev.stepworker.internal.engine.position.LoopCursor;
import dev.stepworker.internal.engine.position.OpenItem;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * A loop's {@code collect}. Each item's entry is stored in a row of its own, since the data is
 * rewritten whole whenever it changes.
 */
final class CollectedItems {
  private final Step step;
  private final CheckpointBuffer buffer;
  private final TurnDatabase database;

  /** The entries that no checkpoint has stored yet, by their item. */
  private final Map<Long, String> unsaved = new ConcurrentHashMap<>();

  CollectedItems(Step step, CheckpointBuffer buffer, TurnDatabase database) {
    this.step = step;
    this.buffer = buffer;
    this.database = database;
  }

  /** Has the next checkpoint store the item's entry, and gives its size. */
  long add(String list, OpenItem item, LoopCursor.End end, @Nullable String error) {
    if (step.collect().isEmpty()) {
      return 0;
    }
    long job = buffer.jobId();
    if (end == LoopCursor.End.SKIPPED) {
      if (item.again()) {
        buffer.addToLastCall(tx -> tx.collectedItems().remove(job, list, item.number()));
      }
      return 0;
    }
    Map<String, @Nullable Object> entry = new LinkedHashMap<>();
    entry.put("item", item.value());
    entry.put("outcome", end == LoopCursor.End.DONE ? "done" : "failed");
    entry.put("data", item.data());
    entry.put("error", error);
    String json = Json.write(entry);
    unsaved.put(item.number(), json);
    buffer.addToLastCall(
        tx -> {
          tx.collectedItems().put(job, list, item.number(), json);
          unsaved.remove(item.number());
        });
    return json.getBytes(UTF_8).length + 1L;
  }

  /** For a refused checkpoint, which takes the entries that it would have stored with it. */
  void forgetUnsaved() {
    unsaved.clear();
  }

  /** Stops the loop as soon as the list cannot fit, and not only after its last item. */
  Optional<String> tooLarge(long bytes) {
    return step.collect().filter(name -> bytes > Json.MAX_DATA_BYTES).map(this::overLimit);
  }

  /** Gives the error if the list does not fit into the data. */
  Optional<String> putIntoData(String list) {
    if (step.collect().isEmpty()) {
      return Optional.empty();
    }
    String name = step.collect().get();
    // Items that ran again have not been counted towards the limit.
    if (database.read(tx -> tx.collectedItems().chars(buffer.jobId(), list))
        > Json.MAX_DATA_BYTES) {
      return Optional.of(overLimit(name));
    }
    try {
      Map<Long, String> all = database.read(tx -> tx.collectedItems().all(buffer.jobId(), list));
      all.putAll(unsaved);
      List<@Nullable Object> entries = new ArrayList<>();
      all.values().forEach(json -> entries.add(Json.parseWrapped(json)));
      JobData data = new JobData(buffer.snapshot().data());
      data.set(name, entries);
      buffer.accept(CallChanges.of(Optional.of(data.toMap()), List.of()));
      return Optional.empty();
    } catch (BadInputException e) {
      return Optional.of(advice(name, Texts.cause(e)));
    }
  }

  private String overLimit(String name) {
    return advice(name, "it is over the limit of 4 MiB for a job's data");
  }

  private String advice(String name, String cause) {
    return "the list '"
        + name
        + "' cannot be collected, as "
        + cause
        + "; no finished item is lost: have the items save records or files, remove collect, and"
        + " resume the job";
  }
}
