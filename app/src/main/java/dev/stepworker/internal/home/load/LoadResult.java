package dev.stepworker.internal.home.load;

import dev.stepworker.model.Problem;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What came of loading one definition.
 *
 * @param value null if there are problems other than warnings
 * @param pipes warnings that apply if the default shell lacks pipefail
 */
public record LoadResult<T>(@Nullable T value, List<Problem> problems, List<Problem> pipes) {
  public static <T> LoadResult<T> of(T value) {
    return new LoadResult<>(value, List.of(), List.of());
  }

  /** The value, unless the report has problems. */
  public static <T> LoadResult<T> of(T value, ProblemCollector report) {
    return report.isClean() ? of(value) : broken(report);
  }

  public static <T> LoadResult<T> broken(ProblemCollector report) {
    return new LoadResult<>(null, report.problems(), List.of());
  }
}
