package dev.stepworker.api;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A button beside each record of a type on the page, which starts a job for that record. Immutable.
 */
public final class RowAction {
  private final String type;
  private final String name;
  private final Function<Map<String, @Nullable Object>, NewJob> job;
  private final String label;

  private RowAction(
      String type, String name, String label, Function<Map<String, @Nullable Object>, NewJob> job) {
    this.type = type;
    this.name = name;
    this.label = label;
    this.job = job;
  }

  /**
   * @param job gets the record as a map
   */
  public static RowAction of(
      String type, String name, Function<Map<String, @Nullable Object>, NewJob> job) {
    return new RowAction(
        RecordType.named(type).name(),
        Require.name("a row action", name),
        name,
        requireNonNull(job));
  }

  public String type() {
    return type;
  }

  public String name() {
    return name;
  }

  public RowAction label(String text) {
    return new RowAction(type, name, requireNonNull(text), job);
  }

  /** The label, or else the name. */
  public String label() {
    return label;
  }

  public Function<Map<String, @Nullable Object>, NewJob> job() {
    return job;
  }
}
