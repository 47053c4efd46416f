package dev.stepworker.internal.engine;

import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;

/** The identity under which one tick claims jobs. It is alive until all who share it close it. */
final class Owner implements AutoCloseable {
  private final long id;
  private final Machine machine;
  private final AtomicInteger users = new AtomicInteger(1);

  Owner(long id, Machine machine) {
    this.id = id;
    this.machine = machine;
  }

  long id() {
    return id;
  }

  Machine machine() {
    return machine;
  }

  Path folder() {
    return machine.folderOf(id);
  }

  /** Keeps the owner alive until a further {@link #close}, as a call that never stops must. */
  Owner share() {
    users.incrementAndGet();
    return this;
  }

  @Override
  public void close() {
    if (users.decrementAndGet() == 0) {
      machine.retire(id);
    }
  }
}
