package dev.stepworker.internal.engine.journal;

import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.steps.UndoSettings;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Says which part of a clean-up comes next: the undos, newest run first, and then the {@code
 * finally} steps. It goes by the workflow as it is now, so a broken clean-up step can be mended and
 * tried again.
 */
public final class CleanupOrder {
  private CleanupOrder() {}

  /** Empty if no part is left. No part may be under way. */
  public static Optional<CleanupPart> next(Workflow workflow, Journal journal) {
    Cleanup cleanup = journal.requireCleanup();
    // An earlier step's undo may rely on the later ones having been undone.
    boolean undoing =
        cleanup.undoes() && cleanup.failedParts().stream().noneMatch(CleanupPart::isUndo);
    return (undoing ? nextUndo(workflow, journal) : Optional.<CleanupPart>empty())
        .or(() -> nextFinally(workflow, cleanup));
  }

  /** Whether a clean-up with undos would find a step to undo. */
  public static boolean hasUndo(Workflow workflow, Journal journal) {
    return nextUndo(workflow, journal).isPresent();
  }

  /**
   * A step that has gone from the workflow still owes its undo, which then fails.
   *
   * @param workflow null if it is missing or broken
   */
  public static boolean owesUndo(@Nullable Workflow workflow, StepRun run) {
    Optional<Step> step = workflow == null ? Optional.empty() : workflow.step(run.step());
    return run.isInEffect() && step.map(found -> found.undo().isPresent()).orElse(run.undoable());
  }

  /** Empty if the workflow has lost that part. */
  public static Optional<Step> stepOf(Workflow workflow, Journal journal, CleanupPart part) {
    return part.isUndo()
        ? journal
            .undoneBy(part)
            .flatMap(run -> workflow.step(run.step()))
            .flatMap(UndoSettings::undoOf)
        : workflow.onEnd().stream().filter(step -> isOf(part, step)).findFirst();
  }

  private static Optional<CleanupPart> nextUndo(Workflow workflow, Journal journal) {
    for (int index = journal.runs().size() - 1; index >= 0; index--) {
      StepRun run = journal.runs().get(index);
      if (owesUndo(workflow, run) && !hasPartFor(journal, index)) {
        String name =
            workflow
                .step(run.step())
                .flatMap(Step::undo)
                .map(Step::name)
                .orElse("undo-" + run.step());
        return Optional.of(CleanupPart.begun(name, index));
      }
    }
    return Optional.empty();
  }

  private static boolean hasPartFor(Journal journal, int index) {
    Cleanup cleanup = journal.cleanup();
    return cleanup != null
        && cleanup.parts().stream().anyMatch(part -> Objects.equals(part.undoes(), index));
  }

  private static Optional<CleanupPart> nextFinally(Workflow workflow, Cleanup cleanup) {
    return workflow.onEnd().stream()
        .filter(step -> cleanup.parts().stream().noneMatch(part -> isOf(part, step)))
        .findFirst()
        .map(step -> CleanupPart.begun(step.name(), null));
  }

  static boolean isOf(CleanupPart part, Step step) {
    return !part.isUndo()
        && (step.name().equals(part.name()) || step.renamedFrom().contains(part.name()));
  }
}
