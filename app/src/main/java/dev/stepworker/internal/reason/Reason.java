package dev.stepworker.internal.reason;

/** An explanation as a value. The engine finds it, and whoever shows it chooses the wording. */
public sealed interface Reason
    permits Hold, JobHold, LastTurn, NotUndone, Refusal, ScheduleDelay, Trouble {
  /**
   * The reason as a phrase, with neither a capital nor a full stop. Times and commands must come
   * from {@code words}, because the terminal and the page show them differently.
   */
  String text(Wording words);
}
