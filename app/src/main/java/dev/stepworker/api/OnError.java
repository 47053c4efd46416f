package dev.stepworker.api;

/** What follows when a step fails, or in a loop, an item. */
public enum OnError {
  /** Retries the step or the item, and then fails the job at it. */
  STOP,
  /**
   * Goes on. A step first gets the attempts of its own retry policy, if it has one. A loop records
   * the item with its error at once.
   */
  CONTINUE
}
