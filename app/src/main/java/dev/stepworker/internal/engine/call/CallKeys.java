package dev.stepworker.internal.engine.call;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.internal.engine.journal.CleanupPart;
import dev.stepworker.internal.engine.journal.Journal;
import dev.stepworker.internal.engine.journal.StepRun;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.Position;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The idempotency keys of a job's calls. Each is the job's prefix, a run, and a repeat. */
record CallKeys(String identity, JobRow job, Position position, Journal journal) {

  String ofCall(@Nullable LoopItem item) {
    return withPrefix(run() + "-" + position.repeats() + (item == null ? "" : "-" + item.key()));
  }

  String ofInnerStep(@Nullable LoopItem item, String name) {
    return ofCall(item) + "-" + digest(name);
  }

  /** In an undo, the key of the first call of the run that it undoes, without any item. */
  Optional<String> ofUndoneRun() {
    return part().flatMap(journal::undoneBy).map(run -> withPrefix(run.key() + "-0"));
  }

  /** A part of the clean-up keeps its key when it is tried again after it has failed. */
  private String run() {
    Optional<CleanupPart> part = part();
    if (part.isEmpty()) {
      return StepRun.key(job.restarts(), position.visit());
    }
    return journal
        .undoneBy(part.get())
        .map(run -> run.key() + "-undo")
        .orElseGet(
            () ->
                job.restarts() + "-finally" + journal.cleanups() + "-" + digest(part.get().name()));
  }

  private Optional<CleanupPart> part() {
    return position.isCleaningUp() ? journal.requireCleanup().current() : Optional.empty();
  }

  /** A restored backup hands out ids again, so the time of creation is part of it. */
  private String withPrefix(String rest) {
    return identity
        + Long.toString(job.createdAt().toEpochMilli(), 36)
        + "-"
        + job.id()
        + "-"
        + rest;
  }

  /** Keys go into headers and file names, where not every text can stand. */
  static String digest(String text) {
    return UUID.nameUUIDFromBytes(text.getBytes(UTF_8)).toString().replace("-", "");
  }
}
