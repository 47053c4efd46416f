package dev.stepworker.internal.datafile;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads rows one at a time. A broken one is a {@code BadInputException} with its file and line. */
public interface Rows extends AutoCloseable {
  /** The next row that is not blank, or null after the last. */
  @Nullable Row next();

  /** What stands between the cells, if this is CSV. */
  default Optional<Character> separator() {
    return Optional.empty();
  }

  @Override
  void close();
}
