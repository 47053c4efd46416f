package dev.stepworker.cli.history;

import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.JobState;
import dev.stepworker.model.ScheduleView;
import dev.stepworker.model.WorkflowHistory;
import dev.stepworker.model.WorkflowHistory.Gap;
import dev.stepworker.model.WorkflowHistory.Run;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Something that needs a look.
 *
 * @param subject what the sentence begins with, such as a workflow's name
 * @param text the rest of the sentence
 * @param command the arguments of the {@code worker} command that helps
 */
record Concern(Mark mark, String subject, String text, String command) {
  private static final Duration DAY = Duration.ofDays(1);

  /** Without a schedule no later run may come, and a failure would be listed for ever. */
  private static final Duration UNSCHEDULED_FAILURE_LISTED_FOR = Duration.ofDays(7);

  /** The history must have been asked for {@code asked} runs. */
  static List<Concern> of(
      WorkflowHistory history, @Nullable ScheduleView schedule, ShortTimes times, int asked) {
    List<Concern> concerns = new ArrayList<>();
    lastRun(history, schedule != null, times, asked)
        .or(() -> earlierFailures(history))
        .ifPresent(concerns::add);
    missed(history, times).ifPresent(concerns::add);
    if (schedule != null) {
      schedule(history, schedule, times).ifPresent(concerns::add);
    }
    return concerns;
  }

  /** A schedule that no tick has seen is never due, so nothing else would tell of it. */
  static Concern withoutTicks(String workflow) {
    return new Concern(
        Mark.WAITING,
        workflow,
        "has a schedule, but has never run, and no ticks come",
        "cron install");
  }

  private static Optional<Concern> lastRun(
      WorkflowHistory history, boolean scheduled, ShortTimes times, int asked) {
    List<Run> ended =
        history.runs().stream()
            .filter(run -> run.state() == JobState.DONE || run.state() == JobState.FAILED)
            .toList();
    if (ended.isEmpty() || ended.get(0).succeeded()) {
      return Optional.empty();
    }
    Run last = ended.get(0);
    Instant end = Objects.requireNonNull(last.finishedAt());
    if (!scheduled && end.isBefore(times.now().minus(UNSCHEDULED_FAILURE_LISTED_FOR))) {
      return Optional.empty();
    }
    String text;
    String command;
    if (last.state() == JobState.DONE) {
      text =
          "was done "
              + times.ago(end)
              + ", but "
              + Texts.count(last.failedItems(), "item")
              + " failed";
      command = "failed-items " + last.id();
    } else {
      long inARow = ended.stream().takeWhile(run -> run.state() == JobState.FAILED).count();
      boolean mayBeMore = inARow == ended.size() && history.runs().size() == asked;
      text =
          "failed "
              + times.ago(end)
              + " at step "
              + last.step()
              + (inARow == 1
                  ? ""
                  : ", " + (mayBeMore ? "at least " : "") + inARow + " times in a row");
      command = "status " + last.id();
    }
    String name = history.workflow();
    return Optional.of(
        new Concern(Mark.of(last), name, text, last.stored() ? command : "history " + name));
  }

  /** The failures of a workflow that runs often soon leave its strip. */
  private static Optional<Concern> earlierFailures(WorkflowHistory history) {
    return history.recentlyFailed() == 0
        ? Optional.empty()
        : Optional.of(
            new Concern(
                Mark.FAILED,
                history.workflow(),
                "had " + Texts.count(history.recentlyFailed(), "failed job") + " in the last day",
                "status --state failed --workflow " + history.workflow()));
  }

  /**
   * The latest missed occurrences, if they are recent or nothing has run since, until a backfill.
   */
  private static Optional<Concern> missed(WorkflowHistory history, ShortTimes times) {
    List<Run> runs = history.runs();
    return history.gaps().stream()
        .filter(gap -> Mark.of(gap) == Mark.MISSED)
        .findFirst()
        .filter(
            gap ->
                gap.last().isAfter(times.now().minus(DAY))
                    || runs.stream()
                        .flatMap(run -> TimelineEntry.startOf(run).stream())
                        .noneMatch(gap.last()::isBefore))
        .filter(gap -> runs.stream().noneMatch(run -> fills(run, gap)))
        .map(
            gap ->
                new Concern(
                    Mark.MISSED,
                    history.workflow(),
                    "missed "
                        + Texts.count(gap.count(), "occurrence")
                        + (gap.count() == 1 ? ": " : ", from " + times.near(gap.first()) + " to ")
                        + times.near(gap.last()),
                    "history " + history.workflow()));
  }

  private static boolean fills(Run run, Gap gap) {
    Instant occurrence = run.scheduledFor();
    return occurrence != null
        && !occurrence.isBefore(gap.first())
        && !occurrence.isAfter(gap.last());
  }

  private static Optional<Concern> schedule(
      WorkflowHistory history, ScheduleView schedule, ShortTimes times) {
    String name = history.workflow();
    if (schedule.paused()) {
      Instant until = schedule.pausedUntil();
      String text = "has a paused schedule" + (until == null ? "" : ", until " + times.near(until));
      return Optional.of(new Concern(Mark.PAUSED, name, text, "resume --schedule " + name));
    }
    if (schedule.trouble() != null) {
      String text = "has a schedule that " + schedule.trouble();
      return Optional.of(new Concern(Mark.MISSED, name, text, "status --check"));
    }
    return Optional.empty();
  }
}
