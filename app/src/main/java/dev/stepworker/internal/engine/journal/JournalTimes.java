package dev.stepworker.internal.engine.journal;

import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.Position;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Reads and changes the {@link StepTimes} in a journal. */
public final class JournalTimes {
  private JournalTimes() {}

  /** The step's times. During a clean-up, those of the part that is under way. */
  public static @Nullable StepTimes of(Journal journal, Step step) {
    Cleanup cleanup = journal.cleanup();
    return cleanup == null
        ? journal.runOf(step).map(StepRun::times).orElse(null)
        : cleanup.current().map(CleanupPart::times).orElse(null);
  }

  /** Replaces the times that {@link #of} gives. */
  public static Journal with(Journal journal, Step step, StepTimes times) {
    return journal.cleanup() == null
        ? withRunTimes(journal, step, times)
        : withPartTimes(journal, times);
  }

  /** Ends the stretch of work that is under way, at this working time of the job. */
  public static Journal stopped(Journal journal, long jobMillis) {
    List<StepRun> runs =
        journal.runs().stream()
            .map(run -> run.times() == null ? run : run.withTimes(run.times().stopped(jobMillis)))
            .toList();
    return changeParts(
        new Journal(runs, journal.cleanups(), journal.cleanup()),
        part -> part.times() == null ? part : part.withTimes(part.times().stopped(jobMillis)));
  }

  /**
   * Gives an aborted job's journal, with the times that its turn has noted for the step or part at
   * which it was stopped. All else that the turn has noted since its last checkpoint is left out.
   */
  public static Journal withAbortedWork(
      JobRow job, Workflow workflow, Journal ofTurn, long jobMillis) {
    Journal stored = Journal.orEmpty(job);
    Journal noted = stopped(ofTurn, jobMillis);
    Cleanup cleanup = stored.cleanup();
    if (cleanup != null && cleanup.current().isPresent()) {
      String name = cleanup.current().get().name();
      return Optional.ofNullable(noted.cleanup())
          .flatMap(Cleanup::current)
          .filter(part -> part.name().equals(name))
          .map(CleanupPart::times)
          .map(times -> withPartTimes(stored, times))
          .orElse(stored);
    }
    Position at = cleanup == null ? job.position() : cleanup.heading().position();
    return Optional.ofNullable(at.step())
        .flatMap(workflow::step)
        .flatMap(
            step ->
                noted
                    .runOf(step)
                    .map(StepRun::times)
                    .map(times -> withRunTimes(stored, step, times)))
        .orElse(stored);
  }

  private static Journal withRunTimes(Journal journal, Step step, StepTimes times) {
    return journal.changeRun(step, run -> run.withTimes(times));
  }

  private static Journal withPartTimes(Journal journal, StepTimes times) {
    return changeParts(journal, part -> part.outcome() == null ? part.withTimes(times) : part);
  }

  private static Journal changeParts(Journal journal, UnaryOperator<CleanupPart> change) {
    Cleanup cleanup = journal.cleanup();
    return cleanup == null
        ? journal
        : journal.withCleanup(cleanup.withParts(cleanup.parts().stream().map(change).toList()));
  }
}
