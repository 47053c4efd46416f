package dev.stepworker.internal.engine.core;

import dev.stepworker.internal.rules.MapData;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A call's view of its job's data. */
public final class JobData extends MapData {
  public JobData(Map<String, @Nullable Object> snapshot) {
    this(snapshot, (name, value, wanted) -> Optional.empty());
  }

  public JobData(Map<String, @Nullable Object> snapshot, Finder finder) {
    super(snapshot, finder);
  }
}
