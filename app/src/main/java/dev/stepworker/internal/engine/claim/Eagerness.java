package dev.stepworker.internal.engine.claim;

import dev.stepworker.api.Workflow;

/** Which jobs take turn after turn in one tick. */
public enum Eagerness {
  /** For a foreground run, which starts one tick after another. */
  NONE,
  /** Those of the workflows that have {@code eager}. */
  AS_DEFINED,
  /** For a process that stays. */
  ALL;

  public boolean appliesTo(Workflow workflow) {
    return this == ALL || (this == AS_DEFINED && workflow.isEager());
  }
}
