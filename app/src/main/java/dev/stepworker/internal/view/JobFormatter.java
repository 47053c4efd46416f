package dev.stepworker.internal.view;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.Worker;
import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Durations;
import dev.stepworker.internal.value.Names;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.value.Times;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.model.Progress;
import dev.stepworker.model.StepView;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The phrases that several views of a job share. */
public final class JobFormatter {
  private JobFormatter() {}

  /** The one thing to know about a job: why it stands still, or else what it last said. */
  public static String note(JobView job) {
    return note(job, job.reason());
  }

  /** The same, with other words for the job's reason. */
  public static String note(JobView job, @Nullable String wordedReason) {
    String message = message(job);
    if (job.state() == JobState.RUNNING || job.state() == JobState.DONE) {
      return requireNonNullElse(wordedReason, message);
    }
    String reason = requireNonNullElse(wordedReason, "");
    if (job.error() == null || job.state() == JobState.ABORTED) {
      return reason.isEmpty() ? message : reason;
    }
    String error = job.error().lines().findFirst().orElse("");
    return reason.contains(error) ? reason : reason.isEmpty() ? error : reason + "; " + error;
  }

  /**
   * Such as {@code 3 items failed}. Empty if none has, or the progress beside it counts them all.
   */
  public static String failedItems(JobView job, @Nullable Progress shown) {
    return job.failedItems() > (shown == null ? 0 : shown.failed())
        ? Texts.count(job.failedItems(), "item") + " failed"
        : "";
  }

  /** Without a leading {@code 12/40}, which shows as the progress. */
  public static String message(JobView job) {
    String message = requireNonNullElse(job.message(), "");
    return job.progress() == null ? message : message.replaceFirst("^\\d+/\\d+(\\s+|$)", "");
  }

  /** Such as {@code 2027-03-01 10:00:00 (in 5m)}. */
  public static String time(Worker worker, Instant time) {
    return Times.local(time, worker.zone()) + " (" + Times.relative(time, worker.now()) + ")";
  }

  /** Such as {@code scan (2/3)}, or {@code clean-up: start}. */
  public static String step(JobView job) {
    if (job.ending() != null) {
      return "clean-up"
          + CleanupFormatter.currentPart(job)
              .map(part -> ": " + CleanupFormatter.name(part))
              .orElse("");
    }
    if (isPastItsSteps(job)) {
      return "clean-up: " + job.step();
    }
    for (int i = 0; i < job.steps().size() && job.steps().size() > 1; i++) {
      if (job.steps().get(i).stage() == StepView.Stage.CURRENT) {
        return job.steps().get(i).name() + " (" + (i + 1) + "/" + job.steps().size() + ")";
      }
    }
    return requireNonNullElse(job.step(), "");
  }

  /** Such as {@code at step scan}, to follow the job's state. Empty if it is done. */
  public static String place(JobView job) {
    if (job.ending() != null || isPastItsSteps(job)) {
      return "in its clean-up";
    }
    return job.step() == null ? "" : "at step " + job.step();
  }

  /** Whether the job got past its last step, and stopped in its clean-up. */
  public static boolean isPastItsSteps(JobView job) {
    return job.step() != null
        && !job.steps().isEmpty()
        && job.steps().stream().allMatch(step -> step.stage() == StepView.Stage.PASSED);
  }

  /** Such as {@code 50% 12/40, 1 failed, 7 skipped}. */
  public static String counts(Progress progress) {
    Long total = progress.total();
    return (total == null
            ? progress.done() + " done"
            : (int) (100 * share(progress)) + "% " + progress.done() + "/" + total)
        + (progress.failed() == 0 ? "" : ", " + progress.failed() + " failed")
        + (progress.skipped() == 0 ? "" : ", " + progress.skipped() + " skipped");
  }

  /** The rate is of the job's own working time, which says nothing while children do the work. */
  public static boolean hasPace(JobView job) {
    return job.state().isUnfinished() && !FamilyTree.hasUnfinishedChildren(job);
  }

  /** The counts, and the rate and the time left where they mean something. */
  public static String progress(Progress progress, JobView job) {
    if (!hasPace(job) || isComplete(progress)) {
      return counts(progress);
    }
    return counts(progress)
        + progress.rate().map(rate -> ", " + rate(rate)).orElse("")
        + progress
            .timeLeft()
            .filter(left -> !left.isZero())
            .map(left -> ", " + Durations.roughly(left) + " left")
            .orElse("");
  }

  /**
   * Returns the progress, or null once it is complete. It stays with the job, and would be mistaken
   * for a later step's.
   */
  public static @Nullable Progress underWay(JobView job) {
    Progress progress = job.progress();
    return progress == null || isComplete(progress) ? null : progress;
  }

  private static boolean isComplete(Progress progress) {
    return progress.total() != null && share(progress) >= 1;
  }

  /** Empty if the total is unknown. */
  public static String bar(Progress progress, int cells) {
    int full = (int) (cells * share(progress));
    return progress.total() == null ? "" : "█".repeat(full) + "░".repeat(cells - full);
  }

  /** Returns the share of the items that are done, failed or skipped, from 0 to 1. */
  public static double share(Progress progress) {
    Long total = progress.total();
    return total == null || total <= 0
        ? 1
        : Math.max(
            0,
            Math.min(
                1, (progress.done() + progress.failed() + progress.skipped()) / (double) total));
  }

  public static JobState state(String text) {
    List<String> names = Stream.of(JobState.values()).map(JobState::toString).toList();
    if (!names.contains(text.toLowerCase(Locale.ROOT))) {
      throw new BadInputException(
          Texts.quote(text)
              + " is not one of "
              + String.join(", ", names)
              + Names.didYouMean(text, names));
    }
    return JobState.valueOf(text.toUpperCase(Locale.ROOT));
  }

  public static String rate(double perSecond) {
    int seconds = perSecond >= 1 ? 1 : perSecond * 60 >= 1 ? 60 : 3600;
    double rate = perSecond * seconds;
    return String.format(
        Locale.ROOT,
        rate < 10 ? "%.1f/%s" : "%.0f/%s",
        rate,
        seconds == 1 ? "s" : seconds == 60 ? "m" : "h");
  }
}
