package dev.stepworker.internal.datafile;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads rows one at a time. A broken one is a {@code BadInputException} with its file and line. */
public interface Rows extends AutoCloseable {
  /** The line that names the columns, and their keys. */
  record Header(long line, List<String> keys) {}

  /** The next row that is not blank, or null after the last. */
  @Nullable Row next();

  /** What stands between the cells, if this is CSV. */
  default Optional<Character> separator() {
    return Optional.empty();
  }

  /** Present if this is CSV that is not empty. */
  default Optional<Header> header() {
    return Optional.empty();
  }

  /** What may have been read otherwise than it was meant. Ask after the last row. */
  List<String> warnings();

  @Override
  void close();
}
