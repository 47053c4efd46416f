package dev.stepworker.internal.engine;

import dev.stepworker.api.WorkerException;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.store.BatchCheckpoints;
import dev.stepworker.internal.store.Checkpoint;
import dev.stepworker.internal.store.JobRow;
import dev.stepworker.internal.store.Position;
import dev.stepworker.internal.store.TurnResult;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.value.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A job's position and data during a turn, and their way into checkpoints. */
final class CheckpointBuffer {
  /** What became of a checkpoint. */
  sealed interface Saved {}

  /** It is durable. The ending is null if the turn goes on; a pause may have replaced it. */
  record Stored(@Nullable TurnResult ending) implements Saved {}

  /** The job was aborted or taken back, and nothing was changed. */
  record Lost() implements Saved {}

  /** It cannot be stored as it is, and the ledger is back before the calls that it held. */
  record Refused(Throwable cause) implements Saved {}

  private record Snapshot(Position position, Map<String, @Nullable Object> data) {}

  private final TickServices services;
  private final JobRow job;
  private final Workflow workflow;
  private final ProgressReporter reporter;
  private final List<Effect> effects = new ArrayList<>();
  private @Nullable TurnRecords records;
  private Position position;
  private Position lastStored;
  private Map<String, @Nullable Object> data = Map.of();
  private @Nullable String unsavedData;
  private @Nullable Snapshot beforeUnsavedCalls;
  private int unsavedCalls;
  private boolean dataChanged;
  private boolean claimed = true;
  private Claimer.@Nullable Claim next;

  CheckpointBuffer(
      TickServices services, JobRow job, Workflow workflow, ProgressReporter reporter) {
    this.services = services;
    this.job = job;
    this.workflow = workflow;
    this.reporter = reporter;
    position = job.position();
    lastStored = position;
  }

  /** Throws {@link BadInputException} if the stored data is damaged. */
  void readData() {
    data = Json.parseObject(job.data());
  }

  JobRow job() {
    return job;
  }

  Position position() {
    return position;
  }

  void moveTo(Position value) {
    position = value;
  }

  Map<String, @Nullable Object> data() {
    return data;
  }

  TurnRecords records() {
    if (records == null) {
      records = new TurnRecords(services.context());
    }
    return records;
  }

  /** Takes over what a call changed and asked for, and gives whether the data changed. */
  boolean accept(CallContext call) {
    boolean changed = call.data().isChanged();
    String json = changed ? Json.writeData(call.data().toMap()) : unsavedData;
    countCall();
    unsavedData = json;
    effects.addAll(call.takeEffects());
    if (call.usedRecords()) {
      records().pending().keep();
    }
    if (changed) {
      data = call.data().toMap();
      dataChanged = true;
    }
    return changed;
  }

  /** As {@link #accept}, but due no checkpoint of its own, which would wipe out the crash count. */
  void acceptSetup(CallContext hook) {
    accept(hook);
    unsavedCalls = 0;
  }

  /** Has the next checkpoint do something for the engine, which counts as a call does. */
  void add(Effect effect) {
    countCall();
    alongside(effect);
  }

  /** Has the next checkpoint do something more for the last call. */
  void alongside(Effect effect) {
    effects.add(effect);
  }

  int unsavedCalls() {
    return unsavedCalls;
  }

  /** Leaves the title as it is stored, whatever the data has become. */
  void keepTitle() {
    dataChanged = false;
  }

  private void countCall() {
    unsavedCalls++;
    if (beforeUnsavedCalls == null) {
      beforeUnsavedCalls = new Snapshot(position, data);
    }
  }

  /** Reads for the turn. A failure is the worker's, not the job's. */
  <T> T read(Function<Tx, T> query) {
    try {
      return services.context().store().read(query);
    } catch (WorkerException e) {
      throw new StoreFailure(e);
    }
  }

  /** Writes, if the job is still this worker's, what only a later checkpoint will give meaning. */
  void writeAhead(Consumer<Tx> write) {
    commit(
        tx -> {
          tx.claims().held(job.id(), services.owner().id()).ifPresent(held -> write.accept(tx));
          return true;
        });
  }

