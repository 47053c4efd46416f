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
   * The next items, as many as is convenient; none when the loop is over.
   *
   * @param position null at the start
   */
  List<Entry> after(Job job, @Nullable String position) throws Exception;

  /** How many items there are, if that is known. Asked once, before the first item. */
  default OptionalLong count(Job job) throws Exception {
    return OptionalLong.empty();
  }

  /**
   * An item, and the position that no other item of the loop has.
   *
   * @param value as {@link Data#set} takes it; at most 1 MiB as JSON
   */
  record Entry(String position, @Nullable Object value) {}
}
