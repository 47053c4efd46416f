package dev.stepworker.internal.engine.stay;

import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.engine.claim.Eagerness;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.tick.Tick;
import dev.stepworker.internal.engine.tick.TickHost;
import dev.stepworker.internal.engine.tick.TickRunner;
import dev.stepworker.model.TickOptions;
import java.util.Collection;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One tick of a {@link StayingRun}, on a thread of its own. */
final class StayingTick implements TickHost {
  /** What the ticks of one run share. {@code changed} has the run look at them again. */
  record Shared(
      EngineContext context,
      Supervisor supervisor,
      BooleanSupplier stopRequested,
      EditCheck edits,
      Collection<StayingTick> live,
      Runnable changed) {}

  /** Of all runs, since a crash ends the whole process. */
  private static final Set<StayingTick> IN_PROCESS = ConcurrentHashMap.newKeySet();

  private final Shared shared;
  private final String files;
  private final Set<Long> toldStuck = ConcurrentHashMap.newKeySet();
  private volatile @Nullable String storedRules;
  private volatile @Nullable Tick tick;
  private volatile boolean told;
  private volatile boolean finished;
  private volatile boolean failed;

  StayingTick(Shared shared, @Nullable StayingTick previous) {
    this.shared = shared;
    files = shared.edits().settledFiles(previous == null ? null : previous.files);
  }

  void start(TickOptions options) {
    shared.live().add(this);
    IN_PROCESS.add(this);
    Thread thread = new Thread(() -> run(options), "stepworker-tick");
    thread.setDaemon(true);
    thread.start();
  }

  private void run(TickOptions options) {
    try {
      new TickRunner(shared.context(), options, this).run();
    } catch (RuntimeException | Error e) {
      failed = true;
      shared
          .supervisor()
          .tickFailed(
              e instanceof RuntimeException known
                  ? known
                  : new WorkerException("the worker failed: " + e, e));
    } finally {
      reportStuckCalls();
      finished = true;
      shared.live().remove(this);
      IN_PROCESS.remove(this);
      shared.changed().run();
    }
  }

  void reportStuckCalls() {
    running()
        .ifPresent(
            running ->
                running.stuck().stream()
                    .filter(toldStuck::add)
                    .forEach(shared.supervisor()::callIsStuck));
  }

  /** Has it start nothing more. */
  void end() {
    told = true;
    running().ifPresent(Tick::end);
  }

  /** Whether it starts nothing more. One that is still starting up is not over, so none pile up. */
  boolean isOver() {
    return finished || running().filter(running -> running.budget().isOver()).isPresent();
  }

  boolean hasFailed() {
    return failed;
  }

  boolean hasOutdatedFiles() {
    return !files.equals(shared.edits().files());
  }

  Optional<Tick> running() {
    return Optional.ofNullable(tick);
  }

  @Override
  public boolean isStopRequested() {
    return shared.stopRequested().getAsBoolean();
  }

  @Override
  public Eagerness eagerness() {
    return Eagerness.ALL;
  }

  @Override
  public boolean stays() {
    return true;
  }

  @Override
  public void recorded() {
    storedRules = shared.edits().storedRules();
    shared.supervisor().tickRecorded();
  }

  @Override
  public void running(Tick started) {
    tick = started;
    if (told) {
      started.end();
    }
    shared.changed().run();
  }

  @Override
  public boolean endIfOutdated() {
    if (!hasOutdatedFiles() && shared.edits().storedRules().equals(storedRules)) {
      return false;
    }
    end();
    shared.changed().run();
    return true;
  }

  @Override
  public boolean hasOtherCalls() {
    return anyOther(Tick::hasCalls);
  }

  @Override
  public boolean hasOtherCrashedJob() {
    return anyOther(Tick::runsCrashedJob);
  }

  private boolean anyOther(Predicate<Tick> test) {
    return IN_PROCESS.stream()
        .anyMatch(other -> !other.equals(this) && other.running().filter(test).isPresent());
  }
}
