package dev.stepworker.internal.engine.checkpoint;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a call changed and asked for. None of it counts until {@link CheckpointBuffer#accept}.
 *
 * @param data the job's whole data, if the call changed it
 * @param advanced whether the job's progress moved during the call
 */
public record CallChanges(
    Optional<Map<String, @Nullable Object>> data,
    List<Effect> effects,
    boolean usedRecords,
    boolean advanced,
    DataWrites writes) {

  /** Changes that the engine has worked out, from a call's or by itself. */
  public static CallChanges of(Optional<Map<String, @Nullable Object>> data, List<Effect> effects) {
    return new CallChanges(data, effects, false, false, DataWrites.NONE);
  }
}
