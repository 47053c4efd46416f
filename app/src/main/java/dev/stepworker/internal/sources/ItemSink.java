package dev.stepworker.internal.sources;

import org.jspecify.annotations.Nullable;

/** Takes the items of a loop that is being frozen, in order. */
public interface ItemSink {
  /** Throws {@code BadInputException} if the item is over the limit. */
  void add(@Nullable Object plain);

  /** An item that no call could work on, which the loop is to report as failed. */
  void addUnusable(String shown, String error);
}
