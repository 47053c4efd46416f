package dev.stepworker.api;

import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * A source of your own, read page by page. The worker stores the position of the last finished
 * item, and asks for what follows it, in this turn or any later one. It must only read the job.
 */
@FunctionalInterface
public interface Cursor extends Source {
  /**
   * Returns the items after this position, as many as is convenient. An empty list ends the loop.
   *
   * @param position null at the start
   */
  List<Entry> after(Job job, @Nullable String position) throws Exception;

  /**
   * Returns how many items there are, if that is known. It is called once, before the first item.
   * The default is empty.
   */
  default OptionalLong count(Job job) throws Exception {
    return OptionalLong.empty();
  }

  /**
   * An item with its position. No two items of a loop may have the same position.
   *
   * @param value as {@link Data#set} takes it; at most 1 MiB as JSON
   */
  record Entry(String position, @Nullable Object value) {}
}
