package dev.stepworker.internal.home;

import dev.stepworker.model.Problem;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What came of loading one definition.
 *
 * @param value null if there are problems other than warnings
 * @param pipes warnings that apply if the default shell lacks pipefail
 */
record Loaded<T>(@Nullable T value, List<Problem> problems, List<Problem> pipes) {
  static <T> Loaded<T> of(T value) {
    return new Loaded<>(value, List.of(), List.of());
  }

  /** The value, unless the report has problems. */
  static <T> Loaded<T> of(T value, Report report) {
    return report.isClean() ? of(value) : broken(report);
  }

  static <T> Loaded<T> broken(Report report) {
    return new Loaded<>(null, report.problems(), List.of());
  }
}
