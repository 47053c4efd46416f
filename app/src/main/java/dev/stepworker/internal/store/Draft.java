package dev.stepworker.internal.store;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** A checked job that is ready to be stored. */
public record Draft(
    String workflow,
    String step,
    String title,
    String data,
    int priority,
    @Nullable Instant notBefore,
    boolean paused,
    String invoker) {
  public Draft with(String otherTitle, String otherData) {
    return new Draft(workflow, step, otherTitle, otherData, priority, notBefore, paused, invoker);
  }
}
