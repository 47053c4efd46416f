package dev.stepworker.internal.engine.journal;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Body;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.engine.position.LoopCursor;
import dev.stepworker.internal.engine.position.StepCursor;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.Position;
import dev.stepworker.internal.store.job.StartState;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * What a job's steps have done. It is stored with the job's checkpoints. Immutable.
 *
 * @param runs in the order in which they began
 * @param cleanups how many clean-ups the job has begun, which gives each its own idempotency keys
 * @param cleanup null until the job heads for an end, and again once a person has it go on
 */
public record Journal(List<StepRun> runs, int cleanups, @Nullable Cleanup cleanup) {
  public static final Journal EMPTY = new Journal(List.of(), 0, null);

  /** What is stored. Throws {@link BadInputException} if that is damaged. */
  public static Journal of(JobRow job) {
    if (job.journal() == null) {
      return EMPTY;
    }
    Journal stored = JournalJson.read(job.journal());
    return job.worked() == null ? stored : JournalTimes.stopped(stored, job.worked().toMillis());
  }

  /** For what must work on a damaged job too, such as showing it or ending it. */
  public static Journal orEmpty(JobRow job) {
    try {
      return of(job);
    } catch (BadInputException e) {
      return EMPTY;
    }
  }

  /**
   * As {@link #of(JobRow)}, but the steps that a job of format 1 has passed are taken to be done.
   */
  public static Journal of(JobRow job, Workflow workflow) {
    Position at = job.position();
    if (job.journal() != null
        || job.startState() == StartState.NEW
        || (at.visit() == 0 && job.restarts() == 0 && !at.hasBegun())) {
      return of(job);
    }
    List<Step> steps = workflow.steps();
    int passed =
        at.step() == null ? steps.size() : workflow.step(at.step()).map(steps::indexOf).orElse(0);
    Journal journal = EMPTY;
    for (int i = 0; i < steps.size() && (i < passed || (i == passed && at.hasBegun())); i++) {
      long visit = at.visit() - (passed - i);
      // A step from before a restart most likely ran in the job's first pass.
      String key = visit < 0 ? StepRun.key(0, i) : StepRun.key(job.restarts(), visit);
      journal = journal.begun(steps.get(i), key);
      if (i < passed) {
        journal = journal.ended(steps.get(i), StepOutcome.DONE, null, null);
      }
    }
    return journal;
  }

  /** The step that the job stands at, or the part of its clean-up; empty between two parts. */
  public static String stepUnderWay(JobRow job) {
    return job.position().isCleaningUp()
        ? Optional.ofNullable(orEmpty(job).cleanup())
            .flatMap(Cleanup::current)
            .map(CleanupPart::name)
            .orElse("")
        : requireNonNullElse(job.position().step(), "");
  }

  public String toText() {
    return JournalJson.write(this);
  }

  /** The step's run since the last restart that went back to it. */
  public Optional<StepRun> runOf(Step step) {
    int index = indexOf(step);
    return index < 0 ? Optional.empty() : Optional.of(runs.get(index));
  }

  /** The step is about to make a call. */
  public Journal begun(Step step, String key) {
    return changeRun(step, run -> run.begun(key, step.undo().isPresent()));
  }

  public Journal ended(
      Step step, StepOutcome outcome, @Nullable String error, StepRun.@Nullable Items items) {
    return changeRun(step, run -> run.ended(outcome, error, items));
  }

  /** For a job that goes back to the first of these steps. */
  public Journal restartedAt(List<Step> again) {
    List<StepRun> kept = new ArrayList<>();
    for (StepRun run : runs) {
      boolean runsAgain = run.undone() || again.stream().anyMatch(run::isOf);
      if (!runsAgain) {
        kept.add(run);
      } else if (run.undoable() && run.isInEffect()) {
        kept.add(run.asSuperseded());
      }
    }
    return new Journal(List.copyOf(kept), cleanups, null);
  }

  /**
   * For a job that goes on after these steps. One that has begun and not ended has failed, and one
   * that has not begun is skipped, as is an approval without a decision.
   *
   * @param stopped where the job stood
   */
  public Journal passedOver(List<Step> before, Position stopped) {
    Journal journal = this;
    for (Step step : before) {
      StepRun run = runOf(step).orElse(null);
      if (run == null
          || run.hasOnlyTimes()
          || (run.outcome() == null && step.body() instanceof Body.Approve)) {
        journal = journal.ended(step, StepOutcome.SKIPPED, null, null);
      } else if (run.outcome() == null) {
        String error =
            requireNonNullElse(stopped.error(), "a restart passed over it before it had ended");
        StepRun.Items items =
            StepCursor.of(stopped, LoopCursor.class)
                .filter(loop -> StepRun.of(loop.list()).isOf(step))
                .map(StepRun.Items::of)
                .orElse(run.items());
        journal = journal.ended(step, StepOutcome.FAILED, error, items);
      }
    }
    return journal;
  }

  public Journal beginCleanup(Cleanup next) {
    return new Journal(runs, cleanups + 1, next);
  }

  public Journal withCleanup(@Nullable Cleanup changed) {
    return new Journal(runs, cleanups, changed);
  }

  /** Whether a part of the clean-up has failed, and nobody has given it up. */
  public boolean needsRetry() {
    return cleanup != null && cleanup.needsRetry();
  }

  public Cleanup requireCleanup() {
    return requireNonNull(cleanup);
  }

  public Journal beginPart(CleanupPart part) {
    List<CleanupPart> parts = new ArrayList<>(requireCleanup().parts());
    parts.add(part);
    return withCleanup(requireCleanup().withParts(parts));
  }

  /** Ends the part of the clean-up that is under way. */
  public Journal endPart(StepOutcome outcome, @Nullable String error, boolean tolerated) {
    CleanupPart part = requireCleanup().current().orElseThrow();
    List<CleanupPart> parts = new ArrayList<>(requireCleanup().parts());
    parts.set(
        parts.size() - 1,
        new CleanupPart(part.name(), part.undoes(), outcome, error, tolerated, part.times()));
    List<StepRun> changed = new ArrayList<>(runs);
    if (part.undoes() != null && outcome == StepOutcome.DONE) {
      changed.set(part.undoes(), runs.get(part.undoes()).asUndone());
    }
    return new Journal(List.copyOf(changed), cleanups, requireCleanup().withParts(parts));
  }

  /** The run that this part of the clean-up undoes. */
  public Optional<StepRun> undoneBy(CleanupPart part) {
    return Optional.ofNullable(part.undoes()).map(runs::get);
  }

  private int indexOf(Step step) {
    for (int i = runs.size() - 1; i >= 0; i--) {
      if (!runs.get(i).superseded() && runs.get(i).isOf(step)) {
        return i;
      }
    }
    return -1;
  }

  Journal changeRun(Step step, UnaryOperator<StepRun> change) {
    List<StepRun> changed = new ArrayList<>(runs);
    int index = indexOf(step);
    if (index < 0) {
      changed.add(change.apply(StepRun.of(step.name())));
    } else {
      changed.set(index, change.apply(runs.get(index)));
    }
    return new Journal(Collections.unmodifiableList(changed), cleanups, cleanup);
  }
}
