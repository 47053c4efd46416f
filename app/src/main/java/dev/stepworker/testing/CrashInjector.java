package dev.stepworker.testing;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.Item;
import dev.stepworker.internal.engine.core.Deferral;
import dev.stepworker.internal.engine.core.EngineHooks;
import dev.stepworker.internal.store.claim.TurnResult;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.Position;
import dev.stepworker.internal.value.Texts;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Watches the checkpoints of one run, and kills its worker at one of them. The calls that the crash
 * will lose use up no record ids and no share of a rate. The run therefore goes on with the ids and
 * times of an undisturbed one, and any difference is caused by the steps.
 */
final class CrashInjector implements EngineHooks {
  private static final long LOST_IDS = 1_000_000_000;

  /** Unwinds the tick without storing anything. */
  static final class Killed extends RuntimeException {
    private final transient Path folder;

    Killed(Path folder) {
      this.folder = folder;
    }

    /** The dead owner's folder, from which the next tick learns of the death. */
    Path folder() {
      return folder;
    }
  }

  /** Ends a tick that would go on for ever, as a clock that stands still spends no budget. */
  static final class Endless extends RuntimeException {
    Endless(String message) {
      super(message);
    }
  }

  /** How a turn ended. */
  record TurnEnd(long job, boolean notYet) {}

  private final MovableClock clock = new MovableClock();
  private final int most;
  private final @Nullable CrashPoint crashAt;
  private final List<CrashPoint> passed = new ArrayList<>();
  private final List<CrashPoint.Call> calls = new ArrayList<>();
  private @Nullable TurnEnd end;
  private boolean driven;
  private boolean recovering;
  private boolean dead;
  private boolean cleaningUp;
  private boolean skipping;
  private long lostId = LOST_IDS;

  /** If {@code crashAt} is null, the run has no crash. */
  CrashInjector(int most, @Nullable CrashPoint crashAt) {
    this.most = most;
    this.crashAt = crashAt;
  }

  MovableClock clock() {
    return clock;
  }

  synchronized List<CrashPoint> passed() {
    return List.copyOf(passed);
  }

  /** Ticks that the test runs on the worker itself are left alone. */
  synchronized void beginTick() {
    driven = true;
    recovering = dead;
    dead = false;
    end = null;
    cleaningUp = false;
    calls.clear();
  }

  synchronized void endTick() {
    driven = false;
    recovering = false;
  }

  /** Null if the last tick gave no turn. */
  synchronized @Nullable TurnEnd turnEnd() {
    return end;
  }

  @Override
  public synchronized void calling(String step, @Nullable Item item, long number) {
    if (driven) {
      calls.add(
          new CrashPoint.Call(
              step, item == null ? null : number + " '" + Texts.line(item.text(), 200) + "'"));
    }
  }

  @Override
  public synchronized void saving(
      JobRow job, Position position, @Nullable TurnResult ending, Path folder) {
    if (!driven) {
      return;
    }
    dead = crashesAtNextCheckpoint();
    CrashPoint point =
        new CrashPoint(
            passed.size() + 1,
            job.id(),
            job.workflow(),
            position.step(),
            List.copyOf(calls),
            cleaningUp || job.position().isCleaningUp());
    // A checkpoint comes before the first part, so none holds both steps and clean-up.
    cleaningUp = position.isCleaningUp();
    calls.clear();
    end =
        new TurnEnd(
            job.id(), ending != null && Deferral.isStalled(ending.waitsFor(), ending.reason()));
    passed.add(point);
    if (dead) {
      throw new Killed(folder);
    }
    // The checkpoint that was lost in the crash is passed twice, and counts once.
    if (passed.size() - (crashAt == null ? 0 : 1) > most) {
      throw new Endless(
          "no end after "
              + Texts.count(most, "checkpoint")
              + "; the last was "
              + point
              + ". If it does end, raise maxCheckpoints");
    }
  }

  private boolean crashesAtNextCheckpoint() {
    return driven && crashAt != null && crashAt.number() == passed.size() + 1;
  }

  @Override
  public synchronized boolean isDead() {
    return dead;
  }

  /**
   * No events are matched until the crashed turn has been repeated. Otherwise rules' jobs would
   * take the ids of the jobs that it enqueues.
   */
  @Override
  public synchronized boolean matchesEvents() {
    return !recovering;
  }

  synchronized void skipping(boolean value) {
    skipping = value;
  }

  /** A test's jobs must not pass for the real ones at an outside monitor. */
  @Override
  public boolean sendsPings() {
    return false;
  }

  /** Schedules are ignored while the clock skips ahead, since their jobs might never run out. */
  @Override
  public synchronized boolean followsSchedules() {
    return !skipping;
  }

  /**
   * Nothing is pruned, since a test looks at its jobs afterwards, however far the clock has moved.
   */
  @Override
  public boolean prunes() {
    return false;
  }

  @Override
  public synchronized boolean callsItemsInOrder() {
    return driven;
  }

  @Override
  public boolean takeCall(BooleanSupplier take) {
    synchronized (this) {
      if (crashesAtNextCheckpoint()) {
        return calls.size() < requireNonNull(crashAt).calls().size();
      }
    }
    return take.getAsBoolean();
  }

  /**
   * Gives a call that will be lost an id far from the usual ones. As after a real crash, the call
   * and its repeat see different ids, and the repeat gets that of the undisturbed run.
   */
  @Override
  public List<Long> reserve(int wanted, IntFunction<List<Long>> reserve) {
    synchronized (this) {
      if (crashesAtNextCheckpoint()) {
        return List.of(++lostId);
      }
    }
    return reserve.apply(1);
  }
}
