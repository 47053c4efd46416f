package dev.stepworker.api;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The records of one type. From the worker, each change is a transaction of its own. From a {@link
 * Job}, changes commit with the checkpoint, and the job sees them at once. Each change emits its
 * event.
 *
 * <p>A wrong value, a duplicate in a unique field, a dangling reference and the deletion of a
 * record that others refer to throw {@link BadInputException}, and change nothing.
 *
 * @param <T> the type's record class; or a map with {@code id} and every field, null where it has
 *     no value
 */
public interface Records<T> {
  Optional<T> load(long id);

  /**
   * Creates a record, or changes the one that has this one's id, and gives it as stored. The fields
   * that a map leaves out stay as they are, or get their defaults in a new record.
   */
  T save(T record);

  /**
   * As {@link #save} for {@code changed}, but only if the stored record is still {@code loaded}.
   * Empty if someone has changed or deleted it meanwhile.
   */
  Optional<T> replace(T loaded, T changed);

  /**
   * Adds to a numeric field of the one record that has these values, creating it if there is none.
   * Unlike loading and saving, this loses nothing when others do it at the same time.
   */
  void increment(Map<String, ? extends @Nullable Object> match, String field, Number by);

  /** Gives whether there was such a record. */
  boolean delete(long id);

  List<T> find(RecordFilter filter);

  /** How many records {@link #find} would give. */
  long count(RecordFilter filter);

  /** Deletes the records that {@link #find} would give, all or none, and gives their number. */
  long deleteAll(RecordFilter filter);
}
