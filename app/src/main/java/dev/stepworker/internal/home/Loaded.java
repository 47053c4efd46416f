package dev.stepworker.internal.home;

import dev.stepworker.api.Workflow;
import dev.stepworker.model.Problem;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What came of loading one workflow.
 *
 * @param workflow null if there are problems other than warnings
 * @param pipes warnings that apply if the default shell lacks pipefail
 */
record Loaded(@Nullable Workflow workflow, List<Problem> problems, List<Problem> pipes) {
  static Loaded broken(Report report) {
    return new Loaded(null, report.problems(), List.of());
  }
}
