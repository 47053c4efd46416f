package dev.stepworker.internal.engine.claim;

import static java.util.Objects.requireNonNull;

import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.owner.ClaimOwner;
import dev.stepworker.internal.store.Store;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Tells other machines that this tick is alive, for as long as it is renewed. Its age is measured
 * from before each renewal was sent, so the tick sees it run out before any other machine does. On
 * SQLite there is no lease, and it never runs out.
 */
public final class Lease {
  private final Store store;
  private final ClaimOwner owner;
  private final Duration length;
  private volatile @Nullable Long renewedAt;
  private volatile boolean revoked;

  public Lease(EngineContext context, ClaimOwner owner) {
    this.owner = owner;
    store = context.store();
    length = context.settings().lease();
  }

  /** Call it before the first claim, and often while there are claims. */
  public void keep() {
    if (!store.isShared() || revoked || (renewedAt != null && age() < length.toNanos() / 5)) {
      return;
    }
    long start = System.nanoTime();
    if (renewedAt == null) {
      store.change(tx -> tx.leases().take(owner.id(), owner.registry().site(), length));
    } else if (!store.write(tx -> tx.leases().renew(owner.id(), length))) {
      revoked = true;
    }
    renewedAt = start;
  }

  /** Whether calls must end now, to be gone before another machine may start them again. */
  public boolean isRunningOut() {
    return revoked || (renewedAt != null && age() > length.toNanos() / 3 * 2);
  }

  /** How long a script may take to end after that. */
  public Duration grace() {
    return length.dividedBy(6);
  }

  /** Lets other machines take at once any claims that are left. */
  public void giveUp() {
    if (renewedAt != null) {
      store.change(tx -> tx.leases().revoke(owner.id()));
    }
  }

  private long age() {
    return System.nanoTime() - requireNonNull(renewedAt);
  }
}
