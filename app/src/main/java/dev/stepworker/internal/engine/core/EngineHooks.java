package dev.stepworker.internal.engine.core;

import dev.stepworker.api.Item;
import dev.stepworker.internal.store.claim.TurnResult;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.Position;
import java.nio.file.Path;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Where the test kit watches and steers the engine. The defaults are what happens outside a test.
 */
public interface EngineHooks {
  EngineHooks NONE = new EngineHooks() {};

  /** A step's body is about to run; {@code number} is that of its item, if it has one. */
  default void calling(String step, @Nullable Item item, long number) {}

  /**
   * A checkpoint is about to be stored, unless this throws.
   *
   * @param ending null if the turn goes on
   * @param folder the owner's, which a death would leave behind
   */
  default void saving(JobRow job, Position position, @Nullable TurnResult ending, Path folder) {}

  /** Whether the process counts as dead, so that no hook may run. */
  default boolean isDead() {
    return false;
  }

  default boolean matchesEvents() {
    return true;
  }

  default boolean followsSchedules() {
    return true;
  }

  /** Whether a loop's open items are called one after the other, so that every run is the same. */
  default boolean callsItemsInOrder() {
    return false;
  }

  /** Whether outside monitors get pings and the heartbeat. */
  default boolean sendsPings() {
    return true;
  }

  default boolean prunes() {
    return true;
  }

  /** Whether a rate lets a call through. */
  default boolean takeCall(BooleanSupplier take) {
    return take.getAsBoolean();
  }

  /** Ids for new records: at least one, and at most {@code wanted}. */
  default List<Long> reserve(int wanted, IntFunction<List<Long>> reserve) {
    return reserve.apply(wanted);
  }
}