  /** Writes for the turn, apart from its checkpoints. */
  <T> T commit(Function<Tx, T> write) {
    try {
      return services.committer().commit(write, result -> false).result();
    } catch (WorkerException e) {
      throw services.context().store().isRefusal(e) ? e : new StoreFailure(e);
    }
  }

  /**
   * Stores all that was accepted.
   *
   * @param release whether to give up the claim with the ending, and to take the next job
   */
  Saved save(@Nullable TurnResult ending, boolean release) {
    services.context().hooks().saving(job, position, ending, services.owner().folder());
    String title =
        ending == null || !dataChanged
            ? job.title()
            : Scopes.title(
                services.context(),
                workflow,
                () -> Scopes.job(job, position),
                new JobData(data),
                job.title());
    Checkpoint checkpoint =
        new Checkpoint(
            job.id(),
            position,
            unsavedData,
            title,
            reporter.message(),
            reporter.progress(),
            ending);
    Committer.Committed<Saved> committed = commit(checkpoint, release);

    Saved saved = committed.result();
    if (saved instanceof Refused) {
      position = beforeUnsavedCalls == null ? lastStored : beforeUnsavedCalls.position();
      data = beforeUnsavedCalls == null ? data : beforeUnsavedCalls.data();
    } else {
      lastStored = position;
    }
    claimed = !(release && saved instanceof Stored);
    next = committed.next();
    beforeUnsavedCalls = null;
    unsavedCalls = 0;
    unsavedData = null;
    effects.clear();
    if (records != null) {
      records.pending().clear();
    }
    return saved;
  }

  private Committer.Committed<Saved> commit(Checkpoint checkpoint, boolean release) {
    boolean plain = checkpoint.ending() != null && release && effects.isEmpty();
    try {
      return services
          .committer()
          .commit(
              // Until the transaction begins, a failed one can still put lines back in the log.
              () ->
                  plain && reporter.log().isEmpty()
                      ? Optional.of(new BatchCheckpoints.Last(checkpoint, services.owner().id()))
                      : Optional.empty(),
              (tx, stored) -> stored ? ended(tx, checkpoint) : write(tx, checkpoint, release),
              saved -> release && saved instanceof Stored);
    } catch (RuntimeException e) {
      if (!services.context().store().isRefusal(e)) {
        throw e;
      }
      return new Committer.Committed<>(new Refused(e), null);
    }
  }

  /** The job that was claimed for this place with the last checkpoint. */
  Optional<Long> nextJob() {
    return Optional.ofNullable(next).map(claim -> claim.job().id());
  }

  /** Gives up the claim if that is still to do, and gives the place's next job. */
  Claimer.@Nullable Claim release(boolean wantsNext) {
    if (claimed) {
      next =
          services
              .committer()
              .commit(
                  tx -> {
                    reporter.storeLog(tx);
                    tx.claims().release(job.id(), services.owner().id());
                    return wantsNext;
                  },
                  wanted -> wanted)
              .next();
      claimed = false;
    }
    return next;
  }

  private Saved write(Tx tx, Checkpoint checkpoint, boolean release) {
    reporter.storeLog(tx);
    if (effects.isEmpty()) {
      return store(tx, checkpoint, release);
    }
    List<Saved> saved = new ArrayList<>();
    Optional<Throwable> failure =
        tx.attempt(
            () -> {
              saved.add(store(tx, checkpoint, release));
              for (Effect effect : saved.get(0) instanceof Stored ? effects : List.<Effect>of()) {
                effect.apply(tx);
              }
            });
    return failure.isPresent() ? new Refused(failure.get()) : saved.get(0);
  }

  private Saved store(Tx tx, Checkpoint checkpoint, boolean release) {
    Optional<Checkpoint> stored =
        tx.claims().save(checkpoint, services.owner().id(), release, services.context().now());
    return stored.isEmpty() ? new Lost() : ended(tx, stored.get());
  }

  private Stored ended(Tx tx, Checkpoint stored) {
    TurnResult ending = stored.ending();
    if (ending != null) {
      EventEmitter.jobEnded(
          services.context(), services.subscriptions(), tx, job.id(), ending.state());
    }
    return new Stored(ending);
  }
}
