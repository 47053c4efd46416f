package dev.stepworker.internal.engine.checkpoint;

import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.store.Store;
import dev.stepworker.internal.store.Tx;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * A turn's reads and writes apart from its checkpoints. When the database fails here, that is the
 * worker's trouble and not the job's, so it comes as a {@link StoreFailure}.
 */
public final class TurnDatabase {
  private final Store store;
  private final Committer committer;
  private final long jobId;
  private final long owner;

  public TurnDatabase(Store store, Committer committer, long jobId, long owner) {
    this.store = store;
    this.committer = committer;
    this.jobId = jobId;
    this.owner = owner;
  }

  public <T> T read(Function<Tx, T> query) {
    try {
      return store.read(query);
    } catch (WorkerException e) {
      throw new StoreFailure(e);
    }
  }

  /** Values that the database refuses are the job's fault, so that error is thrown as it is. */
  public <T> T write(Function<Tx, T> write) {
    try {
      return committer.commit(write, result -> false).result();
    } catch (WorkerException e) {
      throw store.isRefusal(e) ? e : new StoreFailure(e);
    }
  }

  /** Writes nothing if the job is no longer this worker's. */
  public void writeIfStillOwned(Consumer<Tx> write) {
    write(
        tx -> {
          tx.claims().held(jobId, owner).ifPresent(held -> write.accept(tx));
          return true;
        });
  }
}
