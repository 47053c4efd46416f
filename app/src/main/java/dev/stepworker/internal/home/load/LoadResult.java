package dev.stepworker.internal.home.load;

import dev.stepworker.model.Problem;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What came of loading one definition.
 *
 * @param value null if there are problems other than warnings
 * @param pipeWarnings apply only if the default shell lacks pipefail. They are kept apart because
 *     finding that out starts a process
 */
public record LoadResult<T>(@Nullable T value, List<Problem> problems, List<Problem> pipeWarnings) {
  public static <T> LoadResult<T> of(T value) {
    return new LoadResult<>(value, List.of(), List.of());
  }

  /** The value with its warnings, unless the report has errors. */
  public static <T> LoadResult<T> of(T value, ProblemCollector report) {
    return report.isClean()
        ? new LoadResult<>(value, report.warnings(), report.pipeWarnings())
        : broken(report);
  }

  public static <T> LoadResult<T> broken(ProblemCollector report) {
    return new LoadResult<>(null, report.problems(), report.pipeWarnings());
  }
}
