package dev.stepworker.internal.engine.journal;

import dev.stepworker.internal.store.job.Position;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.JobState;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A job's clean-up. It stays in the journal once it is over, since it decides how the job may go
 * on.
 *
 * @param heading how the job will end unless a part fails
 * @param wakeAt the end of the sleep that an abort cut short
 * @param undoes whether steps are undone before {@code finally} runs
 * @param parts those that have begun, in order
 * @param endedAs the state that the job had ended in, if a person has opened it again for clean-up
 * @param givenUp whether a person has said to leave what is unfinished
 */
public record Cleanup(
    JobEnding heading,
    @Nullable Instant wakeAt,
    boolean undoes,
    List<CleanupPart> parts,
    @Nullable JobState endedAs,
    boolean givenUp) {

  /** A job that fails undoes its steps. One that is aborted does so only on request. */
  public static Cleanup before(JobEnding ending) {
    return new Cleanup(ending, null, ending.state() == JobState.FAILED, List.of(), null, false);
  }

  public Cleanup wakingAt(@Nullable Instant time) {
    return new Cleanup(heading, time, undoes, parts, endedAs, givenUp);
  }

  public Cleanup withReason(String reason) {
    return new Cleanup(
        new JobEnding(heading.state(), heading.position(), reason),
        wakeAt,
        undoes,
        parts,
        endedAs,
        givenUp);
  }

  public Cleanup withUndos() {
    return new Cleanup(heading, wakeAt, true, parts, endedAs, givenUp);
  }

  /** For a finished job that a person sends into clean-up. */
  public Cleanup afterEndingAs(@Nullable JobState state) {
    return new Cleanup(heading, wakeAt, undoes, parts, state, false);
  }

  public Cleanup asGivenUp() {
    return new Cleanup(heading, wakeAt, undoes, parts, endedAs, true);
  }

  /** Has the parts that failed tried again. */
  public Cleanup retried() {
    List<CleanupPart> kept = new ArrayList<>(parts);
    kept.removeIf(CleanupPart::hasFailed);
    // An undo may have done some of its work, so it stays on record even if it gets no new call.
    failedParts().stream()
        .filter(CleanupPart::isUndo)
        .forEach(undo -> kept.add(CleanupPart.begun(undo.name(), undo.undoes())));
    return withParts(kept).afterEndingAs(endedAs == null ? JobState.FAILED : endedAs);
  }

  /** Whether workers have died too often before any part, most likely in the setup hook. */
  public boolean skipsSetup() {
    return parts.stream().anyMatch(part -> part.name().equals(CleanupPart.SETUP));
  }

  Cleanup withParts(List<CleanupPart> others) {
    return new Cleanup(heading, wakeAt, undoes, List.copyOf(others), endedAs, givenUp);
  }

  /** The part that is under way. */
  public Optional<CleanupPart> current() {
    return parts.stream().filter(part -> part.outcome() == null).findFirst();
  }

  public List<CleanupPart> failedParts() {
    return parts.stream().filter(CleanupPart::hasFailed).toList();
  }

  /** Whether a part has failed, and nobody has given it up. */
  public boolean needsRetry() {
    return !givenUp && !failedParts().isEmpty();
  }

  public boolean hasRunAnyPart() {
    return parts.stream().anyMatch(CleanupPart::hasRun);
  }

  /** How the job ends once no part is left. A failed part fails it, after its first cause. */
  public JobEnding ending() {
    List<CleanupPart> failed = failedParts();
    if (failed.isEmpty()) {
      return heading;
    }
    List<String> causes = new ArrayList<>();
    if (heading.error() != null) {
      causes.add(heading.error());
    }
    failed.forEach(part -> causes.add("clean-up step " + part.name() + " failed: " + part.error()));
    String reason =
        causes.stream().map(cause -> Texts.line(cause, 200)).collect(Collectors.joining("; "));
    Position stopped = stoppedAt(failed.get(0).name()).withError(String.join("; ", causes));
    return new JobEnding(JobState.FAILED, stopped, reason);
  }

  /** Only a job that is done has no step, so one that got past its last stands at this part. */
  public Position stoppedAt(String part) {
    Position position = heading.position();
    return position.step() == null ? position.arriveAt(part) : position;
  }
}
