package dev.stepworker.internal.reason;

import dev.stepworker.internal.value.Durations;
import dev.stepworker.internal.value.Texts;
import java.time.Duration;
import java.time.Instant;

/** What has held a schedule up for long. */
public sealed interface ScheduleDelay extends Reason {
  record TicksStopped(Duration overdue, Instant lastTick) implements ScheduleDelay {
    @Override
    public String text(Wording words) {
      return dueFor(overdue) + Phrases.ticksStopped(lastTick, words);
    }
  }

  record BrokenDefinition(Duration overdue, String problem) implements ScheduleDelay {
    @Override
    public String text(Wording words) {
      return dueFor(overdue) + problem;
    }
  }

  /** Ticks run, but none from a home that defines the schedule. */
  record DefinedElsewhere(Duration overdue) implements ScheduleDelay {
    @Override
    public String text(Wording words) {
      return dueFor(overdue)
          + "no tick has had its definition since; check the crontab of the home that has it";
    }
  }

  record Skipping(long skipped, long unfinishedJob) implements ScheduleDelay {
    @Override
    public String text(Wording words) {
      return "has skipped its last "
          + skipped
          + " occurrences: "
          + unfinished(unfinishedJob, words);
    }
  }

  record Queueing(Duration waited, int queued, long unfinishedJob) implements ScheduleDelay {
    @Override
    public String text(Wording words) {
      String queue = ", with " + Texts.count(queued, "occurrence") + " queued: ";
      return "has had to wait for "
          + Durations.roughly(waited)
          + queue
          + unfinished(unfinishedJob, words);
    }
  }

  private static String dueFor(Duration overdue) {
    return "has been due for " + Durations.roughly(overdue) + ": ";
  }

  private static String unfinished(long jobId, Wording words) {
    return "job " + jobId + " is unfinished (see: " + words.howTo(new Remedy.AskWhy(jobId)) + ")";
  }
}
