package dev.stepworker.internal.engine.core;

import dev.stepworker.internal.engine.owner.OwnerRegistry;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.machine.Leases;
import java.nio.file.Files;
import java.util.Optional;

/** What has become of an owner. */
public enum OwnerStatus {
  ALIVE,
  /** It ended in order, or the database failed it; its jobs are not to blame. */
  LEFT,
  DIED;

  /**
   * An owner on this machine is alive while it holds its lock. One elsewhere is alive while its
   * lease lasts.
   */
  public static OwnerStatus of(long owner, EngineContext context, Tx tx) {
    OwnerRegistry registry = context.registry();
    boolean hasFolder = Files.exists(registry.folderOf(owner));
    if (context.store().isShared() && !hasFolder) {
      Optional<Leases.Lease> lease = tx.leases().find(owner);
      if (lease.isEmpty()) {
        return LEFT;
      }
      if (!lease.get().site().equals(registry.site())) {
        return !lease.get().expired() ? ALIVE : lease.get().outage() ? LEFT : DIED;
      }
    }
    return registry.isAlive(owner) ? ALIVE : hasFolder ? DIED : LEFT;
  }
}
