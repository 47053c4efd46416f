package dev.stepworker.internal.engine.call;

import dev.stepworker.internal.engine.owner.ClaimOwner;
import dev.stepworker.internal.engine.owner.OwnerRegistry;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** Lends each call of a turn its {@link CallResources}, and closes them all when the turn ends. */
public final class TurnResources {
  private final ClaimOwner owner;
  private final long jobId;
  private final List<CallResources> all = new ArrayList<>();
  private final Deque<CallResources> free = new ArrayDeque<>();
  private String lastStep = "";

  public TurnResources(ClaimOwner owner, long jobId) {
    this.owner = owner;
    this.jobId = jobId;
  }

  /** No other call has these until they are given back. */
  synchronized CallResources lend(String step) {
    if (!step.equals(lastStep)) {
      // A waiting shell keeps its folder busy, which the next step may want to unmount.
      free.forEach(CallResources::closeScripts);
      lastStep = step;
    }
    if (!free.isEmpty()) {
      return free.pop();
    }
    OwnerRegistry registry = owner.registry();
    CallResources made =
        new CallResources(registry, registry.callFolder(owner.id(), jobId, all.size()));
    all.add(made);
    return made;
  }

  synchronized void giveBack(CallResources resources) {
    free.push(resources);
  }

  public synchronized void close() {
    all.forEach(CallResources::close);
    all.clear();
    free.clear();
  }
}
