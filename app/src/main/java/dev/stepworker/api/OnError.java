package dev.stepworker.api;

/** What a loop does when an item fails. */
public enum OnError {
  /** Retries the item, and then fails the job at it. */
  STOP,
  /** Records the item with its error at once, and goes on. */
  CONTINUE
}
