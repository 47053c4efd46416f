package dev.stepworker.internal.engine.owner;

import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;

/** The identity under which one tick claims jobs. It is alive until all who share it close it. */
public final class ClaimOwner implements AutoCloseable {
  private final long id;
  private final OwnerRegistry registry;
  private final AtomicInteger users = new AtomicInteger(1);

  ClaimOwner(long id, OwnerRegistry registry) {
    this.id = id;
    this.registry = registry;
  }

  public long id() {
    return id;
  }

  public OwnerRegistry registry() {
    return registry;
  }

  public Path folder() {
    return registry.folderOf(id);
  }

  /**
   * Keeps the owner alive until one more {@link #close}, so that a call which never returns keeps
   * its claim.
   */
  public ClaimOwner share() {
    users.incrementAndGet();
    return this;
  }

  @Override
  public void close() {
    if (users.decrementAndGet() == 0) {
      registry.retire(id);
    }
  }
}
