package dev.stepworker.internal.outcome;

/** Carries a verdict without adding a member that users of the subclass can see. */
public abstract class Opaque {
  final Verdict verdict;

  protected Opaque(Verdict verdict) {
    this.verdict = verdict;
  }
}
